"""A user's own stocks, and the alerts that touch them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from slcore.errors import SlcoreError
from slcore.monitoring.alerts import Alert
from slcore.monitoring.scan import Scan
from slcore.panel.lookup import find_stocks
from slcore.phrases import some
from slcore.questions.alerting.close_peers import ClosePeers


class Resolved(NamedTuple):
    """The tickers that are `watched`, the names that are not, the `problems` that say why, and `notes` on the rest."""

    watched: list[str]
    unwatched: list[str]
    problems: list[str]
    notes: list[str]


def resolved(wanted: Sequence[str], scan: Scan) -> Resolved:
    """Find the `wanted` stocks among those that were scanned. Refuse a watchlist of which none is."""
    if not wanted:
        return Resolved([], [], [], [])
    lookup = find_stocks(wanted, scan.panel)
    excluded = [ticker for ticker in lookup.tickers if ticker not in scan.prepared.tickers]
    watched = [ticker for ticker in lookup.tickers if ticker not in excluded]
    problems = list(lookup.problems)
    if lookup.unknown and scan.panel.members_only:
        problems.append("Only members of the S&P 500 count here. Count each stock on all its days to watch others.")
    if indices := [ticker for ticker in excluded if ticker in scan.panel.not_stocks]:
        problems.append(f"Only stocks are watched, not {some(indices)}. The market's large moves are always told.")
    if by_user := [ticker for ticker in excluded if ticker not in indices]:
        problems.append(f"You excluded {some(by_user)}. Take that back to watch {'them' if by_user[1:] else 'it'}.")
    if not watched:
        raise SlcoreError(f"No stock of the watchlist can be watched. {' '.join(problems)}")
    unwatched = [*lookup.unknown, *lookup.ambiguous, *excluded]
    return Resolved(watched, unwatched, [f"Not watched: {' '.join(problems)}"] if problems else [], lookup.notes)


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
