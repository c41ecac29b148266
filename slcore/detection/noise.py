"""Stationary autoregressive noise: its estimation, and the variance of a window's contrast."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from slcore.arrays import Floats, Ints
from slcore.detection.compiled import kernel
from slcore.errors import SlcoreError, SlcoreWarning

_MAX_ROOT = 0.99


@dataclass(frozen=True)
class Noise:
    """AR(p) noise with coefficients `phi` and a marginal variance of 1."""

    phi: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.phi or not np.isfinite(self.phi).all() or _largest_root(self.phi) >= 1:
            shown = self.phi[0] if len(self.phi) == 1 else self.phi
            raise SlcoreError(
                f"phi = {shown} is not stationary noise. Give |phi| < 1 (for AR(p), roots inside the unit "
                "circle). If the data are price levels, take returns first."
            )

    def variogram(self, lags: int) -> Floats:
        """1 − autocorrelation at lags 0 to `lags` − 1."""
        order = len(self.phi)
        if order == 1:
            phi, k = self.phi[0], np.arange(lags)
            return -np.expm1(k * np.log(phi)) if phi > 0 else 1 - phi**k
        yule_walker = np.eye(order + 1)
        for lag in range(1, order + 1):
            for j, phi in enumerate(self.phi, 1):
                yule_walker[lag, abs(lag - j)] -= phi
        rho = list(np.linalg.solve(yule_walker, np.eye(order + 1)[0]))
        while len(rho) < lags:
            rho.append(sum(phi * rho[-j] for j, phi in enumerate(self.phi, 1)))
        return 1 - np.array(rho[:lags])

    @property
    def innovation_variance(self) -> float:
        """The variance of the one-step forecast error, 1 − Σ φⱼ ρⱼ, where ρ is the autocorrelation."""
        return float(1 - np.dot(self.phi, 1 - self.variogram(len(self.phi) + 1)[1:]))

    def block_sums(self, rows: int) -> Floats:
        """Sums of the n × n covariance matrix for n = 0 to `rows`, up to a constant per cell.

        A contrast sums to zero, so the constant drops out of `contrast_variance`. Removing the
        covariance at the longest lag keeps the sums small even as phi nears 1.
        """
        variogram = self.variogram(rows)
        covariance = variogram[-1] - variogram
        return np.concatenate(([0.0], np.cumsum(2 * np.cumsum(covariance) - covariance[0])))

    def whiten(self, panel: Floats) -> Floats:
        """The innovations x[t] − Σ φⱼ x[t − j] of a centred T × N panel. NaN stays, and a lag before a spell is 0."""
        residuals, unbroken = panel.copy(), ~np.isnan(panel)
        for lag, phi in enumerate(self.phi, 1):
            unbroken = unbroken[1:] & unbroken[:-1]
            np.subtract(residuals[lag:], phi * panel[:-lag], out=residuals[lag:], where=unbroken)
        return residuals

    def colour(self, innovations: Floats) -> Floats:
        """Undo `whiten`, in place."""
        _autoregress(innovations, np.array(self.phi))
        return innovations

    def simulate(self, rows: int, series: int, rng: np.random.Generator) -> Floats:
        """A stationary Gaussian panel of this noise, rows × series."""
        decay = max(_largest_root(self.phi), 0.1)
        burn_in = min(int(np.log(1e-6) / np.log(decay)) + len(self.phi), 5000)
        innovations = rng.standard_normal((rows + burn_in, series))
        innovations *= np.sqrt(self.innovation_variance)
        return self.colour(innovations)[burn_in:]


def _largest_root(phi: Sequence[float]) -> float:
    return abs(phi[0]) if len(phi) == 1 else float(np.abs(np.roots([1, *(-p for p in phi)])).max())


@kernel()
def _autoregress(x: Floats, phi: Floats) -> None:
    unbroken = np.empty(x.shape[1], np.bool_)
    for t in range(1, len(x)):
        now = x[t]
        unbroken[:] = True
        for lag in range(1, min(t, len(phi)) + 1):
            past, weight = x[t - lag], phi[lag - 1]
            for n in range(len(now)):
                unbroken[n] &= not np.isnan(past[n])
                now[n] += weight * past[n] if unbroken[n] else 0.0


@kernel(inline="always")
def contrast_variance(sums: Floats, left: int, right: int) -> float:
    """Variance of (mean of `right` rows − mean of the `left` rows before them): a in equation 3."""
    across = sums[left + right] - sums[left] - sums[right]
    return sums[left] / (left * left) + sums[right] / (right * right) - across / (left * right)


@kernel()
def contrast_variances(sums: Floats, left: Ints, right: Ints) -> Floats:
    """`contrast_variance` for each pair of lengths. `sums` is from `Noise.block_sums`."""
    return np.array([contrast_variance(sums, left[n], right[n]) for n in range(len(left))])


@kernel()
def _squared_differences(x: Floats, lags: int) -> tuple[Floats, Floats]:
    """Per lag and series, the sum of squared differences within spells, and their number."""
    totals, counts = np.zeros((lags + 1, x.shape[1])), np.zeros((lags + 1, x.shape[1]))
    run = np.zeros(x.shape[1])  # rows of the spell so far
    for t in range(len(x)):
        now = x[t]
        for n in range(len(now)):
            run[n] = 0 if np.isnan(now[n]) else run[n] + 1
        for lag in range(1, min(t, lags) + 1):
            past, total, count = x[t - lag], totals[lag], counts[lag]
            for n in range(len(now)):
                square, within = (now[n] - past[n]) ** 2, run[n] > lag
                total[n] += square if within else 0.0
                count[n] += 1.0 if within else 0.0
    return totals, counts


def _need_rows(rows: int, order: int) -> None:
    if rows < 2 * order + 2:
        raise SlcoreError(f"Too few rows ({rows}) to fit AR({order}) noise. Lower the order or add rows.")


def estimate(panel: Floats, order: int, known: Noise | None) -> tuple[Noise, Floats]:
    """Pooled AR coefficients, unless they are `known`, and the N marginal variances of a T × N panel.

    They come from lagged differences, which changes in the mean barely affect. With D(k) half the mean squared lag-k
    difference, the Yule-Walker equations become D(k+1) − D(k) = Σ φⱼ (D|k+1−j| − D|k−j|).
    """
    order = len(known.phi) if known else order
    _need_rows(len(panel), order)
    totals, counts = _squared_differences(panel, order + 1)
    by_series = totals / (2 * np.maximum(counts, 1))
    if not (np.isfinite(by_series).all() and by_series[1].all()):
        raise SlcoreError("The values are too large or too small to square. Rescale the data.")
    noise = known
    if noise is None:
        if not counts[-1].any():
            raise SlcoreError(f"No series has the {order + 2} values in a row that AR({order}) noise needs. Give phi.")
        d = np.average(by_series / by_series[1], axis=1, weights=counts[-1])
        k, j = 1 + np.indices((order, order))
        noise = _stationary(np.linalg.lstsq(d[abs(k + 1 - j)] - d[abs(k - j)], np.diff(d)[1:])[0])
    return noise, by_series[1] / noise.variogram(2)[1]


def least_squares(centred: Floats, order: int) -> Noise:
    """One AR(`order`) fit by ordinary least squares, pooled over all series and within their spells."""
    rows = len(centred)
    _need_rows(rows, order)
    lagged = [centred[order - lag : rows - lag] for lag in range(order + 1)]
    if np.isnan(centred.sum()):
        complete = np.logical_and.reduce([~np.isnan(each) for each in lagged])
        lagged = [np.where(complete, each, 0) for each in lagged]
    products = np.array([[np.einsum("ij,ij", a, b) for b in lagged] for a in lagged])
    return _stationary(np.linalg.lstsq(products[1:, 1:], products[1:, 0])[0])


def _stationary(phi: Floats) -> Noise:
    root = _largest_root(list(phi))
    if root > _MAX_ROOT:
        warnings.warn(
            "The noise looks non-stationary, so its estimated autocorrelation was capped at "
            f"{_MAX_ROOT}. If these are price levels, take returns first; otherwise pass phi and variance.",
            SlcoreWarning,
            stacklevel=2,
        )
        phi = phi * (_MAX_ROOT / root) ** np.arange(1, len(phi) + 1)
    return Noise(tuple(map(float, phi)))
