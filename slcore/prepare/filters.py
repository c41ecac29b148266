"""Reasons to leave a series out. Each filter takes returns and gives a reason per ticker."""

import numpy as np
import pandas as pd

from slcore.data.quality import near_duplicates

MOST_UNCHANGED = 0.25
LONGEST_STALE_RUN = 15


def skewness(returns: pd.DataFrame) -> pd.Series:
    """Moment skewness, m₃ / m₂^1.5."""
    centred = returns.to_numpy() - returns.to_numpy().mean(axis=0)
    squares = centred**2
    return pd.Series((squares * centred).mean(axis=0) / squares.mean(axis=0) ** 1.5, returns.columns)


def constant(returns: pd.DataFrame) -> dict[str, str]:
    flat = np.ptp(returns.to_numpy(), axis=0) < 1e-12
    return dict.fromkeys(returns.columns[flat], "constant: its return never changes")


def skewed(returns: pd.DataFrame, limit: float) -> dict[str, str]:
    skew = skewness(returns)
    return {
        ticker: f"skewness {value:.2f} is beyond ±{limit:g}" for ticker, value in skew.items() if abs(value) > limit
    }


def stale(returns: pd.DataFrame) -> dict[str, str]:
    """A price that stops moving would read as a regime of its own."""
    unchanged = returns.to_numpy() == 0
    so_far = np.cumsum(unchanged, axis=0)
    longest = (so_far - np.maximum.accumulate(np.where(unchanged, 0, so_far))).max(axis=0)
    return {
        ticker: f"stale: unchanged on {share:.0%} of days, and up to {run} in a row"
        for ticker, share, run in zip(returns.columns, unchanged.mean(axis=0), longest, strict=True)
        if share > MOST_UNCHANGED or run > LONGEST_STALE_RUN
    }


def twins(returns: pd.DataFrame) -> dict[str, str]:
    """A second share class would count one company's news twice."""
    return {twin: f"near duplicate of {kept} (correlation {r:.3f})" for kept, twin, r in near_duplicates(returns)}
