"""The dependence between events that share days or a firm, and how much it raises the variance of their mean."""

from typing import NamedTuple

import numpy as np
import scipy

from slcore.arrays import Floats
from slcore.event_studies.fitting import AbnormalReturns


class VarianceInflation(NamedTuple):
    """The variance of a mean over E events, as a multiple of what independence would give: 1 + (E − 1) r̄.

    Attributes
    ----------
    dates, firms
        The part from shared days, which includes the 1, and the further part from repeated firms.
    correlation
        r̄, the mean correlation of all pairs. The cross-sectional variance is too small by the factor 1 − r̄.
    df
        Degrees of freedom of the mean's estimated variance.
    """

    dates: float
    firms: float
    correlation: float
    df: float

    @property
    def total(self) -> float:
        return self.dates + self.firms


class Overlap:
    """The correlation of residuals between events whose days 0 are h = 0, 1, 2... rows apart.

    Two sums over L days that start h days apart share L − h of them, so their correlation is (1 − h/L) times
    that of the two stocks on one day. That is measured on the days that their estimation windows share.
    With one date for all, this is Kolari and Pynnönen's adjustment.

    `correlation_sums[h]` adds up the same-day correlations of all ordered pairs h rows apart, each event with itself
    included, and `same_firm_pairs[h]` counts the pairs of one firm. `weights` are the events' in the mean.
    """

    def __init__(self, abnormal: AbnormalReturns, weights: Floats | None = None) -> None:
        self.events = events = len(abnormal)
        dates, date = np.unique(abnormal.day0_row, return_inverse=True)
        weights = np.ones(events) if weights is None else weights / np.sqrt((weights**2).mean())
        sums = scipy.sparse.csr_array((weights, (date, np.arange(events)))) @ abnormal.standardised_residuals
        totals, nobs = np.bincount(date, weights), abnormal.nobs.mean()
        self.correlation_sums = np.zeros(abnormal.event.shape[1])
        self.correlation_sums[0] = (sums**2).sum()
        pairs, pair_sum = totals @ totals - events, self.correlation_sums[0] - events
        for lag in range(1, len(self.correlation_sums)):
            later = dates.searchsorted(dates + lag).clip(max=len(dates) - 1)
            early = np.flatnonzero(dates[later] == dates + lag)
            count = 2 * totals[early] @ totals[later[early]]
            if lag <= nobs / 2:
                products = np.einsum("dl,dl->", sums[early, lag:], sums[later[early], :-lag])
                self.correlation_sums[lag] = 2 * products * nobs / (nobs - lag)
                pairs, pair_sum = pairs + count, pair_sum + self.correlation_sums[lag]
            elif pairs >= 1:  # the estimation windows share too little, so use the mean correlation of nearer pairs
                self.correlation_sums[lag] = count * np.clip(pair_sum / pairs, 0, 1)
        self.firm, self.firm_sizes = np.unique(abnormal.stock, return_inverse=True, return_counts=True)[1:]
        keys = np.sort(self.firm * 2**32 + abnormal.day0_row)
        self.same_firm_pairs = np.array(
            [
                2 * (keys.take(keys.searchsorted(keys + h), mode="clip") == keys + h).sum()
                for h in range(len(self.correlation_sums))
            ]
        )
        self.same_firm_pairs[0] = 0

    def date_inflation(self, length: int) -> float:
        """The inflation from shared days, for sums over L = `length` days: Σ (1 − h/L) correlation_sums[h] / E."""
        return max(float(self.correlation_sums[:length] @ (1 - np.arange(length) / length)) / self.events, 1e-12)

    def inflation(self, values: Floats, length: int) -> VarianceInflation:
        """For the mean of `values` (E,), which are each event's result over `length` days."""
        events, dates = self.events, self.date_inflation(length)
        if events == 1:
            return VarianceInflation(1.0, 0.0, 0.0, 0.0)
        overlapping = self.same_firm_pairs[:length] @ (1 - np.arange(length) / length)
        firms = max(self._within_firm(values) * (self.firm_sizes @ self.firm_sizes - events) - overlapping, 0) / events
        total = dates + firms
        # Satterthwaite's: the firms' part rests on as many values as there are firms.
        df = total**2 / (dates**2 / (events - 1) + firms**2 / max(len(self.firm_sizes) - 1, 1))
        return VarianceInflation(dates, firms, min((total - 1) / (events - 1), 1 - 1e-12), min(df, events - 1))

    def _within_firm(self, values: Floats) -> float:
        """The correlation between two events of one firm, by a one-way analysis of variance of the known `values`."""
        known = ~np.isnan(values)
        values = values[known]
        firm = self.firm[known]
        sizes = np.bincount(firm, minlength=1)
        events = len(values)
        firms = np.count_nonzero(sizes)
        if firms in (1, events):
            return 0.0
        means = np.bincount(firm, values) / sizes.clip(1)
        between = sizes @ (means - values.mean()) ** 2 / (firms - 1)
        within = ((values - means[firm]) ** 2).sum() / (events - firms)
        size = (events - sizes @ sizes / events) / (firms - 1)
        return float((between - within) / (between + (size - 1) * within)) if between > within else 0.0
