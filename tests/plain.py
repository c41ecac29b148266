"""The paper's formulas in plain SciPy, sharing no code with slcore. Slow, and meant to be read."""

import math
from fractions import Fraction

import numpy as np
from scipy.special import log_ndtr


def term(z, series, rows):
    """Equation 4 for each z."""
    n = max(series, 10)
    first = math.log(n) / n
    second = math.sqrt(math.log(rows) / math.log(math.log(rows))) / math.sqrt(n * math.log(n))
    log_p = math.log(2) + log_ndtr(-np.abs(z))
    large = np.logaddexp(math.log(first) - log_p - 2 * np.log(2 - log_p), math.log(second) - log_p / 2)
    return large + np.log1p((1 - first / 2 - 2 * second) * np.exp(-large))


def ar1_variance(left, right, phi):
    """The closed form of a, for a marginal variance of 1."""

    def block(n):
        return n * (1 + phi) / (1 - phi) - 2 * phi * (1 - phi**n) / (1 - phi) ** 2

    across = phi * (1 - phi**left) * (1 - phi**right) / (1 - phi) ** 2
    return block(left) / left**2 + block(right) / right**2 - 2 * across / (left * right)


def scales(rows):
    h, i = 1, 1
    while h + h // i <= rows:
        yield h, h // i
        h, i = math.ceil(Fraction(11, 10) * h), i + 1


class Reference:
    def __init__(self, data, phi, variance):
        data = np.asarray(data, float).reshape(len(data), -1)
        self.rows, self.series = data.shape
        self.phi, self.variance = phi, variance
        self.sums = np.vstack([np.zeros(self.series), np.nancumsum(data - np.nanmedian(data, axis=0), axis=0)])
        self.gaps = np.vstack([np.zeros(self.series, int), np.cumsum(np.isnan(data), axis=0)])
        self.ragged = self.gaps.any()

    def scores(self, s, t, u):
        """Equation 5, over the series with no gap in the window."""
        s, t, u = np.broadcast_arrays(s, t, u)
        left, right = t - s, u - t
        step = (self.sums[u] - self.sums[t]) / right[:, None] - (self.sums[t] - self.sums[s]) / left[:, None]
        z = step / np.sqrt(self.variance * ar1_variance(left, right, self.phi))[:, None]
        covers = self.gaps[u] == self.gaps[s] if self.ragged else True
        return term(z, self.series, self.rows).sum(axis=1, where=covers) - np.log(
            self.rows / 4 * (1 / left + 1 / right)
        )

    def screen(self, b, e, h, d):
        t = np.arange(b + d, e, d)
        s, u = np.maximum(t - h, b), np.minimum(t + h, e)
        scores = self.scores(s, t, u)
        best = scores.argmax()
        return scores[best], s[best], u[best]

    def maxima(self):
        return np.array([self.screen(0, self.rows, h, d)[0] for h, d in scales(self.rows)])

    def locate(self, s, u):
        return int(s + 1 + self.scores(s, np.arange(s + 1, u), u).argmax())

    def detect(self, c, b=0, e=None, first=0):
        e = self.rows if e is None else e
        for i, (h, d) in list(enumerate(scales(e - b)))[first:]:
            score, s, u = self.screen(b, e, h, d)
            if score >= c:
                position = self.locate(s, u)
                return [*self.detect(c, b, position, i), position, *self.detect(c, position, e, i)]
        return []
