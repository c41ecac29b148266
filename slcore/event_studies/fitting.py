"""Each event's abnormal returns, by least squares on simple returns (MacKinlay's set-up)."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from slcore.detection.compiled import Floats, Ints
from slcore.detection.parallel import parallel_map
from slcore.errors import SlcoreError
from slcore.event_studies.observed import Observed
from slcore.event_studies.returns import FACTORS, Design

MOST_CELLS = 60_000_000
_CELLS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Abnormal:
    """Arrays with a row per event. `actual` and `event` cover the event window."""

    stock: Ints
    zero: Ints
    actual: Floats
    event: Floats
    leverage: Floats
    """Regressors × days, scaled so that a sum's squared length is the variance that estimation adds to it."""
    used: np.ndarray
    """The days of the estimation window that were fitted."""
    length: Ints
    pattern: Floats
    """Their residuals, centred and of unit length, so that a product of two is a correlation."""
    positive: Ints
    deviation: Floats
    set_aside: Ints
    ranks: np.ndarray
    """Of the residuals of both windows together, less their mean. Zero on days that were not used."""

    def __len__(self) -> int:
        return len(self.zero)

    @property
    def freedom(self) -> Ints:
        return self.length - self.leverage.shape[1]

    def take(self, chosen: np.ndarray) -> "Abnormal":
        return self if chosen.all() else Abnormal(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def error(self, days: slice) -> Floats:
        """The standard error of each event's sum over these columns, with the forecast error."""
        ones = np.ones(self.event.shape[1])[days]
        return self.deviation * np.sqrt(len(ones) + ((self.leverage[:, :, days] @ ones) ** 2).sum(axis=1))


def fit(observed: Observed, explaining: Floats, stock: Ints, zero: Ints, design: Design, aside: np.ndarray) -> Abnormal:
    """`explaining` is days × (nothing, the market, or the factors and RF). `aside` marks returns not to fit on.

    An event that cannot be fitted has a deviation of NaN.
    """
    length, width = design.estimation, len(design.event_days)
    if len(zero) * (length + width * (2 + explaining.shape[1])) > MOST_CELLS:
        raise SlcoreError(f"{len(zero):,} events are too many for windows this long. Shorten them, or split the list.")
    regressors, benchmark = np.vstack([np.ones(len(explaining)), explaining.T]), np.zeros(len(explaining))
    if design.model == "market-adjusted":
        regressors, benchmark = regressors[:0], explaining[:, 0]
    elif design.model in FACTORS:
        regressors, benchmark = regressors[:-1], explaining[:, -1]
    benchmark = np.where(np.isnan(regressors).any(axis=0), np.nan, benchmark)
    regressors, values = np.nan_to_num(regressors), observed.stocks.values

    def some(part: Ints) -> tuple[np.ndarray, ...]:
        stocks, opening, starts = stock[part], zero[part] - design.before, zero[part] + design.fitted_days[0]
        each = np.arange(len(regressors))
        actual, past = _runs(values, stocks, opening, width), _runs(values, stocks, starts, length)
        event = actual - _runs(benchmark[None], 0, opening, width)
        past -= _runs(benchmark[None], 0, starts, length)
        x, x_event = _runs(regressors, each, starts[:, None], length), _runs(regressors, each, opening[:, None], width)
        return actual, *_regress(past, event, x, x_event, _runs(aside, stocks, starts, length))

    step = _CELLS_AT_ONCE // (length + width) + 1
    # Events that run off the start of the data are slower to gather, so they go together.
    order = np.argsort(zero + design.fitted_days[0] >= 0, kind="stable")
    parts = np.split(order, range(step, len(order), step))
    whole: list[np.ndarray] = []
    for part, arrays in zip(parts, parallel_map(some, parts), strict=True):
        whole = whole or [np.empty((len(zero), *array.shape[1:]), array.dtype) for array in arrays]
        for into, array in zip(whole, arrays, strict=True):
            into[part] = array
    return Abnormal(stock, zero, *whole)


def _runs(values: np.ndarray, series: Ints | int, starts: Ints, length: int) -> np.ndarray:
    """`length` days of each series from its start. The first day, which has no return, stands for those before."""
    if starts.min() >= 0:
        return sliding_window_view(values, length, axis=1)[series, starts]
    return values[np.expand_dims(series, -1), (starts[..., None] + np.arange(length)).clip(0)]


def _regress(past: Floats, event: Floats, x: Floats, x_event: Floats, odd: np.ndarray) -> tuple[np.ndarray, ...]:
    """The fields of `Abnormal` from `event` on. Returns are events × days; regressors have a middle axis."""
    unused = np.isnan(past) | odd
    past[unused] = 0
    holed = np.flatnonzero(unused.any(axis=1))
    x[holed] *= ~unused[holed, None]
    gram = np.vecdot(x[:, :, None], x[:, None])
    singular = np.linalg.det(gram) <= 1e-12 * np.diagonal(gram, axis1=1, axis2=2).prod(axis=1)
    gram[singular] = np.eye(x.shape[1])
    root = np.linalg.inv(np.linalg.cholesky(gram))
    coefficients = np.vecmat(np.matvec(root, np.vecdot(x, past[:, None])), root)
    past -= np.vecmat(coefficients, x)
    event -= np.vecmat(coefficients, x_event)
    length = past.shape[1] - np.count_nonzero(unused, axis=1)
    freedom, positive = length - x.shape[1], np.count_nonzero(past > 0, axis=1)
    deviation = np.sqrt(np.vecdot(past, past) / freedom.clip(1))
    deviation[singular | (deviation < 1e-12) | (freedom < 3)] = np.nan
    ranks = _ranks(past, event, unused, length)
    if not x.shape[1]:  # with an intercept they are centred already
        past -= ~unused * (past.sum(axis=1) / length.clip(1))[:, None]
    past *= 1 / np.sqrt(np.vecdot(past, past)).clip(1e-150)[:, None]
    return event, root @ x_event, ~unused, length, past, positive, deviation, np.count_nonzero(odd, axis=1), ranks


def _ranks(past: Floats, event: Floats, unused: np.ndarray, length: Ints) -> np.ndarray:
    """Centred ranks along each row, with ties averaged.

    Sorting is several times quicker than `argsort`, so each value carries its column in its last bits.
    """
    values = np.concatenate([past, event], axis=1)
    rows, width = values.shape
    values[:, : past.shape[1]][unused] = np.finfo(float).max
    keys, spare = values.view(np.int64), 2 ** width.bit_length() - 1
    keys &= ~spare
    keys |= np.arange(width)
    values.sort(axis=1)
    order = (keys & spare) + width * np.arange(rows)[:, None]
    keys &= ~spare
    count = (length + event.shape[1]).astype(np.float32)[:, None]
    places = np.arange(width, dtype=np.float32) - (count - 1) / 2
    for row in np.flatnonzero(((values[:, 1:] == values[:, :-1]) & (places[:, 1:] < count / 2)).any(axis=1)):
        line = values[row]
        places[row] = (line.searchsorted(line) + line.searchsorted(line, "right") - count[row]) / 2
    ranks = np.empty_like(places)
    ranks.reshape(-1)[order] = places
    ranks[:, : past.shape[1]][unused] = 0
    return ranks
