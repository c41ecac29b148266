"""A portfolio's tables: its holdings, its events, its extreme days and its groups."""

import numpy as np
import pandas as pd

from slcore.holdings.book import Book
from slcore.holdings.clusters import Cluster, risk_shares
from slcore.holdings.impacts import Impact
from slcore.holdings.scenarios import Scenario
from slcore.phrases import some
from slcore.present.tables.columns import Column
from slcore.present.words import portfolio_words as words
from slcore.present.words.names import names_in

FORMATS = {
    "weight": Column("Weight", "%.1f%%", "A share of the whole, cash included, less any holdings that have no prices."),
    "risk_share": Column("Share of risk", "%.1f%%", "Its part of the portfolio's recent variance."),
    "total_return": Column("Return", "%+.0f%%", "Over the period, or over the part of it that has prices."),
    "return": Column("Portfolio", "%+.1f%%"),
    "market_return": Column("Market", "%+.1f%%"),
    "portfolio_return": Column("Portfolio", "%+.1f%%", "The sum of each weight times that holding's return."),
    "contribution": Column("From its stocks", "%+.1f%%", "The part from the holdings that the event names."),
    "name": Column("Name"),
    "start": Column("From the close of"),
    "end": Column("To that of"),
    "estimated": Column("Weight estimated", "%.0f%%", "Of holdings with no price then, from their beta and peers."),
    "stocks": Column("Holdings", None, "Largest first."),
    "drivers": Column("Led by", None, "Each holding's weight times its return."),
    "beta_before": Column("Beta before", "%.2f", "The portfolio's."),
    "beta_after": Column("Beta after", "%.2f", "The portfolio's."),
    "volatility_before": Column("Volatility before", "%.0f%%", "The portfolio's, annualised."),
    "volatility_after": Column("Volatility after", "%.0f%%", "The portfolio's, annualised."),
    "correlation": Column("Correlation", "%.2f", "The mean over the group's pairs."),
    "worst_contribution": Column("Effect that day", "%+.1f%%", "What the group added to the portfolio's return then."),
    "worst_fall": Column("Worst fall", "%+.0f%%", "Of the group alone, from a peak."),
}
LEFT_OUT_FORMATS = {"weight": Column("Share of the whole", "%.1f%%", "Blank if it is not known.")}
_MOST_IN_GROUP = 30
_DATE = "datetime64[ns]"
_RISK_COLUMNS = ["beta_before", "beta_after", "volatility_before", "volatility_after"]
_EVENT_TYPES = {
    **dict.fromkeys(["recipe", "kind", "name", "summary"], "str"),
    **dict.fromkeys(["measured_from", "measured_to"], _DATE),
    "stocks": "object",
    **dict.fromkeys(["portfolio_return", "contribution", "market_return"], "float64"),
    "baseline_from": _DATE,
    **dict.fromkeys(_RISK_COLUMNS, "float64"),
    "also_found": "str",
}
_SHOCK_COLUMNS = ["days", "name", "portfolio_return", "contribution", "market_return", "stocks", "summary"]
_SHIFT_COLUMNS = ["days", "name", "stocks", *_RISK_COLUMNS, "summary"]


def holdings_table(book: Book) -> pd.DataFrame:
    """List each holding with its weight, its share of the risk and its own return."""
    names = names_in(book.period.panel)
    columns = {
        "name": ["" if (name := names.company(ticker)) == ticker else name for ticker in book.weights.index],
        "weight": book.weights,
        "risk_share": risk_shares(book),
        "total_return": (1 + book.stock_returns).prod(min_count=1) - 1,
    }
    return pd.DataFrame(columns, book.weights.index).reset_index()


def events_table(impacts: list[Impact]) -> pd.DataFrame:
    """List the events with every figure. A shock has returns, and a lasting shift the risk before and after."""
    rows = [
        {
            "recipe": impact.lead.result.recipe,
            "kind": impact.lead.event.kind,
            "name": words.impact_name(impact),
            "summary": f"{words.what_happened(impact)} {words.effect(impact)}",
            "measured_from": impact.first,
            "measured_to": impact.last,
            "stocks": impact.stocks,
            "portfolio_return": impact.portfolio_return,
            "contribution": impact.contribution,
            "market_return": impact.market_return,
            "baseline_from": impact.baseline_from,
            "beta_before": impact.before.beta,
            "beta_after": impact.after.beta,
            "volatility_before": impact.before.volatility,
            "volatility_after": impact.after.volatility,
            "also_found": words.also_found(impact),
        }
        for impact in impacts
    ]
    return pd.DataFrame(rows, columns=list(_EVENT_TYPES)).astype(_EVENT_TYPES)


def brief_events(impacts: list[Impact]) -> pd.DataFrame:
    """List shocks, or else lasting shifts, with the columns that a reader wants."""
    table = events_table(impacts)
    table["days"] = list(map(words.impact_days, impacts))
    table["summary"] = list(map(words.what_happened, impacts))
    return table[_SHIFT_COLUMNS if any(impact.is_shift for impact in impacts) else _SHOCK_COLUMNS]


def days_table(book: Book) -> pd.DataFrame:
    """List the worst and the best days, from the worst to the best."""
    rows = [
        (day.date, day.portfolio_return, day.market_return, day.drivers.index.tolist(), words.drivers(day))
        for day in book.days
    ]
    return pd.DataFrame(rows, columns=["date", "return", "market_return", "stocks", "drivers"])


def brief_days(book: Book) -> pd.DataFrame:
    """List the worst and the best days for a reader, to whom `drivers` says more than `stocks`."""
    return days_table(book).drop(columns="stocks")


def clusters_table(clusters: list[Cluster]) -> pd.DataFrame:
    """List the groups of holdings that move together, with the worst that each has done."""
    rows = [
        {
            "holdings": some(cluster.tickers, _MOST_IN_GROUP),
            "weight": cluster.weight,
            "risk_share": cluster.risk_share,
            "correlation": cluster.correlation,
            "worst_day": cluster.worst_day,
            "worst_contribution": cluster.worst_contribution,
            "worst_fall": cluster.fall.depth if cluster.fall else np.nan,
        }
        for cluster in clusters
    ]
    columns = ["holdings", "weight", "risk_share", "correlation", "worst_day", "worst_contribution", "worst_fall"]
    return pd.DataFrame(rows, columns=columns)


def scenarios_table(scenarios: list[Scenario]) -> pd.DataFrame:
    """List the scenarios in the order of time."""
    return pd.DataFrame(scenarios, columns=list(Scenario._fields))
