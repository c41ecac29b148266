"""What the checks of the detector's assumptions found, and what that means for the threshold."""

from typing import NamedTuple

import pandas as pd

from slcore.diagnostics.cross_section import Correlation, Skewness
from slcore.diagnostics.mardia import Mardia
from slcore.diagnostics.serial import MAX_VARIANCE_RATIO, Correlogram, ar1_is_enough

_MOST_NAMED = 8


class Wording(NamedTuple):
    """A check's `finding` alone, and its `verdict`: the finding with advice on the threshold c."""

    finding: str
    verdict: str


def skewness(measured: Skewness) -> Wording:
    """Say how many stocks are skewed, and what the filter does about them."""
    limit = 0.5 if measured.limit is None else measured.limit
    skewed = (measured.values.abs() > limit).sum()
    fact = f"{skewed} of {len(measured.values)} series have a skewness beyond ±{limit:g}"
    if measured.limit is None:
        verdict = f"{fact}, and no filter is applied. One extreme value can pass a low c by itself."
    else:
        verdict = f"{fact}, and do not date the changes. That stops one extreme value from passing c by itself."
    return Wording(f"{fact}.", verdict)


def correlation(measured: Correlation) -> Wording:
    """Say how correlated the stocks are, and how many independent ones they count as."""
    if measured.independent:
        outcome = "The series are close to independent"
        advice = "This gives no reason to raise c."
    else:
        outcome = "Independence fails"
        advice = "The score counts a shared move once per series, so c must be far above the Gaussian threshold."
    finding = (
        f"{outcome}: the correlation of a pair is {measured.pairs.mean():.2f} on average, with a spread of "
        f"{measured.pairs.std():.2f}, so the {measured.series} series count as about {measured.effective:.0f} "
        "independent ones."
    )
    return Wording(finding, f"{finding} {advice}")


def normality(measured: Mardia) -> Wording:
    """Say whether Mardia's tests reject normality, and which part of the panel they used."""
    z = measured.tests.loc["Kurtosis z, finite-sample", "statistic"]
    fact = f"Normality {'is not rejected' if measured.normal else 'fails'} (kurtosis z = {z:,.1f})"
    if measured.normal:
        verdict = f"{fact}, so heavy tails should not inflate the score."
    else:
        verdict = (
            f"{fact}. Extreme rows do not follow the Gaussian model, so the paper's c near 5.5 is no 5% "
            "threshold here. Tune c by eye, or test for significance."
        )
    return Wording(f"{fact}.{measured.scope}", f"{verdict}{measured.scope}")


def autocorrelation(measured: Correlogram) -> Wording:
    """Say whether the AR model fits the panel on average, and name the stocks that it fails."""
    ratio = measured.variance_ratio
    fact = f"Over {len(measured.model)} rows, means vary {ratio:.2f} times as much as the AR model expects"
    if measured.fits:
        advice = "so the model is adequate and one c is fair to short and long windows."
    elif ratio > MAX_VARIANCE_RATIO:
        advice = "so long windows score too high and c must be raised. A higher AR order may help."
    elif ratio < 1 / MAX_VARIANCE_RATIO:
        advice = "so long windows score too low and any c favours short shocks. A higher AR order may help."
    else:
        advice = "which is adequate on average."
    verdict = f"{fact}, {advice}"
    if len(measured.residual_autocorrelation):
        verdict += f" {_poorly_fitted_series(measured)}"
    return Wording(f"{fact}.", verdict)


def _poorly_fitted_series(measured: Correlogram) -> str:
    """Name the stocks whose residuals from the pooled model are still autocorrelated."""
    failed = measured.residual_autocorrelation
    named = ", ".join(f"{ticker} ({rho:+.2f})" for ticker, rho in failed.iloc[:_MOST_NAMED].items())
    more = f" and {len(failed) - _MOST_NAMED} more" if len(failed) > _MOST_NAMED else ""
    return (
        f"The one model fails {len(failed)} of {measured.acf.shape[1]} series, leaving autocorrelation "
        f"in {named}{more}. At a fixed c, those above 0 show changes too readily, and those below too seldom."
    )


def ar1(fits: pd.DataFrame) -> Wording:
    """Say whether AR(1) is enough for the stocks. `fits` has a row of `serial.fit_ar1` for each."""
    fits = fits.dropna()
    finding = (
        f"Median φ is {fits['phi_ols'].median():.3f} by OLS and {fits['phi_mle'].median():.3f} by MLE. Of "
        f"{len(fits)} series, ADF finds {(fits['adf_p'] < 0.05).sum()} stationary, and Ljung-Box finds "
        f"dependence beyond AR(1) in {(fits['ljung_box_p'] < 0.05).sum()}."
    )
    if ar1_is_enough(fits):
        advice = "AR(1) is adequate, and gives no reason to raise c."
    else:
        advice = "AR(1) is only an approximation here, so c is a tuning parameter and not a significance level."
    return Wording(finding, f"{finding} {advice}")
