"""Tests of the null hypothesis that the events' mean abnormal return is zero."""

from functools import cached_property

import numpy as np
import scipy

from slcore.arrays import Floats
from slcore.event_studies.dependence import Overlap
from slcore.event_studies.fitting import AbnormalReturns

LEAD = "Adjusted BMP"
ASSUMPTIONS = {
    LEAD: "Allows for shared or overlapping dates, repeated firms and higher variance at the event",
    "Adjusted Patell": "Allows for shared or overlapping dates, but not for higher variance",
    "Corrado rank": "Allows for shared dates and heavy tails, but not for higher variance",
    "BMP": "Assumes independent events",
    "Patell": "Assumes independent events and unchanged variance",
    "Cross-sectional t": "Assumes independent events",
    "Generalised sign": "Assumes independent events",
}
MAX_BIAS = 0.3
"""A bias of this many standard errors makes a test at 5% reject 6% of the time."""
MAX_SIGN_BIAS = 0.5
"""The same for the sign test, whose bias is itself measured with an error of about 0.25."""
MAX_INFLATION = 1.2
"""A variance this many times what a test assumes makes it reject 7% of the time at 5%."""
MAX_ROWS = {"day": 42, "week": 9, "month": 2, "quarter": 1, "row": 42}
"""The longest window that is always tested, by the word for one row: two months."""
MAX_BHAR_ROWS = {"day": 126, "week": 26, "month": 6, "quarter": 2, "row": 126}
"""The longest window whose BHAR is tested: half a year."""
MAX_EVENTS_OVER_MONTHS = 25
"""Over months, a fitted model is off by about 0.06 standard deviations in real prices: `MAX_BIAS` for so many."""
NO_P_VALUE = "No p-value, since "
"""How the note on a test that does not hold starts. One of these reasons follows."""
CORRELATED = "the events are correlated"
MORE_VARIABLE = "returns vary more than in the estimation window"
SKEWED = "sums over several days are not as often positive as single days"
DRIFTING = "the average stock drifts from the market"
Test = tuple[float, float]
"""A statistic and its two-sided p-value."""
UNTESTED: Test = (np.nan, np.nan)


def _t_test(t: float, df: float) -> Test:
    return (float(t), float(2 * scipy.special.stdtr(df, -abs(t)))) if np.isfinite(t) else UNTESTED


def _z_test(z: float) -> Test:
    return (float(z), float(2 * scipy.special.ndtr(-abs(z)))) if np.isfinite(z) else UNTESTED


def _variance(values: Floats) -> np.float64:
    return values.var(ddof=1) if len(values) > 1 else np.float64(np.nan)


