"""Dependence over time, through statsmodels, which is imported on first use because it loads slowly."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from slcore.arrays import Floats
from slcore.detection.noise import Noise
from slcore.detection.spells import centre

LAGS = 20
MAX_VARIANCE_RATIO = 1.25  # of the data's long-run variance to the model's, or the reverse
_MIN_ROWS_TO_FIT = 12  # rows


@dataclass(frozen=True)
class Correlogram:
    """ACF and PACF with a row per lag and a column per ticker, beside the ACF of the detector's AR `model`.

    `band` is the half-width of a 95% band for white noise. `residual_autocorrelation` has, for each series that the
    pooled model does not fit, the lag-1 autocorrelation of its residuals, largest first.
    """

    acf: pd.DataFrame
    pacf: pd.DataFrame
    model: Floats
    band: float
    residual_autocorrelation: pd.Series

    @property
    def variance_ratio(self) -> float:
        """The data's long-run variance over the model's. Each is 1 + 2 Σ (1 − k/(L + 1)) ρₖ over the L lags shown."""
        bartlett = 1 - np.arange(1, len(self.model) + 1) / (len(self.model) + 1)
        return float((1 + 2 * bartlett @ self.acf.mean(axis=1)) / (1 + 2 * bartlett @ self.model))

    @property
    def fits(self) -> bool:
        fits_on_average = 1 / MAX_VARIANCE_RATIO <= self.variance_ratio <= MAX_VARIANCE_RATIO
        return fits_on_average and self.residual_autocorrelation.empty


def centred(panel: pd.DataFrame) -> Floats:
    """Return a panel of dates × tickers as an array, less the mean of each unbroken run of a series' values."""
    values = np.array(panel, float, order="C")
    centre(values)
    return values


def _residual_autocorrelation(values: Floats, noise: Noise, tickers: pd.Index) -> pd.Series:
    """Find the residuals' lag-1 autocorrelations that are large, and significant at 5% by Bonferroni's rule."""
    residuals = np.nan_to_num(noise.whiten(values))
    products = residuals[1:] * residuals[:-1]
    rho = products.sum(axis=0) / (residuals**2).sum(axis=0)
    # This standard error allows for clustered volatility.
    significant = np.abs(products.sum(axis=0)) > -ndtri(0.025 / len(tickers)) * np.linalg.norm(products, axis=0)
    material = (1 + np.abs(rho)) > MAX_VARIANCE_RATIO * (1 - np.abs(rho))
    return pd.Series(rho, tickers)[significant & material].sort_values(key=np.abs, ascending=False)


def correlogram(panel: pd.DataFrame, noise: Noise) -> Correlogram:
    """Compute each stock's ACF and PACF in a panel of dates × tickers, beside those of the `noise` fitted to it.

    Only pairs of rows with no gap between them count.
    """
    from statsmodels.tsa.stattools import levinson_durbin

    lags = min(LAGS, len(panel) // 3)
    values = centred(panel)
    residual_autocorrelation = _residual_autocorrelation(values, noise, panel.columns)
    unbroken = ~np.isnan(values)
    values = np.nan_to_num(values)
    rows = unbroken.sum(axis=0)
    products = []
    for lag in range(lags + 1):
        products.append(np.einsum("ij,ij,ij->j", values[lag:], values[: len(values) - lag], unbroken))
        unbroken = unbroken[1:] & unbroken[:-1]
    acf = (products / products[0]).T
    partial = np.array([levinson_durbin(row, lags, isacov=True)[2] for row in acf])
    index = pd.RangeIndex(1, lags + 1, name="lag")
    return Correlogram(
        pd.DataFrame(acf.T[1:], index, panel.columns),
        pd.DataFrame(partial.T[1:], index, panel.columns),
        1 - noise.variogram(lags + 1)[1:],
        1.96 / np.sqrt(np.median(rows)),
        residual_autocorrelation,
    )


def fit_ar1(series: Floats) -> dict[str, float]:
    """Estimate φ by OLS and by MLE, with the p-values of Ljung-Box on the OLS residuals and of the ADF test.

    A series with gaps is fitted on its longest spell.
    """
    from statsmodels.stats.diagnostic import acorr_ljungbox
    from statsmodels.tsa.ar_model import AutoReg
    from statsmodels.tsa.arima.model import ARIMA
    from statsmodels.tsa.stattools import adfuller

    gaps = np.flatnonzero(np.isnan(np.r_[np.nan, series, np.nan]))
    longest = np.diff(gaps).argmax()
    if len(gaps) > 2 and np.diff(gaps)[longest] <= _MIN_ROWS_TO_FIT:
        return dict.fromkeys(("phi_ols", "phi_mle", "ljung_box_p", "adf_p"), np.nan)
    series = series[gaps[longest] : gaps[longest + 1] - 1]
    scaled = (series - series.mean()) / series.std()
    lags = max(min(10, len(series) // 5), 2)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the optimiser's remarks; the two estimates check each other
        ols = AutoReg(scaled, 1).fit()
        mle = ARIMA(scaled, order=(1, 0, 0), trend="n").fit(method="innovations_mle", cov_type="none")
        return {
            "phi_ols": float(ols.params[1]),
            "phi_mle": float(mle.params[0]),
            "ljung_box_p": float(acorr_ljungbox(ols.resid, [lags], model_df=1)["lb_pvalue"].iloc[0]),
            "adf_p": float(adfuller(scaled, maxlag=lags, autolag=None)[1]),
        }


def ar1_is_enough(fits: pd.DataFrame) -> bool:
    """Whether at 5% Ljung-Box rejects at most a fifth of the stocks, and ADF finds four fifths stationary.

    `fits` has a row of `fit_ar1` for each stock.
    """
    fits = fits.dropna()
    return bool((fits["ljung_box_p"] < 0.05).mean() <= 0.2 and (fits["adf_p"] < 0.05).mean() >= 0.8)
