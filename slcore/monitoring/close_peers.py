"""Each stock's close peers, as they were known at each row."""

from bisect import bisect_right

import numpy as np

from slcore.arrays import Ints
from slcore.shocks.peers import NO_PEER, Peers

CLOSE_PEER_CORRELATION = 0.3


class ClosePeers:
    """The peers with `CLOSE_PEER_CORRELATION`, of each period that is added in turn."""

    def __init__(self) -> None:
        self._starts: list[int] = []
        self._closest: list[Ints] = []
        self._company: list[Ints] = []

    def add(self, peers: Peers) -> None:
        is_close = np.take_along_axis(peers.correlation, peers.closest, 1) >= CLOSE_PEER_CORRELATION
        self._starts.append(peers.start)
        self._closest.append(np.where(is_close, peers.closest, NO_PEER))
        self._company.append(peers.company)

    def at(self, row: int) -> Ints:
        """Stocks × peers, as `Peers.closest`."""
        return self._closest[bisect_right(self._starts, row) - 1]

    def companies(self, row: int) -> Ints:
        """Give a number per stock, as `Peers.company`."""
        return self._company[bisect_right(self._starts, row) - 1]

    def of(self, column: int, row: int) -> list[int]:
        """One stock's other share classes, and then its close peers."""
        company = self.companies(row)
        related = [*np.flatnonzero(company == company[column]).tolist(), *self.at(row)[column].tolist()]
        return [other for other in related if other not in (column, NO_PEER)]
