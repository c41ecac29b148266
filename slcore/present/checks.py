"""Each check of the detector's assumptions as a person sees it: a verdict, a table and a picture."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd
import plotly.graph_objects as go

from slcore.analysis.diagnosis import Diagnosis
from slcore.diagnostics.serial import ar1_is_enough
from slcore.errors import SlcoreError
from slcore.present.figures import check_charts
from slcore.present.words import check_words
from slcore.progress import Progress, silent

NAMES = ("skewness", "normality", "correlation", "autocorrelation")


@dataclass(frozen=True)
class Check:
    """The outcome of one check. `holds` is None where a check only describes, or could not be run."""

    title: str
    verdict: str
    holds: bool | None
    table: pd.DataFrame
    plot: Callable[..., go.Figure]

    def __repr__(self) -> str:
        return f"{self.title}: {self.verdict}"


def named(diagnosis: Diagnosis, name: str, progress: Progress = silent) -> Check:
    """Run the check with one of the `NAMES`. If the panel does not allow it, its verdict says why."""
    checks: dict[str, Callable[[Diagnosis], Check]] = {
        "skewness": _skewness,
        "normality": partial(_normality, progress=progress),
        "correlation": _correlation,
        "autocorrelation": _autocorrelation,
    }
    try:
        return checks[name](diagnosis)
    except SlcoreError as error:
        return Check(name.capitalize(), str(error), None, pd.DataFrame(), go.Figure)


def ar1(diagnosis: Diagnosis, stocks: int, progress: Progress = silent) -> Check:
    """Check an even spread of this many stocks with AR(1) fits, and with Ljung-Box and ADF tests."""
    fits = diagnosis.ar1_fits(stocks, progress)
    return Check(
        title="AR(1) fit, Ljung-Box and ADF",
        verdict=_verdict(diagnosis, check_words.ar1(fits)),
        holds=ar1_is_enough(fits),
        table=fits,
        plot=partial(check_charts.ar1, fits, diagnosis.noise.phi[0]),
    )


def _verdict(diagnosis: Diagnosis, wording: check_words.Wording) -> str:
    """Give advice on the threshold only if the question's threshold rests on the assumption."""
    if diagnosis.bears_on_threshold:
        return wording.verdict
    return f"{wording.finding} This question does not rest on it."


def _skewness(diagnosis: Diagnosis) -> Check:
    measured = diagnosis.skewness()
    return Check(
        title="Skewness",
        verdict=_verdict(diagnosis, check_words.skewness(measured)),
        holds=None,
        table=measured.values.rename_axis("ticker").reset_index(name="skewness"),
        plot=partial(check_charts.skewness, measured),
    )


def _normality(diagnosis: Diagnosis, progress: Progress) -> Check:
    measured = diagnosis.normality(progress)
    return Check(
        title="Normality (Mardia)",
        verdict=_verdict(diagnosis, check_words.normality(measured)),
        holds=measured.normal,
        table=measured.tests.reset_index(),
        plot=partial(check_charts.normality, measured),
    )


def _correlation(diagnosis: Diagnosis) -> Check:
    measured = diagnosis.correlation()
    return Check(
        title="Correlation between series",
        verdict=_verdict(diagnosis, check_words.correlation(measured)),
        holds=measured.independent,
        table=pd.Series(measured.pairs).describe().rename_axis("measure").reset_index(name="correlation"),
        plot=partial(check_charts.correlation, measured),
    )


def _autocorrelation(diagnosis: Diagnosis) -> Check:
    measured = diagnosis.autocorrelation()
    return Check(
        title="Autocorrelation",
        verdict=_verdict(diagnosis, check_words.autocorrelation(measured)),
        holds=measured.fits,
        table=measured.acf,
        plot=partial(check_charts.correlogram, measured, partial=False),
    )
