"""An AR model for each series, whose innovations the significance test searches.

One pooled model understates the long-run variance of a more persistent series, which gives false alarms. That variance
depends on the persistence, the sum of the AR coefficients. So each series has its own sum, and the rest is pooled.
"""

import numpy as np

from slcore.arrays import Float32s, Floats
from slcore.detection.compiled import kernel
from slcore.detection.lag_products import lag_products
from slcore.detection.spells import Rows, centre
from slcore.detection.statistic import Panel

_MIN_VARIANCE = 0.05  # as a share of the semivariance, for a series that has steps and hardly any noise
# 1.5 would make the expected long-run variance, which goes as 1/(1 − persistence)², right. The score answers to the
# largest variances among the series and not to their mean, and in simulations it takes twice that to hold the level.
_CAUTION = 3.0
_MIN_MEAN_REVERSION = 0.1  # 1 − persistence, as a divisor


def innovations(panel: Panel) -> Float32s:
    """The T × N AR innovations, centred and of unit variance. A shift in mean is still a shift in them."""
    products, rows, semivariance, variance_inflation = lag_products(panel.prefix, *panel.spells, len(panel.noise.phi))
    filters = np.column_stack([np.ones(panel.series), -_coefficients(products, rows, semivariance, variance_inflation)])
    variance = np.einsum("ni,nij,nj->n", filters, products, filters) / np.maximum(rows, 1)
    variance = np.where(rows > 2 * filters.shape[1], np.maximum(variance, _MIN_VARIANCE * semivariance), semivariance)
    white = _filtered(panel.prefix, *panel.spells, np.ascontiguousarray(filters.T / np.sqrt(variance)))
    centre(white)
    return white


def _coefficients(products: Floats, rows: Floats, semivariance: Floats, variance_inflation: Floats) -> Floats:
    """N × p AR coefficients: pooled least squares, with the first adjusted to give each series' own persistence."""
    order = products.shape[1] - 1
    products = products / semivariance[:, None, None] + 1e-6 * np.eye(order + 1)
    inverse = np.linalg.inv(products[:, 1:, 1:])
    own = np.einsum("nij,nj->ni", inverse, products[:, 1:, 0])
    enough = rows > 4 * order
    if not enough.any():
        return np.zeros_like(own)
    resid_variance = (products[:, 0, 0] - (own * products[:, 1:, 0]).sum(axis=1)) / np.maximum(rows - order, 1)
    # The median inflation is used: under skewed noise a series' own is correlated with its estimate, which biases φ.
    inflation = np.median(variance_inflation[enough])
    std_error = np.sqrt(np.maximum(resid_variance * inverse.sum(axis=(1, 2)) * inflation, 1e-6))
    persistence = np.clip(own.sum(axis=1), -2 * order, 1)
    # Correcting the small-sample bias of OLS stretches the estimates, and so their errors. With errors that were too
    # small, the prior would take chance for differences between the series, and each would be filtered wrongly.
    stretch = 1 + 3 * order / np.maximum(rows, 1)
    persistence = stretch * persistence + order / np.maximum(rows, 1)
    std_error *= stretch
    persistence[~enough], std_error[~enough] = np.median(persistence[enough]), 10  # too few rows: use the prior
    phi = np.tile(np.average(own[enough], axis=0, weights=rows[enough]), (len(own), 1))
    mean, variance = posterior_moments(persistence, std_error, np.maximum(rows, 1))
    # Too weak a filter raises false alarms, and too strong a one does not. So an uncertain persistence is raised.
    cautious = mean + _CAUTION * variance / np.maximum(1 - mean, _MIN_MEAN_REVERSION)
    phi[:, 0] += np.minimum(cautious, 1) - phi.sum(axis=1)
    return phi


def posterior_moments(estimates: Floats, errors: Floats, df: Floats) -> tuple[Floats, Floats]:
    """Empirical Bayes means and variances, from N `estimates` whose standard `errors` have `df` degrees of freedom.

    The prior is the nonparametric maximum-likelihood one (Kiefer and Wolfowitz's), fitted on a grid. Similar series get
    one value and a few outlying ones keep theirs, which a normal prior would not allow.
    """
    grid = np.linspace(estimates.min(), estimates.max(), 100)
    errors = np.maximum(errors, grid[1] - grid[0])
    squares = ((estimates[:, None] - grid) / errors[:, None]) ** 2
    likelihood = np.exp(-(df[:, None] + 1) / 2 * np.log1p(squares / df[:, None]))  # Student's t
    prior = np.ones(len(grid))
    for _ in range(100):  # EM
        prior *= (1 / np.einsum("ng,g->n", likelihood, prior)) @ likelihood / len(estimates)
    posterior = likelihood * prior
    posterior /= posterior.sum(axis=1, keepdims=True)
    means = posterior @ grid
    return means, np.maximum(posterior @ grid**2 - means**2, 0)


@kernel()
def _filtered(prefix: Floats, epoch: Rows, until: Rows, filters: Floats) -> Float32s:
    """`filters` has a row per lag. A spell's first value stands in for those before it, so that levels carry over."""
    series = prefix.shape[1]
    out = np.empty((len(epoch), series), np.float32)
    lagged = np.zeros(filters.shape)
    total = np.empty(series)
    for t in range(len(epoch)):
        for lag in range(len(filters) - 1, -1, -1):
            carried = lag > 0 and t > 0
            earlier, before, now = lagged[max(lag - 1, 0)], until[epoch[max(t - 1, 0)]], lagged[lag]
            for n in range(series):
                value = prefix[t + 1, n] - prefix[t, n]
                now[n] = earlier[n] if carried & (before[n] > 0) else value
        total[:] = 0
        for lag in range(len(filters)):
            for n in range(series):
                total[n] += filters[lag, n] * lagged[lag, n]
        ends = until[epoch[t]]
        for n in range(series):
            out[t, n] = total[n] if ends[n] else np.nan
    return out