class Sample:
    """E events, ready to be tested over any columns `days` of the event window.

    `drift` is the abnormal return per row that the average stock has under the model with no event.
    """

    def __init__(self, abnormal: AbnormalReturns, drift: float = 0.0) -> None:
        self.abnormal, self.overlap, self.size = abnormal, Overlap(abnormal), len(abnormal)
        self.drift = drift

    @property
    def lead(self) -> str:
        """The name of the test that gives the verdict. One event has no cross-section, so it is then Patell's."""
        return LEAD if self.size > 1 else "Patell"

    def car(self, days: slice) -> Floats:
        """Each event's cumulative abnormal return, Σ AR[t]."""
        return self.abnormal.event[:, days].sum(axis=1)

    def bhar(self, days: slice) -> Floats:
        """Each event's buy-and-hold abnormal return, Π(1 + R[t]) − Π(1 + R[t] − AR[t])."""
        gross = 1 + self.abnormal.actual[:, days]
        return gross.prod(axis=1) - (gross - self.abnormal.event[:, days]).prod(axis=1)

    def tests(self, days: slice) -> dict[str, Test]:
        """Run each test, in the order of `ASSUMPTIONS`. One that does not hold has its statistic and no p-value."""
        unmet = self.unmet_assumptions(days)
        return {name: (t, np.nan if name in unmet else p) for name, (t, p) in self.assumed_tests(days).items()}

    @np.errstate(divide="ignore", invalid="ignore")
    def unmet_assumptions(self, days: slice) -> dict[str, str]:
        """Name each test that does not hold for these events, with the reason. The lead test always holds."""
        if self.size == 1:
            return {}
        length = days.stop - days.start
        standardised = self.car(days) / self.abnormal.car_std_error(days)
        inflation = self.overlap.inflation(standardised, length)
        spread = _variance(standardised) / (1 - inflation.correlation)
        chance_spread = scipy.stats.chi2.ppf(0.9, self.size - 1) / (self.size - 1)
        unmet: dict[str, str] = {}
        if abs(self._sign_bias(length)) > MAX_SIGN_BIAS:
            unmet["Generalised sign"] = SKEWED
        if spread > max(MAX_INFLATION, chance_spread):
            unmet |= dict.fromkeys(["Adjusted Patell", "Corrado rank", "Patell"], MORE_VARIABLE)
        if inflation.total / (1 - inflation.correlation) > MAX_INFLATION:
            unmet |= dict.fromkeys(["BMP", "Patell", "Cross-sectional t", "Generalised sign"], CORRELATED)
        if inflation.total / inflation.dates > MAX_INFLATION:
            unmet["Adjusted Patell"] = CORRELATED
        if inflation.total / self.overlap.date_inflation(1) > MAX_INFLATION:  # ranks are averaged day by day
            unmet["Corrado rank"] = CORRELATED
        if self.bias(days):
            unmet |= {name: DRIFTING for name in ASSUMPTIONS if name not in (LEAD, "Corrado rank")}
        return unmet

    def _sign_bias(self, length: int) -> float:
        """Measure how much more often residuals are positive over `length` days than on one, in standard errors."""
        residuals = self.abnormal.standardised_residuals
        if not 1 < length <= residuals.shape[1] / 4:
            return 0.0
        sums = np.add.reduceat(residuals, np.arange(0, residuals.shape[1], length), axis=1)
        longer, daily = ((values > 0).sum() / np.count_nonzero(values) for values in (sums, residuals))
        return float(2 * np.sqrt(self.size) * (longer - daily))

    def bias(self, days: slice) -> float:
        """Give the drift over these days, or 0 if it is within `MAX_BIAS` standard errors of the CAAR."""
        length = days.stop - days.start
        variance = (self.abnormal.car_std_error(days) ** 2).mean() * self.overlap.date_inflation(length) / self.size
        return self.drift * length if abs(self.drift) * length > MAX_BIAS * np.sqrt(variance) else 0.0

    @np.errstate(divide="ignore", invalid="ignore")
    def assumed_tests(self, days: slice) -> dict[str, Test]:
        """Run each test as if its assumptions held. Those that need a cross-section are NaN for one event.

        With SCAR = CAR / its standard error, over L days, and with V and r̄ from `VarianceInflation`:

        - Patell: Σ SCAR / √Σ(df / (df − 2)). Adjusted, it is divided by √V of the dates.
        - BMP: √E · mean(SCAR) / sd(SCAR). Adjusted, it is multiplied by √((1 − r̄) / V), and its mean is
          the one nearest zero that any part of the `bias` would leave.
        - Corrado: Σ K[t] / √(L · mean K²), where K is a day's mean centred rank, and the mean is over both windows.
        - Generalised sign: (positive CARs − E p) / √(E p (1 − p)), where p is the share of positive residuals.
        """
        size, df, length = self.size, self.abnormal.df_resid, days.stop - days.start
        car = self.car(days)
        errors = self.abnormal.car_std_error(days)
        standardised = car / errors
        inflation = self.overlap.inflation(standardised, length)
        patell = standardised.sum() / np.sqrt((df / (df - 2)).sum())
        std_error = np.sqrt(_variance(standardised) / size)
        bmp = standardised.mean() / std_error
        beyond_drift = np.median([0, bmp, ((car - self.bias(days)) / errors).mean() / std_error])
        ranks = self._ranks[self.abnormal.used.shape[1] :][days]
        positive = self.abnormal.positive.sum() / self.abnormal.nobs.sum()
        return {
            LEAD: _t_test(beyond_drift * np.sqrt((1 - inflation.correlation) / inflation.total), inflation.df),
            "Adjusted Patell": _z_test(patell / np.sqrt(inflation.dates)),
            "Corrado rank": _z_test(ranks.sum() / np.sqrt(length * np.nanmean(self._ranks**2))),
            "BMP": _t_test(bmp, size - 1),
            "Patell": _z_test(patell),
            "Cross-sectional t": _t_test(car.mean() / np.sqrt(_variance(car) / size), size - 1),
            "Generalised sign": _z_test(
                ((car > 0).sum() - size * positive) / np.sqrt(size * positive * (1 - positive))
            ),
        }

    @np.errstate(divide="ignore", invalid="ignore")
    def bhar_test(self, days: slice) -> Test:
        """A t test of the mean BHAR, with Hall's (1992) correction for skewness γ.

        It is √n (S + γS²/3 + γ²S³/27 + γ/6n), where S = mean / sd, and n = E / V is the effective number of events.

        The error in the fitted model compounds, which lowers each BHAR by about half the variance that it adds to the
        CAR. There is no test where the mean of that exceeds `MAX_BIAS` standard errors, or the drift does. Nor is
        there for correlated events, whose skewness across stocks is not that of their mean.
        """
        bhar = self.bhar(days)
        inflation = self.overlap.inflation(bhar, days.stop - days.start)
        variance, effective_size = _variance(bhar), self.size / inflation.total
        forecast_variance = (
            self.abnormal.car_std_error(days) ** 2 - (days.stop - days.start) * self.abnormal.resid_std**2
        )
        compounds_error = forecast_variance.mean() / 2 > MAX_BIAS * np.sqrt(variance / effective_size)
        if compounds_error or self.bias(days) or inflation.total > MAX_INFLATION:
            return UNTESTED
        ratio = bhar.mean() * np.sqrt((1 - inflation.correlation) / variance)
        skew = ((bhar - bhar.mean()) ** 3).mean() / variance**1.5
        corrected = ratio + skew * ratio**2 / 3 + skew**2 * ratio**3 / 27 + skew / (6 * effective_size)
        return _t_test(np.sqrt(effective_size) * corrected, inflation.df)

    def band(self, car: Floats, error: Floats, length: int) -> float:
        """Half the width of a 95% band for the mean of `car` (E,), whose standard errors are `error`.

        It is t · √(mean(error²) · V / E), and is widened by the spread of car / error where that exceeds 1.
        `length` is the number of days in each sum. Where some of `car` are NaN, E counts the others, and
        V = 1 + (E − 1) r̄ with the mean correlation r̄ of the whole sample.
        """
        known = ~np.isnan(car)
        if not (size := np.count_nonzero(known)):
            return np.nan
        standardised = car / error
        inflation = self.overlap.inflation(standardised, length)
        total = inflation.total if known.all() else 1 + (size - 1) * inflation.correlation
        excess = np.fmax(_variance(standardised[known]) / max(1 - inflation.correlation, 1 / size), 1)
        quantile = scipy.special.stdtrit(self.abnormal.df_resid[known].mean(), 0.975)
        return float(quantile * np.sqrt((error[known] ** 2).mean() * excess * total / size))

    @cached_property
    def _ranks(self) -> Floats:
        """Each day's mean rank, over both windows."""
        known = np.r_[self.abnormal.used.sum(axis=0, dtype=np.int32), (~np.isnan(self.abnormal.event)).sum(axis=0)]
        with np.errstate(invalid="ignore"):
            return self.abnormal.ranks.sum(axis=0, dtype=float) / known


