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
_MAX_VARIANCE_RATIO = 1.25  # of the data's long-run variance to the model's, or the reverse
_MAX_NAMED = 8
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
        fits_on_average = 1 / _MAX_VARIANCE_RATIO <= self.variance_ratio <= _MAX_VARIANCE_RATIO
        return fits_on_average and self.residual_autocorrelation.empty

    @property
    def finding(self) -> str:
        lags, ratio = len(self.model), self.variance_ratio
        return f"Over {lags} rows, means vary {ratio:.2f} times as much as the AR model expects."

    @property
    def verdict(self) -> str:
        fact = self.finding.removesuffix(".")
        if self.fits:
            return f"{fact}, so the model is adequate and one c is fair to short and long windows."
        if self.variance_ratio > _MAX_VARIANCE_RATIO:
            overall = f"{fact}, so long windows score too high and c must be raised. A higher AR order may help."
        elif self.variance_ratio < 1 / _MAX_VARIANCE_RATIO:
            overall = (
                f"{fact}, so long windows score too low and any c favours short shocks. A higher AR order may help."
            )
        else:
            overall = f"{fact}, which is adequate on average."
        if (failed := self.residual_autocorrelation).empty:
            return overall
        named = ", ".join(f"{ticker} ({rho:+.2f})" for ticker, rho in failed.iloc[:_MAX_NAMED].items())
        more = f" and {len(failed) - _MAX_NAMED} more" if len(failed) > _MAX_NAMED else ""
        return (
            f"{overall} The one model fails {len(failed)} of {self.acf.shape[1]} stocks, leaving autocorrelation "
            f"in {named}{more}. At a fixed c, those above 0 show changes too readily, and those below too seldom."
        )


def centred(panel: pd.DataFrame) -> Floats:
    """A panel of dates × tickers as an array, less the mean of each unbroken run of a series' values."""
    values = np.array(panel, float, order="C")
    centre(values)
    return values


def _residual_autocorrelation(values: Floats, noise: Noise, tickers: pd.Index) -> pd.Series:
    """The residuals' lag-1 autocorrelations that are large, and significant at 5% with Bonferroni's correction."""
    residuals = np.nan_to_num(noise.whiten(values))
    products = residuals[1:] * residuals[:-1]
    rho = products.sum(axis=0) / (residuals**2).sum(axis=0)
    # This standard error allows for clustered volatility.
    significant = np.abs(products.sum(axis=0)) > -ndtri(0.025 / len(tickers)) * np.linalg.norm(products, axis=0)
    material = (1 + np.abs(rho)) > _MAX_VARIANCE_RATIO * (1 - np.abs(rho))
    return pd.Series(rho, tickers)[significant & material].sort_values(key=np.abs, ascending=False)


def correlogram(panel: pd.DataFrame, noise: Noise) -> Correlogram:
    """Of a panel of dates × tickers and the `noise` fitted to it. Only pairs of rows with no gap between them count."""
    from statsmodels.tsa.stattools import levinson_durbin

    lags = min(LAGS, len(panel) // 3)
    values = centred(panel)
    residual_autocorrelation = _residual_autocorrelation(values, noise, panel.columns)
    unbroken, values = ~np.isnan(values), np.nan_to_num(values)
    rows, products = unbroken.sum(axis=0), []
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
    """φ by OLS and by MLE; p-values of Ljung-Box on the OLS residuals, and of the ADF test.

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


def ar1_finding(fits: pd.DataFrame) -> str:
    """The figures of `fits`, which has a row of `fit_ar1` for each stock, in words."""
    fits = fits.dropna()
    return (
        f"Median φ is {fits['phi_ols'].median():.3f} by OLS and {fits['phi_mle'].median():.3f} by MLE. Of "
        f"{len(fits)} stocks, ADF finds {(fits['adf_p'] < 0.05).sum()} stationary, and Ljung-Box finds "
        f"dependence beyond AR(1) in {(fits['ljung_box_p'] < 0.05).sum()}."
    )


def ar1_verdict(fits: pd.DataFrame) -> str:
    """The `ar1_finding`, and what it means for the threshold."""
    facts = ar1_finding(fits)
    if ar1_is_enough(fits):
        return f"{facts} AR(1) is adequate, and gives no reason to raise c."
    return f"{facts} AR(1) is only an approximation here, so c is a tuning parameter and not a significance level."
