"""Telling a bad price from a real jump, by the evidence in the prices. docs/reference/prices.md states the rules."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

SPLIT_SIZED = "split-sized jump"
REVERTING = "spike that reverts"
_THREE_FOR_TWO = "That is the ratio of a 3-for-2 split, and the week after is calm."
_VOLATILE_TWO_FOR_ONE = "That is the ratio of a 2-for-1 split, though the week after is volatile."

# Sizes are absolute log returns. "Usual" is the mean size of the series' returns over the BASELINE before.
MIN_SPIKE = np.log(1.25)
MIN_JUMP = np.log(1.45)  # just under 3-for-2, the smallest common split
ANY_RATIO = np.log(2.7)  # from here on split ratios lie too close together to rule one out
NEVER_REAL = np.log(50)
BASELINE = 60
WEEK = 5
MIN_USUAL_SIZES = 8
SPLIT_TOLERANCE = 6.0  # in usual sizes
MAX_SPLIT_ERROR = 0.10  # as a log ratio
SPIKE_TOLERANCE = 4.0  # in usual sizes, for the two days together
MAX_SPIKE_REMAINDER = 0.2  # as a share of the move
MAX_SMALL_SPLIT_ERROR = 0.025
CALM, FAIRLY_CALM, TURBULENT = 0.6, 1.5, 3.0  # the median size in the week after, in usual sizes
UNSETTLED, VOLATILE = 1.6, 2.2  # the mean size in that week, in usual sizes
PEERS = 5
PEER_ROWS = 250
PEER_SHARE = 0.25

Values = NDArray[np.float64]


def jump_flags(prices: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """Find the jumps and spikes that are likely faults in the data, and not moves of the market.

    A move is judged on the rows before it, on its peers' moves that day, and on the five rows after it. On the last
    row nothing is known of what follows, so only a factor of about 2, or of 2.7 or more, is flagged, and as a jump.

    Parameters
    ----------
    prices
        Dates × tickers, or one series. Missing, infinite and non-positive prices are stepped over.

    Returns
    -------
    A row per flag, by ticker and then date: `ticker`, `date` (of the first price after the move), `kind` and `detail`.
    The kind is "split-sized jump" or "spike that reverts". A spike spoils the next return too, which has no row.
    """
    prices = pd.DataFrame(prices)
    found = list(likely_faults(prices.to_numpy(dtype=float, na_value=np.nan)))
    columns, rows, kinds, details = map(list, zip(*found, strict=True)) if found else ([], [], [], [])
    return pd.DataFrame(
        {"ticker": prices.columns[columns], "date": prices.index[rows], "kind": kinds, "detail": details}
    ).astype({"kind": str, "detail": str})


def may_be_news(flags: pd.DataFrame) -> pd.Series:
    """Tell which `jump_flags` rest on a split's ratio alone. In prices adjusted for splits most are real news."""
    return flags["detail"].str.endswith((_THREE_FOR_TWO, _VOLATILE_TWO_FOR_ONE))


def likely_faults(prices: Values) -> Iterator[tuple[int, int, str, str]]:
    """Yield the column, row, kind and detail of each likely fault in an array of prices, rows × series."""
    for column in range(prices.shape[1]):
        for row, kind, detail in _faults(prices, column):
            yield column, row, kind, detail


