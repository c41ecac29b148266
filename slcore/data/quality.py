"""Flags on prices that look like faults in the data. Nothing here alters a price."""

from typing import Any

import numpy as np
import pandas as pd

from slcore.data.bad_prices import jump_flags as jump_flags
from slcore.data.bad_prices import likely_faults

JUMP = np.log(1.45)
"""Just under a 3-for-2 split, the smallest common one."""
SPIKE = np.log(1.25)
UNUSUAL = 8
"""A jump or spike must also be this many times the series' mean absolute return."""
SPIKE_REMAINDER = 0.2
STALE_REPEATS = 5
TWIN_CORRELATION = 0.96
TWIN_CORRELATION_BRIEF = 0.97
"""Under BRIEF shared days, when two banks in a crisis can pass the lower mark."""
BRIEF = 500
TWIN_OVERLAP = 60


def _moves(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The log returns between one usable price and the next, and the rows on which they end."""
    rows = np.flatnonzero((series > 0) & (series < np.inf))
    return rows[1:], np.diff(np.log(series[rows]))


def series_flags(series: np.ndarray) -> list[tuple[int, str, str]]:
    """The row, kind and detail of each suspect value in one series of prices."""
    return _flags(series, *_moves(series))


def _flags(series: np.ndarray, rows: np.ndarray, moves: np.ndarray) -> list[tuple[int, str, str]]:
    flags = [(int(row), "non-positive price", f"The price is {series[row]:g}.") for row in np.flatnonzero(series <= 0)]
    if len(moves):
        flags += [(int(rows[at]), kind, detail) for at, kind, detail in jumps(moves) + _stale_runs(moves)]
    return sorted(flags)


def find_flags(prices: pd.DataFrame) -> pd.DataFrame:
    """A row per flagged price or series of a dates × tickers table: `ticker`, `date`, `kind` and `detail`.

    A flag is a reason to look, not proof of a fault. docs/data.md lists the kinds.
    """
    values = np.ascontiguousarray(prices.to_numpy(dtype=float).T)
    returns = np.full(values.shape, np.nan, dtype=np.float32)
    flags: list[tuple[int, Any, str, str]] = list(likely_faults(values.T))
    for column, series in enumerate(values):
        rows, moves = _moves(series)
        returns[column, rows] = moves
        flags += [
            (column, row, "non-positive price", f"The price is {series[row]:g}.") for row in np.flatnonzero(series <= 0)
        ]
        flags += [(column, rows[at], kind, detail) for at, kind, detail in _stale_runs(moves)]
    tickers, dates = list(prices.columns), prices.index.to_numpy()
    table = [(tickers[column], dates[row], kind, detail) for column, row, kind, detail in sorted(flags)]
    table += [
        (twin, None, "near duplicate", f"Its returns have correlation {correlation:.3f} with {kept}.")
        for kept, twin, correlation in near_duplicates(pd.DataFrame(returns.T, columns=tickers, copy=False))
    ]
    frame = pd.DataFrame(table, columns=["ticker", "date", "kind", "detail"])
    return frame.astype({"date": prices.index.dtype}) if prices.index.dtype.kind == "M" else frame


def near_duplicates(returns: pd.DataFrame) -> list[tuple[str, str, float]]:
    """(kept, twin, correlation) for each series that repeats an earlier one, over the days they share."""
    if len(returns) < TWIN_OVERLAP:
        return []
    values = np.array(returns.to_numpy().T, dtype=np.float32, order="C")
    present = np.isfinite(values)
    for series, known in zip(values, present, strict=True):
        series[~known] = 0
        if known.any():
            # Clipping stops one crash, or one fault that two series share, from deciding the matter.
            centre = series[known].mean()
            reach = UNUSUAL * np.abs(series[known] - centre).mean()
            series[known] = np.clip(series[known] - centre, -reach, reach)
    pattern, _ = pd.factorize(np.array([row.tobytes() for row in np.packbits(present, axis=1)], dtype=object))
    distinct = np.unique(pattern, return_index=True)[1]  # most series share their days
    energy = (np.square(values) @ present[distinct].T.astype(np.float32))[:, pattern]
    with np.errstate(divide="ignore", invalid="ignore"):
        screen = (values @ values.T) / np.sqrt(energy * energy.T)

    pairs, twins = [], set()
    for twin in range(len(values)):
        for kept in np.flatnonzero(screen[twin, :twin] > TWIN_CORRELATION - 0.01):
            shared = present[kept] & present[twin]
            if kept in twins or shared.sum() < TWIN_OVERLAP:
                continue
            with np.errstate(divide="ignore", invalid="ignore"):
                correlation = float(np.corrcoef(values[kept, shared], values[twin, shared])[0, 1])
            if correlation >= (TWIN_CORRELATION_BRIEF if shared.sum() < BRIEF else TWIN_CORRELATION):
                pairs.append((returns.columns[kept], returns.columns[twin], correlation))
                twins.add(twin)
                break
    return pairs


def jumps(moves: np.ndarray) -> list[tuple[int, str, str]]:
    sizes = np.abs(moves)
    large = np.flatnonzero(sizes >= SPIKE)
    if not len(large):
        return []
    ordinary = sizes[sizes < SPIKE]
    usual = ordinary.mean() if len(ordinary) else 0.0
    found, way_back = [], -1
    for at in large[sizes[large] >= UNUSUAL * usual]:
        if at == way_back:
            continue
        change = f"{np.expm1(moves[at]):+.0%}"
        if at + 1 < len(moves) and abs(moves[at] + moves[at + 1]) <= SPIKE_REMAINDER * sizes[at]:
            found.append((at, "spike that reverts", f"The price moves {change} and comes straight back."))
            way_back = at + 1
        elif sizes[at] >= JUMP:
            found.append((at, "split-sized jump", f"The price moves {change} in one step."))
    return found


def _stale_runs(moves: np.ndarray) -> list[tuple[int, str, str]]:
    edges = np.flatnonzero(np.diff(moves == 0, prepend=False, append=False))
    starts, lengths = edges[::2], edges[1::2] - edges[::2]
    long = lengths >= STALE_REPEATS
    return [
        (start, "stale run", f"The previous price repeats {length} times.")
        for start, length in zip(starts[long], lengths[long], strict=True)
    ]
