"""Each event's abnormal returns, by least squares on simple returns, as in MacKinlay (1997).

The model y = Xb + e is fitted on the estimation window, and the abnormal return on a later day t is y[t] − x[t]'b.
y is the stock's return, less RF under a factor model and less the market's under `market-adjusted`.
"""

from dataclasses import dataclass, fields

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from slcore.arrays import Floats, Ints
from slcore.detection.parallel import parallel_map
from slcore.errors import SlcoreError
from slcore.event_studies.design import FACTORS, Design

MAX_CELLS = 60_000_000
_CELLS_PER_BATCH = 100_000


@dataclass(frozen=True)
class AbnormalReturns:
    """E events, each with L days of estimation, W days of event window and K coefficients. Returns are fractions.

    Attributes
    ----------
    stock, day0_row : (E,)
        The event's place in the panel.
    actual, event : (E, W)
        The stock's return, and its abnormal return. NaN on a day that has none.
    leverage : (E, K, W)
        C⁻¹x[t], where CC' = X'X. The squared length of its sum over some days is the variance, in units of σ²,
        that the error in b adds to their CAR.
    used : (E, L)
        True on the days that were fitted.
    nobs, skipped, positive : (E,)
        The number of those days, of days with a return that were skipped, and of positive residuals.
    standardised_residuals : (E, L)
        Centred and of unit length, so that the product of two events' is their correlation. Zero where not used.
    resid_std : (E,)
        σ = √(e'e / (nobs − K)), or NaN if the model cannot be fitted.
    ranks : (E, L + W)
        The ranks of the residuals of both windows together, less their mean. Zero where not used.
    """

    stock: Ints
    day0_row: Ints
    actual: Floats
    event: Floats
    leverage: Floats
    used: np.ndarray
    nobs: Ints
    skipped: Ints
    positive: Ints
    standardised_residuals: Floats
    resid_std: Floats
    ranks: np.ndarray

    def __len__(self) -> int:
        return len(self.day0_row)

    @property
    def df_resid(self) -> Ints:
        return self.nobs - self.leverage.shape[1]

    def take(self, chosen: np.ndarray) -> "AbnormalReturns":
        """The events at which the mask `chosen` is true."""
        return self if chosen.all() else AbnormalReturns(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def car_std_error(self, days: slice) -> Floats:
        """Of each event's CAR over n columns of the event window: σ √(n + s'(X'X)⁻¹s), where s = Σ x[t]."""
        ones = np.ones(self.event.shape[1])[days]
        return self.resid_std * np.sqrt(len(ones) + ((self.leverage[:, :, days] @ ones) ** 2).sum(axis=1))


def fit_models(
    returns: Floats, regressors: Floats, stock: Ints, day0_row: Ints, design: Design, skipped: np.ndarray
) -> AbnormalReturns:
    """Fit a model for each event, given by its `stock` and `day0_row` in `returns` (N stocks × T rows).

    `regressors` is T × (nothing, the market, or the factors and then RF). `skipped` is N × T, and true on the
    returns not to fit on.
    """
    length, width = design.estimation, len(design.event_days)
    if len(stock) * (length + width * (2 + regressors.shape[1])) > MAX_CELLS:
        raise SlcoreError(f"{len(stock):,} events are too many for windows this long. Shorten them, or split the list.")
    if (beyond := day0_row.max() + design.after + 1 - returns.shape[1]) > 0:
        returns = np.pad(returns, ((0, 0), (0, beyond)), constant_values=np.nan)
        regressors = np.pad(regressors, ((0, beyond), (0, 0)), constant_values=np.nan)
    exog, benchmark = np.vstack([np.ones(len(regressors)), regressors.T]), np.zeros(len(regressors))
    if design.model == "market-adjusted":
        exog, benchmark = exog[:0], regressors[:, 0]
    elif design.model in FACTORS:
        exog, benchmark = exog[:-1], regressors[:, -1]
    benchmark = np.where(np.isnan(exog).any(axis=0), np.nan, benchmark)[None]
    exog, terms = np.nan_to_num(exog), np.arange(len(exog))

    def fit_batch(batch: Ints) -> dict[str, np.ndarray]:
        stocks = stock[batch]
        event_start, estimation_start = day0_row[batch] - design.before, day0_row[batch] + design.estimation_days[0]
        actual = _windows(returns, stocks, event_start, width)
        return {"actual": actual} | _least_squares(
            _windows(returns, stocks, estimation_start, length) - _windows(benchmark, 0, estimation_start, length),
            _windows(exog, terms, estimation_start[:, None], length),
            actual - _windows(benchmark, 0, event_start, width),
            _windows(exog, terms, event_start[:, None], width),
            _windows(skipped, stocks, estimation_start, length),
        )

    # Events that run off the start of the data are slower to gather, so they go together.
    order = np.argsort(day0_row + design.estimation_days[0] >= 0, kind="stable")
    size = _CELLS_PER_BATCH // (length + width) + 1
    batches = np.split(order, range(size, len(order), size))
    arrays: dict[str, np.ndarray] = {}
    for batch, fitted in zip(batches, parallel_map(fit_batch, batches), strict=True):
        arrays = arrays or {name: np.empty((len(stock), *own.shape[1:]), own.dtype) for name, own in fitted.items()}
        for name, own in fitted.items():
            arrays[name][batch] = own
    return AbnormalReturns(stock, day0_row, **arrays)


def _windows(values: np.ndarray, series: Ints | int, starts: Ints, length: int) -> np.ndarray:
    """`length` days of each series from its start. Days before the data repeat the first, which has no return."""
    if starts.min() >= 0:
        return sliding_window_view(values, length, axis=1)[series, starts]
    return values[np.expand_dims(series, -1), (starts[..., None] + np.arange(length)).clip(0)]


def _least_squares(y: Floats, x: Floats, y_event: Floats, x_event: Floats, skip: np.ndarray) -> dict[str, np.ndarray]:
    """The fitted fields of `AbnormalReturns`. `y` and `skip` are E × L and `x` is E × K × L. Overwrites `y` and `x`."""
    missing = np.isnan(y)
    unused = missing | skip
    y[unused] = 0
    incomplete = np.flatnonzero(unused.any(axis=1))
    x[incomplete] *= ~unused[incomplete, None]
    gram = np.einsum("eil,ejl->eij", x, x)
    singular = np.linalg.det(gram) <= 1e-12 * np.diagonal(gram, axis1=1, axis2=2).prod(axis=1)
    gram[singular] = np.eye(x.shape[1])
    root = np.linalg.inv(np.linalg.cholesky(gram))
    coefficients = (root @ (x @ y[:, :, None])).transpose(0, 2, 1) @ root
    residuals, event = y - (coefficients @ x)[:, 0], y_event - (coefficients @ x_event)[:, 0]
    nobs = y.shape[1] - np.count_nonzero(unused, axis=1)
    df_resid, positive = nobs - x.shape[1], np.count_nonzero(residuals > 0, axis=1)
    resid_std = np.sqrt(np.einsum("el,el->e", residuals, residuals) / df_resid.clip(1))
    resid_std[singular | (resid_std < 1e-12) | (df_resid < 3)] = np.nan
    ranks = _centred_ranks(residuals, event, unused, nobs)
    if not x.shape[1]:  # with an intercept they are centred already
        residuals -= ~unused * (residuals.sum(axis=1) / nobs.clip(1))[:, None]
    residuals *= 1 / np.sqrt(np.einsum("el,el->e", residuals, residuals)).clip(1e-150)[:, None]
    return {
        "event": event,
        "leverage": root @ x_event,
        "used": ~unused,
        "nobs": nobs,
        "skipped": np.count_nonzero(skip & ~missing, axis=1),
        "positive": positive,
        "standardised_residuals": residuals,
        "resid_std": resid_std,
        "ranks": ranks,
    }


def _centred_ranks(residuals: Floats, event: Floats, unused: np.ndarray, nobs: Ints) -> np.ndarray:
    """Centred ranks along each row, with ties averaged.

    Sorting is several times quicker than `argsort`, so each value carries its column in its last bits. With
    `scipy.stats.rankdata`, a study of 30,000 events takes 60% longer.
    """
    values = np.concatenate([residuals, event], axis=1)
    rows, width = values.shape
    unranked = np.concatenate([unused, np.isnan(event)], axis=1)
    values[unranked] = np.finfo(float).max
    keys, spare = values.view(np.int64), 2 ** width.bit_length() - 1
    keys &= ~spare
    keys |= np.arange(width)
    values.sort(axis=1)
    order = (keys & spare) + width * np.arange(rows)[:, None]
    keys &= ~spare
    count = (nobs + np.count_nonzero(~np.isnan(event), axis=1)).astype(np.float32)[:, None]
    places = np.arange(width, dtype=np.float32) - (count - 1) / 2
    for row in np.flatnonzero(((values[:, 1:] == values[:, :-1]) & (places[:, 1:] < count / 2)).any(axis=1)):
        line = values[row]
        places[row] = (line.searchsorted(line) + line.searchsorted(line, "right") - count[row]) / 2
    ranks = np.empty_like(places)
    ranks.reshape(-1)[order] = places
    ranks[unranked] = 0
    return ranks
