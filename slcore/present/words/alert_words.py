"""The words and tables of the monitor's alerts."""

import numpy as np
import pandas as pd

from slcore.monitoring.alerts import Alert
from slcore.monitoring.watch import Watch
from slcore.phrases import counted, listed, percent, some
from slcore.present.words import event_words
from slcore.present.words.names import MOST_LISTED, names_in
from slcore.present.words.sentences import move_sentence, rarity, verb

MOST_MOVERS = 8
_TYPES = {
    **{"kind": "str", "stocks": object, "score": float, "summary": "str", "rarity": "str", "years": float},
    **{"suspect": "str", "alert": "int64", "name": "str", "watched": object, "watched_peers": object},
}


def latest(watch: Watch) -> list[Alert]:
    """Return the alerts that the last close raised."""
    return [alert for alert in watch.alerts if alert.raised == watch.days[-1]]


def newest_first(watch: Watch) -> list[Alert]:
    """Sort the alerts from the newest. Within a day, those that rest on flagged prices come last."""
    return sorted(watch.alerts, key=lambda alert: (watch.days[-1] - alert.raised, bool(alert.event.suspect)))


def headline(watch: Watch) -> tuple[str, str]:
    """Write a title that counts the last close's alerts, and a lead that counts those of the whole period."""
    today = len(latest(watch))
    days = watch.days
    yours = " for your stocks" if watch.watchlist else ""
    title = f"{counted(today, 'alert') if today else 'No alert'}{yours} at the close of {days[-1]:%Y-%m-%d}"
    stocks = counted(int(watch.scan.prepared.listed.iloc[-1]), names_in(watch.scan.dataset).noun)
    total = counted(len(watch.alerts), "alert") if watch.alerts else "No alert"
    lead = f"{total} in the {counted(len(days), 'trading day')} from {days[0]:%Y-%m-%d}, in a search of {stocks}."
    if watch.others:
        lead += f" {counted(watch.others, 'other alert')} touched neither your stocks nor their close peers."
    return title, lead


def method(watch: Watch) -> str:
    """Explain in a footnote how the alerts were chosen."""
    return (
        f"Each kind of alert is set to come about {watch.scan.per_year:g} times a year, by the scores of the five "
        "years before. An alert uses no later price. The market is the equal-weighted mean of these stocks. Rarity is "
        "not a test, and none of this is investment advice."
    )


def name(watch: Watch, alert: Alert) -> str:
    """Name an alert by its company, its industry or its leading tickers."""
    return event_words.name(alert.question, alert.event, names_in(watch.scan.dataset))


def title(watch: Watch, alert: Alert) -> str:
    """Write an alert's heading: its date, its kind and its name."""
    return f"{alert.raised:%Y-%m-%d} {alert.kind.capitalize()}: {name(watch, alert)}"


def sentence(watch: Watch, alert: Alert) -> str:
    """Say what an alert's stocks did, and over how many days."""
    question = alert.question
    names = names_in(watch.scan.dataset)
    if alert.event.stocks and alert.event.figures.is_move:
        return move_sentence(alert.event, names, question.dates, question.against_market, watch.scan.spans)
    return event_words.sentence(question, alert.event, names)


def details(alert: Alert) -> str:
    """Write the sentences that follow an alert's first: its peers, its days and its rarity."""
    return event_words.details(alert.question, alert.event)


def stocks(alert: Alert) -> str:
    """List an alert's stocks, or return an empty string if its sentence already does."""
    return f"Stocks: {some(alert.stocks, 12)}." if len(alert.stocks) > MOST_LISTED else ""


def touch(alert: Alert) -> str:
    """Say how an alert bears on the watchlist, or return an empty string if there is none."""
    parts = [f"On your watchlist: {listed(list(alert.watched))}."] if alert.watched else []
    if alert.watched_peers:
        pairs = [f"{ticker} ({some(list(peers), 3)})" for ticker, peers in alert.watched_peers]
        parts.append(f"It hits close peers of {listed(pairs)}.")
    return " ".join(parts)


def table(watch: Watch) -> pd.DataFrame:
    """Build the public table, with a row for each alert."""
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
    """Say what the market did at the last close, and how many stocks rose."""
    moves = watch.scan.moves
    spans = watch.scan.spans
    returns = moves.simple[-1][np.isfinite(moves.simple[-1])]
    when = "on" if spans.days[-1] == 1 else f"from {spans.closes[-2]:%Y-%m-%d} to"
    market = f"The market {verb(moves.market[-1] > 0)} {percent(moves.market[-1])} {when} {watch.days[-1]:%Y-%m-%d}"
    return f"{market}, and {(returns > 0).sum():,} of {len(returns):,} stocks rose."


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
    return scan.dataset.directory[["name"]].join(shown, how="right").rename_axis("ticker").reset_index()
