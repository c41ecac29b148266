"""Tests of whether the mean of n buy-and-hold abnormal returns is zero."""

import zlib

import numpy as np
import scipy

from slcore.arrays import Floats
from slcore.event_studies.long_horizon.history import History

DRAWS = 999
_CELLS = 1_000_000  # drawn at once


def variance_inflation(
    history: History, stock: np.ndarray, control: np.ndarray | None, bought_row: np.ndarray, length: int
) -> float:
    """Measure the variance of the events' mean BHAR, as a multiple of what independent events would give.

    With e[i, t] an event's return on a row of its horizon, less its `control`'s or else the average stock's, this is
    Σₜ (Σᵢ e)² / Σₜ Σᵢ e². It counts related stocks, a firm's overlapping events and a control that serves twice.
    """
    totals = np.zeros(len(history.rows))
    squares = 0.0
    for events in np.array_split(np.arange(len(stock)), 1 + len(stock) * length // _CELLS):
        rows = bought_row[events, None] + np.arange(1, length + 1)
        abnormal = history.relative_returns[rows, stock[events, None]]
        if control is not None:
            abnormal -= history.relative_returns[rows, control[events, None]]
            abnormal *= history.listed[rows, stock[events, None]]
        totals += np.bincount(rows.ravel(), abnormal.ravel(), len(totals))
        squares += (abnormal**2).sum()
    return float(totals @ totals / squares) if squares else np.nan


def t_statistic(bhar: Floats, correct_skewness: bool, inflation: float = 1.0) -> Floats:
    """Compute t along the last axis. It is NaN for values that do not vary.

    With S = mean / sd, t is √n S. Hall's (1992) correction for skewness γ makes it √n (S + γS²/3 + γ²S³/27 + γ/6n).
    A variance `inflation` V is a mean correlation r̄ = (V − 1) / (n − 1), which multiplies S by √((1 − r̄) / V).
    """
    size = bhar.shape[-1]
    mean = bhar.mean(axis=-1)
    centred = bhar - mean[..., None]
    squares = centred**2
    deviation = np.sqrt(squares.sum(axis=-1) / (size - 1))
    deviation = np.where(deviation > 1e-12, deviation, np.nan)
    ratio = mean / deviation
    skew = (squares * centred).mean(axis=-1) / deviation**3 if correct_skewness else 0.0
    ratio = ratio * np.sqrt(max(1 - (inflation - 1) / (size - 1), 0) / inflation)
    return np.sqrt(size) * (ratio + skew * ratio**2 / 3 + skew**2 * ratio**3 / 27 + skew / (6 * size))


def student_p_value(t: float, size: int) -> float:
    """Give the two-sided p-value of t from Student's distribution."""
    return float(2 * scipy.stats.t.sf(abs(t), size - 1))


def empirical_p_value(t: float, members: Floats, purchase: np.ndarray) -> float:
    """Rank a skewness-adjusted t among those of `DRAWS` pseudo-portfolios, and double the smaller tail.

    Each replaces every event by a random stock of its own reference portfolio (Lyon, Barber and Tsai 1999). They
    hold the rare, very large winners that a sample usually lacks, which no correction from the sample allows for.
    `members` has a row of BHARs for each date of purchase, with any NaN last, and `purchase` is each event's row.
    """
    purchase = np.sort(purchase)  # so that the order of the list does not matter
    sizes = (~np.isnan(members)).sum(axis=1)[purchase]
    starts = purchase * members.shape[1]
    # A study repeats exactly. One seed for all would give every study the same error in its critical values.
    rng = np.random.default_rng(zlib.crc32(members[purchase, 0].round(6).tobytes()))
    drawn = []
    for draws in np.array_split(np.arange(DRAWS), min(1 + DRAWS * len(purchase) // _CELLS, DRAWS)):
        places = (rng.random((len(draws), len(purchase))) * sizes).astype(int)
        drawn.append(t_statistic(members.take(starts + places), correct_skewness=True))
    pseudo = np.concatenate(drawn)
    tail = min((pseudo <= t).sum(), (pseudo >= t).sum())
    return min(float(2 * (tail + 1) / (DRAWS + 1)), 1.0)
