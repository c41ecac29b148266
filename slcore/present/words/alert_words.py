"""The words and tables of the monitor's alerts."""

import numpy as np
import pandas as pd

from slcore.monitoring.alerts import Alert
from slcore.monitoring.watch import Watch
from slcore.phrases import counted, listed, percent, some
from slcore.present.words import event_words
from slcore.present.words.names import MOST_LISTED, names_in
from slcore.present.words.sentences import rarity, verb

MOST_MOVERS = 8
_TYPES = {
    **{"kind": "str", "stocks": object, "score": float, "summary": "str", "rarity": "str", "years": float},
    **{"suspect": "str", "alert": "int64", "name": "str", "watched": object, "watched_peers": object},
}


def latest(watch: Watch) -> list[Alert]:
    return [alert for alert in watch.alerts if alert.raised == watch.days[-1]]


def newest_first(watch: Watch) -> list[Alert]:
    """Within a day, likely bad prices come last."""
    return sorted(watch.alerts, key=lambda alert: (watch.days[-1] - alert.raised, bool(alert.event.suspect)))


def headline(watch: Watch) -> tuple[str, str]:
    """What the last close raised, and then the whole period."""
    today, days = len(latest(watch)), watch.days
    yours = " for your stocks" if watch.watchlist else ""
    title = f"{counted(today, 'alert') if today else 'No alert'}{yours} at the close of {days[-1]:%Y-%m-%d}"
    stocks = counted(int(watch.scan.prepared.listed.iloc[-1]), names_in(watch.scan.dataset).noun)
    total = counted(len(watch.alerts), "alert") if watch.alerts else "No alert"
    lead = f"{total} in the {counted(len(days), 'trading day')} from {days[0]:%Y-%m-%d}, in a search of {stocks}."
    if watch.others:
        lead += f" {counted(watch.others, 'other alert')} touched neither your stocks nor their close peers."
    return title, lead


def method(watch: Watch) -> str:
    return (
        f"Each kind of alert is set to come about {watch.scan.per_year:g} times a year, by the scores of the five "
        "years before. An alert uses no later price. The market is the equal-weighted mean of these stocks. Rarity is "
        "not a test, and none of this is investment advice."
    )


def name(watch: Watch, alert: Alert) -> str:
    return event_words.name(alert.question, alert.event, names_in(watch.scan.dataset))


def title(watch: Watch, alert: Alert) -> str:
    return f"{alert.raised:%Y-%m-%d} {alert.kind.capitalize()}: {name(watch, alert)}"


def sentence(watch: Watch, alert: Alert) -> str:
    return event_words.sentence(alert.question, alert.event, names_in(watch.scan.dataset))


def details(alert: Alert) -> str:
    return event_words.details(alert.question, alert.event)


def stocks(alert: Alert) -> str:
    """Empty if the sentence lists them."""
    return f"Stocks: {some(alert.stocks, 12)}." if len(alert.stocks) > MOST_LISTED else ""


def touch(alert: Alert) -> str:
    """How it bears on the watchlist. Empty without one."""
    parts = [f"On your watchlist: {listed(list(alert.watched))}."] if alert.watched else []
    if alert.watched_peers:
        pairs = [f"{ticker} ({some(list(peers), 3)})" for ticker, peers in alert.watched_peers]
        parts.append(f"It hits close peers of {listed(pairs)}.")
    return " ".join(parts)


def table(watch: Watch) -> pd.DataFrame:
    """The public table, a row per alert."""
    rows = [
        {
            **{"raised": alert.raised, "start": alert.event.start, "kind": alert.kind, "stocks": list(alert.stocks)},
            **{"score": alert.event.score, "summary": sentence(watch, alert), "rarity": rarity(alert.event.years)},
            **{"years": alert.event.years, "suspect": alert.event.suspect, "alert": alert.number},
            "name": name(watch, alert),
            "watched": list(alert.watched),
            "watched_peers": [ticker for ticker, _ in alert.watched_peers],
        }
        for alert in watch.alerts
    ]
    types = dict.fromkeys(["raised", "start"], watch.days.dtype) | _TYPES
    return pd.DataFrame(
        {column: pd.Series([row[column] for row in rows], dtype=kind) for column, kind in types.items()}
    )


def market_day(watch: Watch) -> str:
    """What the market did at the last close."""
    moves = watch.scan.moves
    returns = moves.simple[-1][np.isfinite(moves.simple[-1])]
    market = f"The market {verb(moves.market[-1] > 0)} {percent(moves.market[-1])} on {watch.days[-1]:%Y-%m-%d}"
    return f"{market}, and {(returns > 0).sum():,} of {len(returns):,} stocks rose."


def movers(watch: Watch) -> pd.DataFrame:
    """The last close's largest moves against the market: of the whole watchlist, or else of a few of all stocks."""
    scan = watch.scan
    returns = pd.Series(scan.moves.simple[-1], scan.prepared.tickers.rename("ticker")).dropna()
    moved = pd.DataFrame({"day_return": returns, "against_market": returns - scan.moves.market[-1]})
    moved = moved.sort_values("against_market", key=abs, ascending=False)
    shown = moved[moved.index.isin(watch.watchlist)] if watch.watchlist else moved.head(MOST_MOVERS)
    return scan.dataset.directory[["name"]].join(shown, how="right").rename_axis("ticker").reset_index()