class Contrast:
    """Welch's test that two groups have one mean CAR, allowing for dependence within and between them.

    `first` is true for the events of `both` that are in the first group.
    """

    def __init__(self, both: AbnormalReturns, first: np.ndarray) -> None:
        self.samples = Sample(both.take(first)), Sample(both.take(~first))
        self.overlap = Overlap(both, both.resid_std * np.where(first, 1 / first.sum(), -1 / (~first).sum()))

    @np.errstate(divide="ignore", invalid="ignore")
    def test(self, days: slice) -> Test:
        """t = (CAAR₁ − CAAR₂) / √(v₁ + v₂), with Satterthwaite's degrees of freedom.

        Each v is the group's variance of the CARs over its size, times its variance inflation over 1 − r̄.
        """
        length, means, variances, df = days.stop - days.start, [], [], []
        for sample in self.samples:
            car = sample.car(days)
            inflation = sample.overlap.inflation(car, length)
            variance_factor = (self.overlap.date_inflation(length) + inflation.firms) / (1 - inflation.correlation)
            means.append(car.mean())
            variances.append(_variance(car) * variance_factor / sample.size)
            df.append(inflation.df)
        total = np.sum(variances)
        return _t_test((means[0] - means[1]) / np.sqrt(total), total**2 / (np.square(variances) / df).sum())


def is_too_long(model: str, rows: int, period: str, events: int) -> bool:
    """Tell whether the model's own error over a window of so many `rows` could pass for an effect of the events."""
    return rows > MAX_ROWS[period] and (model == "market-adjusted" or events > MAX_EVENTS_OVER_MONTHS)


def average_drift(model: str, stock_returns: Floats, market_returns: Floats) -> float:
    """Measure the average stock's return per row above the market's, or give 0 if it may be chance.

    Stocks that survived, or that have their dividends while the index has none, drift above it with no event.
    A `model` with an intercept takes that as normal. `stock_returns` is N stocks × T rows.
    """
    if model != "market-adjusted":
        return 0.0
    known = ~np.isnan(stock_returns) & ~np.isnan(market_returns)
    rows = known.any(axis=0)
    gaps = stock_returns.sum(axis=0, where=known)[rows] / known.sum(axis=0)[rows] - market_returns[rows]
    return float(gaps.mean()) if abs(gaps.mean()) > 2 * np.sqrt(_variance(gaps) / len(gaps)) else 0.0


def stars(p: float) -> str:
    """One, two or three stars for significance at 10%, 5% or 1%."""
    return "*" * sum(p < level for level in (0.1, 0.05, 0.01))
