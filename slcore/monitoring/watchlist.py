"""A user's own stocks, and the alerts that touch them."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from slcore.data.symbols import yahoo_symbol
from slcore.errors import SlcoreError
from slcore.monitoring.alerts import Alert
from slcore.phrases import some
from slcore.questions.alerting.close_peers import ClosePeers

_REMEDY = "Check the spelling, or add the prices."


def matched(wanted: Sequence[str], tickers: pd.Index) -> tuple[list[str], list[str]]:
    """Find the `wanted` names among `tickers`, and return those found and a warning of the rest.

    A name matches in any case, and with either spelling of a share class.
    """
    by_symbol = {yahoo_symbol(ticker): ticker for ticker in tickers}
    found = {name: name if name in tickers else by_symbol.get(yahoo_symbol(name)) for name in wanted}
    known = list(dict.fromkeys(ticker for ticker in found.values() if ticker))
    unknown = [name for name, ticker in found.items() if not ticker]
    if unknown and not known:
        raise SlcoreError(f"No ticker of the watchlist is among these prices: {some(unknown)}. {_REMEDY}")
    return known, [f"Not watched, as these prices lack them: {', '.join(unknown)}. {_REMEDY}"] if unknown else []


def touching(alerts: list[Alert], watchlist: list[str], returns: pd.DataFrame, peers: ClosePeers) -> list[Alert]:
    """Keep the alerts that name a watched stock or a close peer of one, and record on each which it names."""
    kept = []
    tickers = returns.columns
    for alert in alerts:
        row = returns.index.get_loc(alert.raised)
        named = set(alert.stocks)
        hit_peers = {
            ticker: tuple(peer for peer in tickers[peers.of(tickers.get_loc(ticker), row)] if peer in named)
            for ticker in watchlist
            if ticker not in named
        }
        watched = tuple(ticker for ticker in alert.stocks if ticker in watchlist)
        watched_peers = tuple((ticker, hit) for ticker, hit in hit_peers.items() if hit)
        if watched or watched_peers:
            kept.append(replace(alert, watched=watched, watched_peers=watched_peers))
    return kept
