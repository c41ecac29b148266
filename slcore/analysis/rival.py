"""Another method's change-points, to set beside a result's."""

from dataclasses import replace
from datetime import date

from slcore.analysis.result import Result, result_of
from slcore.detection.methods import METHODS
from slcore.errors import SlcoreError
from slcore.phrases import counted


def rival(result: Result) -> tuple[list[date], str]:
    """As many change-points by the method that the settings compare with, and a line about them."""
    question, method = result.question, result.settings.rival
    if method is None or "rival" not in question.options:
        return [], ""
    entry, prepared = METHODS[method], question.prepared
    settings = replace(result.settings.at(count=len(result.days)), method=method, refine=False)
    needs_fewer = not entry.ragged and prepared.listed.min() < len(prepared.tickers)
    if needs_fewer:
        incomplete = prepared.tickers[prepared.returns.isna().any()]
        settings = replace(settings, exclude=(*prepared.left_out, *incomplete))
    try:
        days = result_of(result.fit, settings).days
    except SlcoreError as error:
        return [], f"No comparison. {error}"
    only = ", which takes only the stocks with a complete history" if needs_fewer else ""
    cautions = f"{entry.caution} {question.caveat(method)}".strip()
    return days, f"Dotted purple lines: {counted(len(days), 'change-point')} by {entry.label}{only}. {cautions}"