def _faults(prices: Values, column: int) -> Iterator[tuple[int, str, str]]:
    """Yield the row, kind and detail of each likely fault in one column."""
    series = np.ascontiguousarray(prices[:, column])
    rows = np.flatnonzero((series > 0) & (series < np.inf))
    returns = np.diff(np.log(series[rows]))  # returns[k] runs from rows[k] to rows[k + 1]
    sizes = np.abs(returns)
    reversal = -1
    last_real = -np.inf
    for k in np.flatnonzero(sizes >= MIN_SPIKE).tolist():
        if k == reversal:
            continue
        remainder = abs(returns[k] + returns[k + 1]) if k + 1 < len(returns) else np.inf
        reverts = remainder <= MAX_SPIKE_REMAINDER * sizes[k]
        if sizes[k] >= NEVER_REAL:
            reason = "No market moves so far."
        elif k - last_real <= WEEK:  # a stock in turmoil makes one huge move after another
            reason = None
        else:
            reason = _evidence(prices, column, rows, returns, k, remainder if reverts else np.inf)
        if reason is None:
            last_real = k
        elif reverts:
            reversal = k + 1
            yield rows[k + 1], REVERTING, f"The price moves {np.expm1(returns[k]):+.0%} and comes straight back."
        else:
            yield rows[k + 1], SPLIT_SIZED, f"The price moves {np.expm1(returns[k]):+.0%} in one step. {reason}"


def _evidence(
    prices: Values, column: int, rows: NDArray[np.intp], returns: Values, k: int, remainder: float
) -> str | None:
    """Say why `returns[k]` looks like a fault, or None if it looks real. `remainder` is what the next day leaves."""
    move = returns[k]
    size = abs(returns[k])
    baseline = np.abs(returns[max(k - BASELINE, 0) : max(k, BASELINE // 3)])
    baseline = baseline[baseline < MIN_SPIKE]
    usual = max(baseline.mean() if len(baseline) else 0.0, 1e-3)
    undone = remainder <= SPIKE_TOLERANCE * usual
    if size < MIN_USUAL_SIZES * usual or not (undone or size >= MIN_JUMP):
        return None
    if _peers_move(prices, column, rows[k], rows[k + 1]) / move >= PEER_SHARE:
        return None
    if undone:
        return "It is undone the next day."
    # News brings volatility, and a corporate action does not. NaN, for a week that is not over, fails every test.
    week_after = np.abs(returns[k + 1 : k + 1 + WEEK])
    volatility_after = np.median(week_after) / usual if len(week_after) == WEEK else np.nan
    if volatility_after > TURBULENT:
        return None
    if size >= ANY_RATIO:
        return "That is more like a split or a change of unit than news."
    if (error := abs(size - np.log(2))) <= min(SPLIT_TOLERANCE * usual, MAX_SPLIT_ERROR):
        mean_after = week_after.mean() / usual if len(week_after) == WEEK else np.nan
        is_volatile = mean_after >= (UNSETTLED if error >= usual else VOLATILE)
        comes_back = (np.abs(returns[k + 1 : k + 1 + WEEK] + move) <= MAX_SPIKE_REMAINDER * size).any()
        return _VOLATILE_TWO_FOR_ONE if is_volatile and not comes_back else "That is the ratio of a 2-for-1 split."
    # Real falls of a third are common, so any other ratio needs the week after to bear it out.
    if abs(size - np.log(1.5)) <= MAX_SMALL_SPLIT_ERROR and volatility_after <= FAIRLY_CALM:
        return _THREE_FOR_TWO
    if volatility_after <= CALM:
        return "The week after is calm, as after a spin-off and unlike after news."
    return None


def _peers_move(prices: Values, column: int, before: int, after: int) -> float:
    """Compute the median log return, from row `before` to `after`, of the series most correlated with `column` so far.

    The correlation is that of the returns' signs, which an earlier fault shared by two series hardly affects.
    It is 0 where fewer than three other series have both prices.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        moves = np.log(prices[after] / prices[before])
        steps = np.diff(prices[max(before - PEER_ROWS, 0) : before + 1], axis=0)
    moves[column] = np.nan
    others = np.flatnonzero(np.isfinite(moves))
    if len(others) < 3:
        return 0.0
    signs = (steps > 0).astype(np.float32) - (steps < 0)
    agreement = (signs[:, column] @ signs)[others]
    return float(np.median(moves[others[np.argsort(-agreement, kind="stable")[:PEERS]]]))
