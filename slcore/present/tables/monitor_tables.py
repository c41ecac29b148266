"""The monitor's tables: its alerts, its large moves, and how the stocks did at the last close."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from slcore.analysis.tables import DATE, typed_table
from slcore.monitoring.alerts import Alert
from slcore.monitoring.large_moves import Move
from slcore.monitoring.watch import Watch
from slcore.present.words import alert_words, filing_words, move_words
from slcore.present.words.news import Item
from slcore.present.words.sentences import rarity

MOST_MOVERS = 8
_ALERTS = {
    "raised": DATE,
    "start": DATE,
    "kind": "str",
    "stocks": object,
    "score": float,
    "summary": "str",
    "rarity": "str",
    "years": float,
    "suspect": "str",
    "alert": "int64",
    "name": "str",
    "watched": object,
    "watched_peers": object,
    "continues": DATE,
}
_MOVES = {
    "date": DATE,
    "ticker": object,
    "since": DATE,
    "return": float,
    "against_market": float,
    "summary": "str",
    "suspect": "str",
    "filing": "str",
    "filing_url": "str",
}


def alerts_table(watch: Watch) -> pd.DataFrame:
    """Build the public table with a row for each alert."""
    return typed_table(watch.days, [_alert_row(watch, alert) for alert in watch.alerts], _ALERTS)


def other_alerts_table(watch: Watch) -> pd.DataFrame:
    """Build that table for the alerts that touch no watched stock."""
    table = typed_table(watch.days, [_alert_row(watch, alert) for alert in watch.others], _ALERTS)
    return table.drop(columns=["alert", "watched", "watched_peers"])


def _alert_row(watch: Watch, alert: Alert) -> dict[str, Any]:
    return {
        "raised": alert.raised,
        "start": alert.event.start,
        "kind": alert.kind,
        "stocks": list(alert.stocks),
        "score": alert.event.score,
        "summary": alert_words.sentence(watch, alert),
        "rarity": rarity(alert.event.years),
        "years": alert.event.years,
        "suspect": alert.event.suspect,
        "alert": alert.number,
        "name": alert_words.name(watch, alert),
        "watched": list(alert.watched),
        "watched_peers": [ticker for ticker, _ in alert.watched_peers],
        "continues": alert.continues,
    }


def moves_table(watch: Watch) -> pd.DataFrame:
    """Build the public table with a row for each large move."""
    return typed_table(watch.days, list(map(_move_row, watch.moves)), _MOVES)


def _move_row(move: Move) -> dict[str, Any]:
    return {
        "date": move.date,
        "ticker": move.ticker,
        "since": move.since,
        "return": move.simple_return,
        "against_market": move.against_market,
        "summary": move_words.sentence(move),
        "suspect": move.suspect,
        "filing": filing_words.label(move.filed),
        "filing_url": move.filed.url,
    }


def items_table(items: Sequence[Item]) -> pd.DataFrame:
    """List pieces of news briefly, in the order given."""
    rows = [(item.date, item.title, _told(item), item.caution) for item in items]
    return pd.DataFrame(rows, columns=["date", "news", "summary", "caution"])


def _told(item: Item) -> str:
    """Give an item's sentence, and how its alert bears on the watchlist."""
    return (
        f"{item.sentence} {alert_words.touch(item.alert)}".strip() if item.alert and not item.moves else item.sentence
    )


def movers(watch: Watch) -> pd.DataFrame:
    """List the last close's largest moves against the market: the whole watchlist's, or else a few of all stocks'.

    The move of a stock that was halted runs from its last real price, and so does the market's that it is set against.
    """
    scan = watch.scan
    returns = scan.prepared.returns
    last_row = slice(len(returns) - 1, len(returns))
    against_market = scan.moves.over(last_row, np.arange(returns.shape[1]))
    moved = pd.DataFrame({"day_return": np.expm1(returns.iloc[-1]), "against_market": against_market}).dropna()
    moved = moved.sort_values("against_market", key=abs, ascending=False)
    shown = moved[moved.index.isin(watch.watchlist)] if watch.watchlist else moved.head(MOST_MOVERS)
    return scan.panel.directory[["name"]].join(shown, how="right").rename_axis("ticker").reset_index()
