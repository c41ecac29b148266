"""Tests of the null hypothesis that the events' mean abnormal return is zero."""

from functools import cached_property

import numpy as np
import scipy

from slcore.detection.compiled import Floats
from slcore.event_studies.dependence import Overlap
from slcore.event_studies.fitting import Abnormal

LEAD = "Adjusted BMP"
ASSUMES = {
    LEAD: "Allows for shared or overlapping dates, repeated firms and higher variance at the event",
    "Adjusted Patell": "Allows for shared or overlapping dates, but not for higher variance",
    "Corrado rank": "Allows for shared dates and heavy tails; weak over long windows",
    "BMP": "Assumes independent events, so overstates the evidence on a shared date",
    "Patell": "Assumes independent events and unchanged variance",
    "Cross-sectional t": "Assumes independent events",
    "Generalised sign": "Assumes independent events",
}
Test = tuple[float, float]
"""A statistic and its two-sided p-value."""
UNTESTED: Test = (np.nan, np.nan)


def _student(t: float, freedom: float) -> Test:
    return (float(t), float(2 * scipy.special.stdtr(freedom, -abs(t)))) if np.isfinite(t) else UNTESTED


def _normal(z: float) -> Test:
    return (float(z), float(2 * scipy.special.ndtr(-abs(z)))) if np.isfinite(z) else UNTESTED


def _variance(values: Floats) -> np.float64:
    return values.var(ddof=1) if len(values) > 1 else np.float64(np.nan)


class Sample:
    """Some events, ready to be tested over any columns `days` of the event window."""

    def __init__(self, abnormal: Abnormal) -> None:
        self.abnormal, self.overlap, self.size = abnormal, Overlap(abnormal), len(abnormal)

    @property
    def lead(self) -> str:
        """One event has no cross-section."""
        return LEAD if self.size > 1 else "Patell"

    def car(self, days: slice) -> Floats:
        return self.abnormal.event[:, days].sum(axis=1)

    def bhar(self, days: slice) -> Floats:
        """The compounded return less the compounded normal return."""
        gross = 1 + self.abnormal.actual[:, days]
        return gross.prod(axis=1) - (gross - self.abnormal.event[:, days]).prod(axis=1)

    @np.errstate(divide="ignore", invalid="ignore")
    def tests(self, days: slice) -> dict[str, Test]:
        """In the order of `ASSUMES`. Those that need a cross-section are NaN for one event."""
        size, freedom, length = self.size, self.abnormal.freedom, days.stop - days.start
        car = self.car(days)
        standardised = car / self.abnormal.error(days)
        crowding = self.overlap.crowding(standardised, length)
        patell = standardised.sum() / np.sqrt((freedom / (freedom - 2)).sum())
        bmp = standardised.mean() / np.sqrt(_variance(standardised) / size)
        ranks = self._ranks[self.abnormal.used.shape[1] :][days]
        positive = self.abnormal.positive.sum() / self.abnormal.length.sum()
        return {
            LEAD: _student(bmp * np.sqrt((1 - crowding.correlation) / crowding.total), crowding.freedom),
            "Adjusted Patell": _normal(patell / np.sqrt(crowding.dates)),
            "Corrado rank": _normal(ranks.sum() / np.sqrt(length * np.nanmean(self._ranks**2))),
            "BMP": _student(bmp, size - 1),
            "Patell": _normal(patell),
            "Cross-sectional t": _student(car.mean() / np.sqrt(_variance(car) / size), size - 1),
            "Generalised sign": _normal(
                ((car > 0).sum() - size * positive) / np.sqrt(size * positive * (1 - positive))
            ),
        }

    @np.errstate(divide="ignore", invalid="ignore")
    def bhar_test(self, days: slice) -> Test:
        """A t with Hall's correction for skewness, on as many independent events as these are worth."""
        bhar = self.bhar(days)
        crowding = self.overlap.crowding(bhar, days.stop - days.start)
        variance, worth = _variance(bhar), self.size / crowding.total
        ratio = bhar.mean() * np.sqrt((1 - crowding.correlation) / variance)
        skew = ((bhar - bhar.mean()) ** 3).mean() / variance**1.5
        corrected = ratio + skew * ratio**2 / 3 + skew**2 * ratio**3 / 27 + skew / (6 * worth)
        return _student(np.sqrt(worth) * corrected, crowding.freedom)

    def band(self, car: Floats, error: Floats, length: int) -> float:
        """Half the width of a 95% band for the mean of these sums over `length` days.

        It rests on the estimation windows, and widens where the events are more spread out than those foretell.
        """
        crowding = self.overlap.crowding(car / error, length)
        excess = np.fmax(_variance(car / error) / max(1 - crowding.correlation, 1 / self.size), 1)
        quantile = scipy.special.stdtrit(self.abnormal.freedom.mean(), 0.975)
        return float(quantile * np.sqrt((error**2).mean() * excess * crowding.total / self.size))

    @cached_property
    def _ranks(self) -> Floats:
        """Each day's mean rank, over both windows."""
        known = np.r_[self.abnormal.used.sum(axis=0, dtype=np.int32), np.full(self.abnormal.event.shape[1], self.size)]
        with np.errstate(invalid="ignore"):
            return self.abnormal.ranks.sum(axis=0, dtype=float) / known


class Contrast:
    """Welch's test that two samples have one mean CAR, allowing for dependence within and between them."""

    def __init__(self, both: Abnormal, first: np.ndarray) -> None:
        self.samples = Sample(both.take(first)), Sample(both.take(~first))
        self.overlap = Overlap(both, both.deviation * np.where(first, 1 / first.sum(), -1 / (~first).sum()))

    @np.errstate(divide="ignore", invalid="ignore")
    def test(self, days: slice) -> Test:
        length, means, variances, freedom = days.stop - days.start, [], [], []
        for sample in self.samples:
            car = sample.car(days)
            crowding = sample.overlap.crowding(car, length)
            multiple = (self.overlap.dates(length) + crowding.firms) / (1 - crowding.correlation)
            means.append(car.mean())
            variances.append(_variance(car) * multiple / sample.size)
            freedom.append(crowding.freedom)
        total = np.sum(variances)
        return _student((means[0] - means[1]) / np.sqrt(total), total**2 / (np.square(variances) / freedom).sum())


def stars(p: float) -> str:
    return "*" * sum(p < level for level in (0.1, 0.05, 0.01))
