"""Adjusting raw prices for splits and dividends by the file's other columns, and removing CRSP's minus signs."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from slcore.phrases import counted
from slcore.readers.model import Log, listing, option_name
from slcore.readers.returns import without_codes
from slcore.readers.words import Role

ROLES = (Role.DIVISOR, Role.MULTIPLIER, Role.FACTOR, Role.RETURN)
"""In the order of use. Returns come last, so that they correct whatever the factors missed."""
_ROUNDING = 1e-4
"""A return and a price's move that differ by less than this agree."""
_MIN_SPLIT_STEP = 0.18
"""A step in the log of a factor that is large enough to show in the price, beside a day's ordinary move."""
_UNITS: tuple[Callable[[np.ndarray], np.ndarray], ...] = (np.log1p, lambda r: np.log1p(r / 100), lambda r: r)


def adjust(
    prices: pd.DataFrame, field: str, adjusters: dict[Role, tuple[str, pd.DataFrame]], as_is: bool, log: Log
) -> pd.DataFrame:
    """Return the prices (dates × series) without the jumps that splits and dividends cause.

    `adjusters` has the name and the panel of each column that may adjust the column `field`. The last price stays as it
    is, and earlier ones are rescaled. With `as_is` nothing changes, and a warning says what would have.
    """
    values = prices.to_numpy(copy=True)
    used = []
    for role in filter(adjusters.__contains__, ROLES):
        name, frame = adjusters[role]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            if role is Role.RETURN:
                fits = _adjust_by_returns(values, without_codes(frame, Log()).to_numpy())
            elif role is Role.FACTOR:
                fits = _adjust_by_factor(values, frame)
            else:
                factors = frame.where(frame > 0).ffill().bfill().fillna(1).to_numpy()
                power = -1 if role is Role.DIVISOR else 1
                values *= factors**power
                fits = True
        if fits:
            used.append(name)
        elif role is Role.RETURN:
            log.warnings.append(f"{name!r} does not match the moves of {field!r}, and was not used to adjust it.")
    changed = list(prices.columns[(np.abs(values - prices.to_numpy()) > 0).any(axis=0)])
    if not changed:
        if used:
            log.notes.append(f"{listing(used)} showed no split or dividend to adjust for.")
    elif as_is:
        log.warnings.append(
            f"{field!r} was read as it stands, though {listing(used)} would adjust {listing(changed)}. "
            f"To adjust for splits and dividends, leave out the option {option_name('column')}."
        )
    else:
        log.warnings.append(f"Adjusted {field!r} of {listing(changed)} for splits or dividends, using {listing(used)}.")
    return prices if as_is or not changed else pd.DataFrame(values, prices.index, prices.columns)


def unsigned(prices: pd.DataFrame, signed: bool, coded: bool, log: Log) -> pd.DataFrame:
    """Remove from the prices (dates × series) the minus by which CRSP marks a midpoint of bid and ask.

    `signed` says that the column has CRSP's name. Under another name, a price that changes its sign and hardly its size
    is taken for a midpoint only if the series are `coded` by number, as CRSP's are.
    """
    values = prices.to_numpy()
    count = int((values < 0).sum())
    if count and not signed:
        flips = values[1:] * values[:-1] < 0
        steps = np.abs(np.log(-values[1:][flips] / values[:-1][flips]))
        midpoints = len(steps) > 1 and (steps < 0.15).mean() >= 0.8
        signed = midpoints and coded
        if midpoints and not coded:
            log.warnings.append("Some prices change only their sign. If a minus marks CRSP's midpoints, remove it.")
    if count and signed:
        log.warnings.append(f"Took the minus off {counted(count, 'price')}, where it marks a midpoint of bid and ask.")
    return prices.abs().where(prices != 0) if signed else prices


def _adjust_by_returns(prices: np.ndarray, returns: np.ndarray) -> bool:
    """Rescale `prices` in place to agree with `returns`, and say whether they fit as fractions, percent or logs."""

    def gaps(column: int, unit: Callable[[np.ndarray], np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return a series' priced rows, its log moves, and by how much the reported returns exceed those moves."""
        rows = np.flatnonzero(prices[:, column] > 0)
        growth = unit(returns[:, column])
        known = np.isfinite(growth)
        moves = np.diff(np.log(prices[rows, column]))
        reported = np.diff(np.cumsum(np.where(known, growth, 0))[rows])
        return rows, moves, np.where(known[rows[1:]], reported - moves, np.nan)

    columns = np.flatnonzero(~np.isnan(returns).all(axis=0)).tolist()
    if not columns:
        return False
    sampled_columns = columns[:: max(len(columns) // 200, 1)]
    error_by_unit = {}
    for unit in _UNITS:
        sample = [gaps(column, unit)[1:] for column in sampled_columns]
        moves, steps = np.abs(np.concatenate(sample, axis=1))
        moved = (moves > 0) & ~np.isnan(steps)
        if moved.any() and np.median(steps[moved]) < 0.1 * np.median(moves[moved]):
            error_by_unit[unit] = np.minimum(steps[moved], 0.005).mean()
    if not error_by_unit:
        return False
    best_unit = min(error_by_unit, key=error_by_unit.__getitem__)
    for column in columns:
        rows, _, steps = gaps(column, best_unit)
        prices[rows[:-1], column] *= _backward_factors(np.where(np.abs(steps) > _ROUNDING, steps, 0))
    return True


def _adjust_by_factor(prices: np.ndarray, factors: pd.DataFrame) -> bool:
    """Rescale `prices` in place by a column of factors, and say whether that changed anything.

    The factor may be cumulative or per event, may divide or multiply, and may be applied already.
    """
    logs = np.log(factors.where(factors > 0))
    active = logs.fillna(0).to_numpy() != 0
    cumulative = (active[1:] & active[:-1]).sum() * 2 > active.sum()
    steps = (logs.ffill().diff() if cumulative else logs).fillna(0).to_numpy()[1:]
    moves = np.diff(np.log(pd.DataFrame(prices).ffill().to_numpy()), axis=0)
    if (np.abs(steps) > _MIN_SPLIT_STEP).any():

        def remaining_jump(steps: np.ndarray) -> float:
            """Measure how much these steps would enlarge the price's moves on split days. A good fit is negative."""
            return float(np.nansum((np.abs(moves + steps) - np.abs(moves))[np.abs(steps) > _MIN_SPLIT_STEP]))

        # Some give a split on the day before it takes effect.
        later = np.vstack([np.zeros_like(steps[:1]), steps[:-1]])
        steps = min((sign * own for sign in (0, 1, -1) for own in (steps, later)), key=remaining_jump)
    else:  # Dividends only ever raise the later prices against the earlier.
        steps = steps * (np.sign(np.sign(steps).sum()) if cumulative else 0)
    prices[:-1] *= _backward_factors(steps)
    return bool(steps.any())


def _backward_factors(steps: np.ndarray) -> np.ndarray:
    """Compute exp(−Σ later steps) for each price but the last. Multiplying by it adds `steps[t]` to log return t."""
    return np.exp(-np.cumsum(steps[::-1], axis=0)[::-1])
