"""The one AR model that is pooled over all the stocks of a panel."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from slcore.arrays import Floats
from slcore.detection.noise import Noise, least_squares


class NoiseModel(NamedTuple):
    """AR `noise`, and its marginal `variance`: that of the innovations, over their share of it under the model."""

    noise: Noise
    variance: float

    @classmethod
    def of(cls, panel: pd.DataFrame, order: int) -> Self:
        """Fit AR(`order`) noise by least squares to a `panel` of dates × tickers, less its overall mean."""
        centred = panel.to_numpy() - np.nanmean(panel.to_numpy())
        noise = least_squares(centred, order)
        innovations = noise.whiten(centred)[order:]
        return cls(noise, float(np.nanvar(innovations, ddof=order + 1)) / noise.innovation_variance)

    def innovations(self, panel: pd.DataFrame) -> Floats:
        """Take the autocorrelation out of the panel, for tests that assume independent rows."""
        return self.noise.whiten((panel - panel.mean()).to_numpy())[len(self.noise.phi) :]
