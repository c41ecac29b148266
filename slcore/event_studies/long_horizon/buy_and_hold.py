"""Buy-and-hold abnormal returns, BHAR = Π(1 + R[t]) − Π(1 + R_benchmark[t]), against a reference or a control."""

from dataclasses import dataclass

import numpy as np

from slcore.arrays import Floats
from slcore.event_studies.long_horizon.history import History

_BLOCK = 128  # rows of purchase that share one matrix product


@dataclass(frozen=True)
class Reference:
    """What 1 grows to in the reference portfolio.

    `growth[d, k]` is its value k rows after it was bought on the d-th of the sorted `bought_rows`.
    """

    bought_rows: np.ndarray
    growth: Floats

    def value(self, bought_row: np.ndarray, held: np.ndarray) -> Floats:
        """Look up the value of E purchases after `held` rows, which broadcasts to E × K."""
        return self.growth[self.bought_rows.searchsorted(bought_row)[:, None], held]


def stock_reference(history: History, bought_row: np.ndarray, length: int) -> Reference:
    """Buy equal amounts of every stock that trades on the row of purchase, and hold them for `length` rows.

    Nothing is rebalanced. A delisted stock's last value is spread over the others in proportion to theirs, so that
    a row's gross return is Σ shares · closing price / Σ shares · opening price, over the stocks still listed.
    """
    rows = np.unique(bought_row)
    growth = np.ones((len(rows), length + 1))
    for block in np.unique(rows // _BLOCK):
        places = np.flatnonzero(rows // _BLOCK == block)
        own = rows[places]
        shares = np.divide(1, history.prices[own], out=np.zeros_like(history.prices[own]), where=history.traded[own])
        span = slice(own[0] + 1, own[-1] + length + 1)
        opening = shares @ history.opening[span].T
        gross = np.divide(shares @ history.closing[span].T, opening, out=np.ones_like(opening), where=opening > 0)
        columns = (own - own[0])[:, None] + np.arange(length)
        growth[places, 1:] = np.take_along_axis(gross, columns, axis=1).cumprod(axis=1)
    return Reference(rows, growth)


def index_reference(levels: Floats, bought_row: np.ndarray, length: int) -> Reference:
    """Hold an index, whose `levels` on the T rows are NaN before its first and after its last."""
    rows = np.unique(bought_row)
    return Reference(rows, levels[rows[:, None] + np.arange(length + 1)] / levels[rows, None])


def held_value(
    history: History, reference: Reference, stock: np.ndarray, bought_row: np.ndarray, held: np.ndarray
) -> Floats:
    """Value 1 put in each of E stocks after `held` rows (E × K). Once delisted, it earns the reference's return."""
    listed = _rows_listed(history, stock, bought_row, held)
    afterwards = _growth(reference.value(bought_row, listed), reference.value(bought_row, held))
    return _own_value(history, stock, bought_row, listed) * afterwards


def against_reference(
    history: History, reference: Reference, stock: np.ndarray, bought_row: np.ndarray, held: np.ndarray
) -> Floats:
    """Compute each event's BHAR against the reference after each of K numbers of rows `held` (E × K)."""
    return held_value(history, reference, stock, bought_row, held) - reference.value(bought_row, held)


def member_returns(history: History, reference: Reference) -> Floats:
    """Compute the whole horizon's BHAR of every stock in each reference portfolio (D × N), sorted with NaN last."""
    rows = reference.bought_rows[:, None]
    length = reference.growth.shape[1] - 1
    listed = (history.last_row - rows).clip(0, length)
    own = _growth(history.prices[rows[:, 0]], history.prices[rows[:, 0] + length])
    final = reference.growth[:, -1:]
    bhar = own * _growth(np.take_along_axis(reference.growth, listed, axis=1), final) - final
    return np.sort(np.where(history.traded[rows[:, 0]], bhar, np.nan), axis=1)


def against_control(
    history: History,
    reference: Reference,
    stock: np.ndarray,
    control: np.ndarray,
    bought_row: np.ndarray,
    held: np.ndarray,
) -> Floats:
    """Compute each event's BHAR against its `control` (E × K), or NaN where that is −1.

    A delisted stock earns its control's return afterwards, and a delisted control the reference's.
    """
    listed = _rows_listed(history, stock, bought_row, held)
    benchmark = held_value(history, reference, control, bought_row, held)
    afterwards = _growth(held_value(history, reference, control, bought_row, listed), benchmark)
    bhar = _own_value(history, stock, bought_row, listed) * afterwards - benchmark
    return np.where(control[:, None] >= 0, bhar, np.nan)


def _growth(start: Floats, end: Floats) -> Floats:
    """Divide a later value by an earlier one. What was already worth nothing does not change."""
    return np.divide(end, start, out=np.ones_like(start), where=start != 0)


def _rows_listed(history: History, stock: np.ndarray, bought_row: np.ndarray, held: np.ndarray) -> np.ndarray:
    return np.minimum(held, (history.last_row[stock] - bought_row).clip(0)[:, None])


def _own_value(history: History, stock: np.ndarray, bought_row: np.ndarray, held: np.ndarray) -> Floats:
    later = history.prices[bought_row[:, None] + held, stock[:, None]]
    return _growth(np.broadcast_to(history.prices[bought_row, stock][:, None], later.shape), later)
