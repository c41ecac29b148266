"""Reasons to leave a series out. Each filter takes returns, NaN where unlisted, and gives a reason per ticker."""

import numpy as np
import pandas as pd

from slcore.data.quality import matched_pairs
from slcore.panel.reasons import Cause, Reason
from slcore.panel.share_classes import LEAST_CORRELATION, ShareClasses
from slcore.panel.spells import LONGEST_STALE_RUN, MOST_UNCHANGED, run_lengths, stale_reason


def skewness(returns: pd.DataFrame) -> pd.Series:
    """Moment skewness, m₃ / m₂^1.5."""
    values = returns.to_numpy()
    rows = np.isfinite(values).sum(axis=0)
    centred = np.nan_to_num(values - np.nansum(values, axis=0) / rows, copy=False)
    squares = centred**2
    return pd.Series(
        np.sqrt(rows) * np.einsum("ij,ij->j", squares, centred) / squares.sum(axis=0) ** 1.5, returns.columns
    )


def constant(returns: pd.DataFrame) -> dict[str, Reason]:
    values = returns.to_numpy()
    varies = np.fmax.reduce(values) - np.fmin.reduce(values) >= 1e-12
    return dict.fromkeys(returns.columns[~varies], Reason(Cause.CONSTANT, "constant: its return never changes"))


def skewed(returns: pd.DataFrame, limit: float) -> dict[str, Reason]:
    skew = skewness(returns)
    return {
        ticker: Reason(Cause.SKEWED, f"skewness {value:.2f} is beyond ±{limit:g}")
        for ticker, value in skew.items()
        if abs(value) > limit
    }


def stale(returns: pd.DataFrame) -> dict[str, Reason]:
    """A price that stops moving would read as a regime of its own."""
    unchanged = returns.to_numpy() == 0
    shares, longest = unchanged.sum(axis=0) / returns.count(), run_lengths(unchanged).max(axis=0)
    return {
        ticker: stale_reason(returns[ticker], f"unchanged on {share:.0%} of days, and up to {run} in a row")
        for ticker, share, run in zip(returns.columns, shares, longest, strict=True)
        if share > MOST_UNCHANGED or run > LONGEST_STALE_RUN
    }


def duplicates(returns: pd.DataFrame) -> dict[str, Reason]:
    """A second share class would count one company's news twice. The longer history stays."""
    longest_first = returns.iloc[:, np.argsort(-returns.count().to_numpy(), kind="stable")]
    pairs = matched_pairs(longest_first, LEAST_CORRELATION, ShareClasses(longest_first).are_one_company)
    return {twin: Reason(Cause.DUPLICATE, f"near duplicate of {kept} (correlation {r:.3f})") for kept, twin, r in pairs}


def without_market(returns: pd.DataFrame) -> dict[str, Reason]:
    return dict.fromkeys(returns.columns[returns.count() < 3], Reason(Cause.NO_MARKET))
