"""Tests of the null hypothesis that a group's mean abnormal return is zero."""

import numpy as np
import pandas as pd
import scipy

from slcore.abnormal.returns import Abnormal

LEAD = "Adjusted BMP"
ASSUMES = {
    LEAD: "Allows for correlated stocks and for higher variance at the event",
    "Adjusted Patell": "Allows for correlated stocks, but not for higher variance",
    "Corrado rank": "Allows for correlated stocks and heavy tails; weak over long windows",
    "BMP": "Assumes independent stocks, so overstates the evidence on a shared date",
    "Patell": "Assumes independent stocks and unchanged variance",
    "Cross-sectional t": "Assumes independent stocks",
    "Generalised sign": "Assumes independent stocks",
}


def mean_correlation(residuals: pd.DataFrame) -> float:
    """Mean correlation over all pairs of columns, without forming the matrix."""
    stocks = residuals.shape[1]
    if stocks < 2:
        return 0.0
    centred = (residuals - residuals.mean()).fillna(0.0).to_numpy()
    total = (centred / np.linalg.norm(centred, axis=0)).sum(axis=1)
    return float((total @ total - stocks) / (stocks * (stocks - 1)))


def significance(abnormal: Abnormal, first: int | None = None, last: int | None = None) -> pd.DataFrame:
    """Each test's statistic and two-sided p-value for days `first` to `last` (default: the whole window).

    The adjustments are Kolari and Pynnönen's. Tests that need a cross-section are NaN for one stock.
    """
    rows = abnormal.event.index.slice_indexer(first, last)
    car = abnormal.event.iloc[rows].sum()
    stocks, freedom = len(car), abnormal.freedom
    correlation = mean_correlation(abnormal.estimation)
    crowding = max(1 + (stocks - 1) * correlation, 1e-12)
    past = abnormal.estimation
    positive = float((past > 0).to_numpy().sum() / past.count().sum())
    with np.errstate(divide="ignore", invalid="ignore"):
        standardised = car / (abnormal.deviation * np.sqrt(abnormal.forecast_variance(rows)))
        patell = standardised.sum() / np.sqrt((freedom / (freedom - 2)).sum())
        bmp = standardised.mean() / standardised.sem()
        student = {
            LEAD: bmp * np.sqrt(max(1 - correlation, 0) / crowding),
            "BMP": bmp,
            "Cross-sectional t": car.mean() / car.sem(),
        }
        normal = {
            "Adjusted Patell": patell / np.sqrt(crowding),
            "Corrado rank": _rank_statistic(abnormal, rows),
            "Patell": patell,
            "Generalised sign": ((car > 0).sum() - stocks * positive) / np.sqrt(stocks * positive * (1 - positive)),
        }
    tests = {name: (t, 2 * scipy.special.stdtr(stocks - 1, -abs(t))) for name, t in student.items()}
    tests |= {name: (z, 2 * scipy.special.ndtr(-abs(z))) for name, z in normal.items()}
    table = [(name, *tests[name], assumes) for name, assumes in ASSUMES.items()]
    return pd.DataFrame(table, columns=["test", "statistic", "p_value", "note"]).set_index("test")


def _rank_statistic(abnormal: Abnormal, rows: slice) -> float:
    """Corrado's test, with each stock's returns ranked over both windows together."""
    both = pd.concat([abnormal.estimation, abnormal.event], ignore_index=True)
    daily = (both.rank() - (both.count() + 1) / 2).mean(axis=1)
    window = daily.iloc[len(abnormal.estimation) :].iloc[rows]
    return float(window.sum() / np.sqrt(len(window) * (daily**2).mean()))


def p_text(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"= {p:.3f}"


def verdict(abnormal: Abnormal, tests: pd.DataFrame) -> str:
    """One sentence, led by the adjusted BMP test, or by Patell's where there is a single stock."""
    stocks, days = abnormal.event.shape[1], abnormal.event.index
    name = LEAD if stocks > 1 else "Patell"
    p = tests.loc[name, "p_value"]
    return (
        f"{abnormal.event.sum().mean():+.2%} abnormal return over days {days[0]} to {days[-1]:+d}"
        f"{f', averaged over {stocks} stocks' if stocks > 1 else ''}: "
        f"{'significant' if p < 0.05 else 'not significant'} at 5% "
        f"({name}, p {p_text(p)})."
    )
