"""A result's tables as the page, the report and the workbook list them: with labels, names and sectors."""

import numpy as np
import pandas as pd

from slcore.analysis import filters, selection, tables
from slcore.analysis.results import ShownResult
from slcore.data.members import UNKNOWN_SECTOR
from slcore.present.tables.columns import COLUMNS, Column
from slcore.present.tables.event_table import event_table
from slcore.present.words import filing_words, result_words
from slcore.questions.events import Event
from slcore.questions.filed import filed_by


def _text(values: list[str]) -> pd.Series:
    """Make a column of text, which keeps its type even if it is empty."""
    return pd.Series(values, dtype="str")


def formats(result: ShownResult) -> dict[str, Column]:
    """Say how to show the columns that are in the question's own unit."""
    quantity = result.question.quantity
    about = f"The {quantity.name}{quantity.suffix and ','}{quantity.suffix}."
    columns = {name: Column(name.capitalize(), quantity.digits, about) for name in ("before", "after")}
    if result.question.against_market:
        hint = f"The simple return over the days told, less that of {result.question.market.name}."
        columns["move"] = Column("Move against the market", COLUMNS["move"].digits, hint)
    return columns


def events(result: ShownResult, events: list[Event] | None = None) -> pd.DataFrame:
    """Tabulate these events, or all of them, with the user's labels."""
    labels = _text([selection.label(result, event) for event in result.events])
    table = event_table(result).assign(label=labels)
    return table if events is None else table.iloc[[event.number - 1 for event in events]]


def brief(result: ShownResult) -> pd.DataFrame:
    """Tabulate the events in plain words, each under its label or else its name."""
    table = events(result)
    table["name"] = table["label"].where(table["label"] != "", table["name"])
    return table[
        ["event", "days", "rank", "strength", "name", "summary", "filing", "rarity", "p_value", "suspect", "stocks"]
    ]


def searched(result: ShownResult, events: list[Event]) -> pd.DataFrame:
    """Tabulate these events as `brief` does. If the search names one stock, its own figures are added."""
    table = brief(result).iloc[[event.number - 1 for event in events]]
    stocks = filters.searched_stocks(result) or []
    if len(stocks) != 1:
        return table
    own = own_figures(result, stocks[0]).drop(columns="direction", errors="ignore")
    return table.loc[:, :"name"].join(own).join(table.loc[:, "summary":])


def change_points(result: ShownResult, date_ranges: bool = True) -> pd.DataFrame:
    """Tabulate the change-points, each with the label of its own day or else that of its event."""
    table = tables.change_points(result, date_ranges)
    labels = []
    for number, day in zip(table["event"], result.days, strict=True):
        event = result.events[number - 1]
        own = selection.label_of_day(result, day) if result.question.is_named(event, str(day)) else ""
        labels.append(own or selection.label(result, event))
    return table.assign(label=_text(labels), nearby=_text([result_words.nearby(result, day) for day in result.days]))


def with_names(result: ShownResult, table: pd.DataFrame) -> pd.DataFrame:
    """Add each company's name and sector beside a table's `ticker` column."""
    joined = table.join(result.panel.directory[["name", "sector"]], on="ticker")
    joined["sector"] = joined["sector"].replace(UNKNOWN_SECTOR, "")
    after = list(table.columns).index("ticker") + 1
    return joined[[*table.columns[:after], "name", "sector", *table.columns[after:]]]


def _figures(result: ShownResult, event: Event) -> pd.DataFrame:
    """Tabulate each stock's own move, or its level before and after, in one event."""
    figures = event.figures
    told = {"move": figures.after} if figures.is_move else {"before": figures.before, "after": figures.after}
    suspect = result.question.flags.of_each(figures.columns, figures.all_rows)
    directions = np.where(figures.rising, "up", "down")
    return pd.DataFrame({"ticker": _text(figures.stocks), "direction": directions, **told, "suspect": _text(suspect)})


def stocks(result: ShownResult, event: Event) -> pd.DataFrame:
    """Tabulate the stocks of one event, with their names and figures."""
    table = with_names(result, _figures(result, event))
    return table.assign(**filing_words.columns(filed)) if (filed := filed_by(result.question, event)) else table


def own_figures(result: ShownResult, ticker: str) -> pd.DataFrame:
    """Tabulate one stock's figures in each event that it was part of, indexed as the table of events is."""
    rows = {}
    for event in result.events:
        if ticker in event.stocks:
            figures = _figures(result, event).drop(columns=["ticker", "suspect"])
            rows[event.number - 1] = figures.iloc[event.stocks.index(ticker)].to_dict()
    return pd.DataFrame.from_dict(rows, orient="index")


def left_out(result: ShownResult) -> pd.DataFrame:
    """Tabulate the stocks that were not analysed, with the reasons."""
    return pd.DataFrame(list(result.left_out.items()), columns=["ticker", "reason"])


def workbook(result: ShownResult) -> dict[str, pd.DataFrame]:
    """Collect a result's tables by the names of their sheets."""
    return {
        "Change-points": change_points(result),
        "Affected stocks": with_names(result, tables.stocks(result)),
        "Regimes": tables.regimes(result),
        "Left out": left_out(result),
        "Events": events(result),
    }
