"""How far events that share days, or share a firm, fall short of being independent."""

from typing import NamedTuple

import numpy as np
import scipy

from slcore.detection.compiled import Floats
from slcore.event_studies.fitting import Abnormal


class Crowding(NamedTuple):
    """The variance of a mean over the events, as a multiple of what independence would give."""

    dates: float
    firms: float
    correlation: float
    """The mean over all pairs of events. It hides this share of the variance from the cross-section."""
    freedom: float

    @property
    def total(self) -> float:
        return self.dates + self.firms


class Overlap:
    """The correlation of residuals between events whose days 0 are 0, 1, 2... rows apart.

    Two sums over L days that start h days apart share L − h of them, so their correlation is (1 − h/L) times
    that of the two stocks on one day. That is measured on the days that their estimation windows share.
    With one date for all, this is Kolari and Pynnönen's adjustment.
    """

    def __init__(self, abnormal: Abnormal, weights: Floats | None = None) -> None:
        self.events = events = len(abnormal)
        dates, date = np.unique(abnormal.zero, return_inverse=True)
        weights = np.ones(events) if weights is None else weights / np.sqrt((weights**2).mean())
        sums = scipy.sparse.csr_array((weights, (date, np.arange(events)))) @ abnormal.pattern
        totals, span = np.bincount(date, weights), abnormal.length.mean()
        self.shared = np.zeros(abnormal.event.shape[1])
        self.shared[0] = (sums**2).sum()
        pairs, measured = totals @ totals - events, self.shared[0] - events
        for lag in range(1, len(self.shared)):
            later = dates.searchsorted(dates + lag).clip(max=len(dates) - 1)
            early = np.flatnonzero(dates[later] == dates + lag)
            count = 2 * totals[early] @ totals[later[early]]
            if lag <= span / 2:
                products = np.vecdot(sums[early, lag:], sums[later[early], :-lag]).sum()
                self.shared[lag] = 2 * products * span / (span - lag)
                pairs, measured = pairs + count, measured + self.shared[lag]
            elif pairs >= 1:  # the estimation windows share too little, so the nearer pairs stand in
                self.shared[lag] = count * np.clip(measured / pairs, 0, 1)
        self.firm, self.repeats = np.unique(abnormal.stock, return_inverse=True, return_counts=True)[1:]
        keys = np.sort(self.firm * 2**32 + abnormal.zero)
        self.own = np.array(
            [
                2 * (keys.take(keys.searchsorted(keys + h), mode="clip") == keys + h).sum()
                for h in range(len(self.shared))
            ]
        )
        self.own[0] = 0

    def dates(self, length: int) -> float:
        """The part of the crowding that comes from shared days, for sums over `length` days."""
        return max(float(self.shared[:length] @ (1 - np.arange(length) / length)) / self.events, 1e-12)

    def crowding(self, values: Floats, length: int) -> Crowding:
        """For a mean of `values`, which are each event's result over `length` days."""
        events, dates = self.events, self.dates(length)
        if events == 1:
            return Crowding(1.0, 0.0, 0.0, 0.0)
        overlapping = self.own[:length] @ (1 - np.arange(length) / length)
        firms = max(self._within_firm(values) * (self.repeats @ self.repeats - events) - overlapping, 0) / events
        total = dates + firms
        # Satterthwaite's: the firms' part rests on as many values as there are firms.
        freedom = total**2 / (dates**2 / (events - 1) + firms**2 / max(len(self.repeats) - 1, 1))
        return Crowding(dates, firms, min((total - 1) / (events - 1), 1 - 1e-12), min(freedom, events - 1))

    def _within_firm(self, values: Floats) -> float:
        """The correlation between two events of one firm, by a one-way analysis of variance."""
        events, firms = self.events, len(self.repeats)
        if firms in (1, events):
            return 0.0
        means = np.bincount(self.firm, values) / self.repeats
        between = self.repeats @ (means - values.mean()) ** 2 / (firms - 1)
        within = ((values - means[self.firm]) ** 2).sum() / (events - firms)
        size = (events - self.repeats @ self.repeats / events) / (firms - 1)
        return float((between - within) / (between + (size - 1) * within)) if between > within else 0.0
