"""Each series' own AR noise, taken out before a test.

One pooled model understates how far the means of a more persistent series wander, and the test then alarms.
What counts is a series' persistence, the sum of its AR coefficients. So that is its own, and the rest is pooled.
"""

import numpy as np

from slcore.detection.compiled import Float32s, Floats, kernel
from slcore.detection.lag_products import lag_products
from slcore.detection.spells import Rows, centre
from slcore.detection.statistic import Panel

_LEAST_VARIANCE = 0.05  # of half the mean squared difference, for a series that is all steps


def innovations(panel: Panel) -> Float32s:
    """The panel as centred white noise of unit variance, in which a shift in mean is still a shift."""
    products, rows, roughness, clustering = lag_products(panel.prefix, *panel.spells, len(panel.noise.phi))
    filters = np.column_stack([np.ones(panel.series), -_coefficients(products, rows, roughness, clustering)])
    variance = np.einsum("ni,nij,nj->n", filters, products, filters) / np.maximum(rows, 1)
    variance = np.where(rows > 2 * filters.shape[1], np.maximum(variance, _LEAST_VARIANCE * roughness), roughness)
    white = _filtered(panel.prefix, *panel.spells, np.ascontiguousarray(filters.T / np.sqrt(variance)))
    centre(white)
    return white


def _coefficients(products: Floats, rows: Floats, roughness: Floats, clustering: Floats) -> Floats:
    """A row of AR coefficients per series, from least squares."""
    order = products.shape[1] - 1
    products = products / roughness[:, None, None] + 1e-6 * np.eye(order + 1)
    inverse = np.linalg.inv(products[:, 1:, 1:])
    own = np.einsum("nij,nj->ni", inverse, products[:, 1:, 0])
    enough = rows > 4 * order
    if not enough.any():
        return np.zeros_like(own)
    unexplained = (products[:, 0, 0] - (own * products[:, 1:, 0]).sum(axis=1)) / np.maximum(rows - order, 1)
    # A series' own clustering goes with its estimate if the noise is skewed, and would bias the pooled value.
    error = np.sqrt(np.maximum(unexplained * inverse.sum(axis=(1, 2)) * np.median(clustering[enough]), 1e-6))
    persistence = np.clip(own.sum(axis=1), -2 * order, 1)
    persistence += order * (1 + 3 * persistence) / np.maximum(rows, 1)  # least squares falls short by about this
    persistence[~enough], error[~enough] = np.median(persistence[enough]), 10  # these are given the others' value
    phi = np.tile(np.average(own[enough], axis=0, weights=rows[enough]), (len(own), 1))
    phi[:, 0] += np.minimum(shrunk(persistence, error), 1) - phi.sum(axis=1)
    return phi


def shrunk(estimates: Floats, errors: Floats) -> Floats:
    """Posterior means under the prior that fits the estimates best (Kiefer and Wolfowitz's).

    Series that are alike come to share one value. A few unlike ones keep theirs, which a normal prior would not allow.
    """
    grid = np.linspace(estimates.min(), estimates.max(), 100)
    errors = np.maximum(errors, grid[1] - grid[0])
    likelihood = np.exp(-0.5 * ((estimates[:, None] - grid) / errors[:, None]) ** 2)
    prior = np.ones(len(grid))
    for _ in range(100):  # EM
        prior *= (1 / np.einsum("ng,g->n", likelihood, prior)) @ likelihood / len(estimates)
    posterior = likelihood * prior
    return posterior @ grid / posterior.sum(axis=1)


@kernel()
def _filtered(prefix: Floats, epoch: Rows, until: Rows, filters: Floats) -> Float32s:
    """`filters` has a row per lag. A spell's first value stands in for those before it, so that levels carry over."""
    out = np.empty((len(epoch), prefix.shape[1]), np.float32)
    since = np.zeros(prefix.shape[1], np.int64)
    for t in range(len(epoch)):
        for n in range(prefix.shape[1]):
            if until[epoch[t], n]:
                total = 0.0
                for lag in range(len(filters)):
                    row = max(t - lag, since[n])
                    total += filters[lag, n] * (prefix[row + 1, n] - prefix[row, n])
                out[t, n] = total
            else:
                out[t, n], since[n] = np.nan, t + 1
    return out
