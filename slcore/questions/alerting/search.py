"""What a question gives the monitor in order to raise alerts, and what it gets from it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar, Protocol

import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.panel.spans import Spans
from slcore.questions.alerting.close_peers import ClosePeers
from slcore.shocks.peers import Peers
from slcore.shocks.standardised import StandardisedReturns, standardise


class SharedPass:
    """What is worked out once for all kinds of alert, from log `returns` of dates × tickers.

    The monitor adds to `close_peers` as it passes over the history.
    """

    def __init__(self, returns: pd.DataFrame, spans: Spans | None) -> None:
        self.dates = returns.index
        self.close_peers = ClosePeers()
        self._returns = returns
        self._spans = spans

    @cached_property
    def moves(self) -> StandardisedReturns:
        """The standardised returns. They are three times the size of the panel, and only the searches read them."""
        return standardise(self._returns.to_numpy(), spans=self._spans)

    @cached_property
    def residuals(self) -> Floats:
        """The log returns less what a trailing beta explains, as rows × stocks."""
        return self.moves.z * self.moves.sigma

    def first(self, rows: int) -> "SharedPass":
        """Keep what it takes to tell the alerts of the first `rows` returns, in views of the same arrays."""
        part = SharedPass(self._returns.iloc[:rows], self._spans and self._spans.first(rows))
        part.close_peers = self.close_peers
        part.residuals = self.residuals[:rows]
        return part


class Finding(Protocol):
    """What raises an alert, at the close of the row before `stop`. `columns` are its stocks, strongest first.

    `continues` is the row on which the same episode was last raised, if it was.
    """

    @property
    def stop(self) -> int: ...

    @property
    def columns(self) -> Sequence[int] | Ints: ...

    @property
    def continues(self) -> int | None: ...


class AlertSearch(ABC):
    """One question's search for alerts. The monitor calls `read` for each period in turn, and then `findings`."""

    kind: ClassVar[str]
    """What its alerts are called."""
    place: ClassVar[int]
    """The alerts of one day are listed from the lowest place."""

    def __init__(self, shared: SharedPass) -> None:
        self.shared = shared

    def read(self, peers: Peers) -> None:  # noqa: B027 (a search that needs only the close peers reads nothing)
        """Collect the candidates in the period of `peers`, whose correlations the next period overwrites."""

    @abstractmethod
    def findings(self, per_year: float) -> Sequence[Finding]:
        """Return what raises an alert, about `per_year` times a year: by row, and then from the strongest."""
