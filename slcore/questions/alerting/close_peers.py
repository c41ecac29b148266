"""Each stock's close peers, as they were known at each row."""

from bisect import bisect_right

import numpy as np

from slcore.arrays import Ints
from slcore.shocks.peers import NO_PEER, Peers

CLOSE_PEER_CORRELATION = 0.3


class ClosePeers:
    """Remembers, for each period, the peers whose correlation was at least `CLOSE_PEER_CORRELATION`."""

    def __init__(self) -> None:
        self._starts: list[int] = []
        self._closest: list[Ints] = []
        self._company: list[Ints] = []

    def add(self, peers: Peers) -> None:
        """Record the close peers of the next period."""
        is_close = np.take_along_axis(peers.correlation, peers.closest, 1) >= CLOSE_PEER_CORRELATION
        self._starts.append(peers.start)
        self._closest.append(np.where(is_close, peers.closest, NO_PEER))
        self._company.append(peers.company)

    def at(self, row: int) -> Ints:
        """Return the columns of each stock's close peers at `row`, as stocks × peers, padded with `NO_PEER`."""
        return self._closest[bisect_right(self._starts, row) - 1]

    def companies(self, row: int) -> Ints:
        """Return a number for each stock at `row`, which the share classes of one company have in common."""
        return self._company[bisect_right(self._starts, row) - 1]

    def of(self, column: int, row: int) -> list[int]:
        """List the columns of one stock's other share classes at `row`, and then those of its close peers."""
        company = self.companies(row)
        related = [*np.flatnonzero(company == company[column]).tolist(), *self.at(row)[column].tolist()]
        return [other for other in related if other not in (column, NO_PEER)]
