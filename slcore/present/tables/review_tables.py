"""A review's tables: its events, a portfolio's risk, and two periods side by side."""

import numpy as np
import pandas as pd

from slcore.phrases import date_span, percent, some
from slcore.present.tables.columns import Column
from slcore.present.words import filing_words
from slcore.present.words import review_words as words
from slcore.reviews.held import Exposure, Held
from slcore.reviews.review import PeriodReview, filed_before_moves
from slcore.reviews.stories import Story

FORMATS = {
    "return": Column("Return", "%+.1f%%"),
    "market_return": Column("Market", "%+.1f%%"),
    "weight": Column("Weight at the start", "%.1f%%"),
    "contribution": Column("Contribution", "%+.2f%%", "The weight at the start times the return."),
    "gain": Column("Gain", "%+.0f", "In the portfolio's currency."),
}
_MOST_GROUPS = 2
_EVENT_TYPES = {
    **dict.fromkeys(["start", "end"], "datetime64[ns]"),
    **dict.fromkeys(["kind", "name", "summary"], "str"),
    "stocks": "object",
    **dict.fromkeys(["return", "market_return", "contribution"], "float64"),
}


def stocks_table(review: PeriodReview, money: bool) -> pd.DataFrame:
    """List the stocks. With `money`, holdings get their `gain` if that is known."""
    if not money or review.held is None or np.isnan(review.held.worth):
        return review.stocks.copy()
    return review.stocks.assign(gain=review.stocks["contribution"] * review.held.worth)


def moves_table(review: PeriodReview) -> pd.DataFrame:
    """List the largest single days, with what each company had filed."""
    return review.moves.assign(**filing_words.columns(filed_before_moves(review)))


def events_table(review: PeriodReview, stories: list[Story]) -> pd.DataFrame:
    """List the events with every figure."""
    rows = [
        {
            "start": story.first,
            "end": story.last,
            "kind": story.alerts[0].kind,
            "name": words.story_name(review, story),
            "summary": words.story_sentence(review, story),
            "stocks": story.stocks,
            "return": np.nan if story.returns is None else story.returns.mean(),
            "market_return": story.market_return,
            "contribution": story.contribution,
        }
        for story in stories
    ]
    return pd.DataFrame(rows, columns=list(_EVENT_TYPES)).astype(_EVENT_TYPES)


def brief_events(events: pd.DataFrame) -> pd.DataFrame:
    """Keep the columns of an `events_table` that a reader wants."""
    return events.assign(days=list(map(date_span, events["start"], events["end"])))[["days", "name", "summary"]]


def _risk_figures(exposure: Exposure, unit: str) -> dict[str, str]:
    groups = [f"{some(group.tickers, 4)} ({percent(group.weight)})" for group in exposure.groups[:_MOST_GROUPS]]
    is_known = not np.isnan(exposure.volatility)
    return {
        "Volatility, a year": f"{exposure.volatility:.1%}" if is_known else "",
        "Beta": "" if np.isnan(exposure.beta) else f"{exposure.beta:.2f}",
        f"Expected shortfall, one {unit}": f"{exposure.shortfall:.2%}" if is_known else "",
        "Holdings that move together (weight)": "; ".join(groups) or ("None" if is_known else ""),
    }


def risk_table(held: Held) -> pd.DataFrame:
    """Set the risk at the first close beside that at the last."""
    ends = {"At the start": held.at_start, "At the end": held.at_end}
    columns = {f"{name}, {end.date:%Y-%m-%d}": _risk_figures(end, held.book.period.unit) for name, end in ends.items()}
    return pd.DataFrame(columns).rename_axis("measure").reset_index()


def _period_figures(review: PeriodReview) -> dict[str, str]:
    stocks, sectors = review.stocks, words.known_sectors(review)["sector"]
    figures = {"Portfolio": percent(review.total_return, signed=True)} if review.held else {}
    if review.period.market is not None:
        figures["Market"] = percent(review.market_return, signed=True)
    figures["Stocks that rose"] = f"{(stocks['return'] > 0).sum():,} of {len(stocks):,}"
    figures["Best and worst stock"] = ", ".join(stocks["ticker"].iloc[[0, -1]])
    if len(sectors) > 1:
        figures["Best and worst sector"] = ", ".join(sectors.iloc[[0, -1]])
    if review.held:
        at_end = _risk_figures(review.held.at_end, review.period.unit)
        figures |= {f"{name}, at the end": at_end[name] for name in list(at_end)[:2]}
    return figures


def comparison_table(review: PeriodReview, other: PeriodReview) -> pd.DataFrame:
    """Set two periods' main figures side by side."""
    columns = {words.opening(each): _period_figures(each) for each in (review, other)}
    return pd.DataFrame(columns).fillna("").rename_axis("measure").reset_index()
