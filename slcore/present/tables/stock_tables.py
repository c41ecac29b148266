"""One stock's tables."""

import numpy as np
import pandas as pd

from slcore.holdings.stock import Story
from slcore.holdings.stock_events import StockEvent, StockEvents
from slcore.present.tables.columns import Column
from slcore.present.words import filing_words, result_words, stock_words

FORMATS = {
    "return": Column("Return", "%+.1f%%", "The simple return, with nothing taken off."),
    "with_market": Column("With the market", "%+.1f%%", "Beta × the market's return."),
    "with_peers": Column("With its peers", "%+.1f%%", "Its usual share of what its peers did beyond the market."),
    "own": Column("Its own", "%+.1f%%", "The rest."),
    "market_return": Column("The market", "%+.1f%%", "The market's own return."),
    "beta": Column("Beta", "%.2f", "Over the year before, or 1 if the stock was too new."),
    "peers": Column("Peers then"),
    "times_volume": Column("Volume", "%.1f×", "Times its median over the 60 trading days before."),
    "since": Column("From the close of"),
    "correlation": Column("Correlation", "%.2f", "Of the returns beyond the market, over the period's last year."),
    "figure": Column("This stock", None, "Its own figure, in the terms of the question."),
}
_EVENT_TYPES = {
    **dict.fromkeys(["recipe", "name", "kind", "summary"], "str"),
    **dict.fromkeys(["measured_from", "measured_to"], "datetime64[ns]"),
    "figure": "str",
    **dict.fromkeys(["return", "move", "before", "after"], "float64"),
    "suspect": "str",
}


def events_table(events: StockEvents) -> pd.DataFrame:
    """Tabulate the events with every figure, for a program."""
    return pd.DataFrame(map(_event_row, events.found), columns=list(_EVENT_TYPES)).astype(_EVENT_TYPES)


def _event_row(own: StockEvent) -> dict[str, object]:
    """Describe one event, and the stock's part in it."""
    result, event = own.finding
    return {
        "recipe": result.recipe,
        "name": stock_words.event_name(own),
        "kind": event.kind,
        "summary": result_words.sentence(result, event),
        "measured_from": event.figures.days[0],
        "measured_to": event.figures.days[1],
        "figure": stock_words.own_figure(own),
        "return": own.plain_return,
        "move": own.after if own.is_move else np.nan,
        "before": np.nan if own.is_move else own.before,
        "after": np.nan if own.is_move else own.after,
        "suspect": event.suspect,
    }


def brief_events(events: StockEvents) -> pd.DataFrame:
    """Tabulate the events for a reader."""
    table = events_table(events).assign(
        days=[own.finding.event.when for own in events.found],
        question=[own.finding.result.question.short_name for own in events.found],
    )
    return table[["days", "question", "name", "figure", "return", "summary", "suspect"]]


def days_table(story: Story) -> pd.DataFrame:
    """Tabulate the largest days with every figure, and with what the company had filed."""
    return story.days.assign(**filing_words.columns(story.filed))


def brief_days(story: Story) -> pd.DataFrame:
    """Tabulate the largest days for a reader. The close before is given only if one of them spans a gap."""
    table = days_table(story).assign(peers=[", ".join(peers) for peers in story.days["peers"]])
    row = story.panel.closes.index.get_indexer
    spans_gap = (row(table["date"]) - row(table["since"]) > 1).any()
    return table if spans_gap else table.drop(columns="since")


def peers_table(story: Story) -> pd.DataFrame:
    """Tabulate the closest peers with their names."""
    table = story.peers.join(story.panel.directory["name"], on="ticker")
    return table[["ticker", "name", "correlation", "return"]]
