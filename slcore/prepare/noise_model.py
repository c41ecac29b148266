"""The one AR model that is pooled over all the stocks of a panel."""

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.caching import cached_property
from slcore.detection.noise import Noise, least_squares


class NoiseModel:
    """AR(`order`) noise, fitted by least squares to a `panel` of dates × tickers less its overall mean."""

    def __init__(self, panel: pd.DataFrame, order: int) -> None:
        self._panel, self._order = panel, order

    def _centred(self) -> Floats:
        return self._panel.to_numpy() - np.nanmean(self._panel.to_numpy())

    @cached_property
    def noise(self) -> Noise:
        return least_squares(self._centred(), self._order)

    @cached_property
    def variance(self) -> float:
        """The marginal variance: that of the innovations, over their share of it under the model."""
        innovations = self.noise.whiten(self._centred())[self._order :]
        return float(np.nanvar(innovations, ddof=self._order + 1)) / self.noise.innovation_variance

    @property
    def innovations(self) -> Floats:
        """The panel with its autocorrelation taken out, for tests that assume independent rows."""
        return self.noise.whiten((self._panel - self._panel.mean()).to_numpy())[self._order :]
