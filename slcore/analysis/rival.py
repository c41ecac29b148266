"""Another method's change-points, to set beside a result's."""

from dataclasses import replace
from datetime import date

from slcore.analysis.fitting import Fit
from slcore.analysis.results import ShownResult, result_of
from slcore.detection.methods import METHODS
from slcore.errors import SlcoreError
from slcore.phrases import counted
from slcore.settings import ThresholdSettings


def rival(result: ShownResult) -> tuple[list[date], str]:
    """Find as many change-points by the method that the view compares with, and write a line about them."""
    question = result.question
    method = result.view.rival
    if method is None or "rival" not in question.options:
        return [], ""
    entry = METHODS[method]
    prepared = question.prepared
    settings = replace(result.fit.settings, method=method)
    needs_fewer = not entry.ragged and prepared.listed.min() < len(prepared.tickers)
    if needs_fewer:
        incomplete = prepared.tickers[prepared.returns.isna().any()]
        settings = replace(settings, exclude=(*prepared.left_out, *incomplete))
    try:
        fit = result.fit if settings == result.fit.settings else Fit(result.panel, settings)
        days = result_of(fit, ThresholdSettings(count=len(result.days))).days
    except SlcoreError as error:
        return [], f"No comparison. {error}"
    only = ", which takes only the stocks with a complete history" if needs_fewer else ""
    cautions = f"{entry.caution} {question.caveat(method)}".strip()
    return days, f"Dotted purple lines: {counted(len(days), 'change-point')} by {entry.label}{only}. {cautions}"
