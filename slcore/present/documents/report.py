"""The report: a page that stands alone, then each event, then an appendix. Also a notebook's summary of a result."""

import base64
from dataclasses import replace
from datetime import date
from typing import Any

from slcore.analysis import selection, tables
from slcore.analysis.results import ShownResult
from slcore.analysis.study import Supplied
from slcore.analysis.study_choice import StudyChoice
from slcore.detection.methods import METHODS
from slcore.present import zoom
from slcore.present.documents import html, study_report
from slcore.present.figures import close_up, marks, overview
from slcore.present.figures.embed import pack
from slcore.present.tables import listings
from slcore.present.tables.columns import as_text
from slcore.present.words import event_words, result_words
from slcore.questions.events import Event
from slcore.settings import Settings
from slcore.settings.files import dumps
from slcore.version import __version__

MOST_EVENTS = 12
MOST_STOCKS = 5


def summary(result: ShownResult) -> str:
    footnote = f"{result_words.left_out_note(result)} {result_words.significance_note(result)}"
    if result_words.skewed_stocks(result):
        footnote += " max_skew=None keeps the skewed stocks."
    return html.summary(
        *result_words.headline(result), listings.brief(result).drop(columns="strength"), footnote.strip()
    )


def featured(result: ShownResult) -> list[Event]:
    """Pick the events that the user chose; or else, of those on show, the strongest and any labelled or selected."""
    chosen = [selection.named(result, key) for key in result.view.report_events]
    if not any(chosen):
        selected, shown = selection.selected(result), sorted(zoom.events(result), key=lambda event: event.rank)
        singled_out = [event for event in shown if event is selected or selection.label(result, event)]
        chosen = [*singled_out, *shown[:MOST_EVENTS]]
    numbers = {event.number for event in chosen if event}
    return [event for event in result.events if event.number in numbers]


def report(result: ShownResult, settings: Settings, supplied: Supplied | None = None) -> str:
    """Write the report, with the `settings` that repeat it. `supplied` holds the files of the user's own study."""
    question = result.question
    events = featured(result)
    if result.asked.alpha is None:  # pin the threshold, so that a repeat does not depend on how it was picked
        settings = replace(settings, threshold=result.asked.at(c=result.threshold))
    if not {event.number for event in events} <= {event.number for event in zoom.events(result)}:
        result = zoom.unzoomed(result)  # or the chart would lack an event that the user chose
    saved, headline = dumps(settings), zoom.headline(result)
    if len(events) < len(zoom.events(result)):
        headline = f"{len(events)} of {headline}"
    unselected = result.with_view(event=None)
    chart = pack(overview.background(result, brief=True)) | {"marks": marks.overlay(marks.of(unselected, events))}
    chart["slide"] = {"title": result.view.title or f"{question.title} {headline}", "source": zoom.source(result)}
    rows = listings.brief(result).iloc[[event.number - 1 for event in events]]
    has_labels = any(selection.label(result, event) for event in events)
    return html.page(
        "report.html",
        result=result,
        title=result.view.title or headline,
        question=f"{question.title} {headline}." if result.view.title else question.title,
        lead="No event falls on these dates." if result.events else result_words.headline(result)[1],
        zoom_note=zoom.zoom_note(result),
        left_out_note=result_words.left_out_note(result),
        significance_note=result_words.significance_note(result),
        chart=chart,
        rows=as_text(rows.drop(columns=["stocks", "strength", *([] if has_labels else ["name"])])),
        events=[_event_section(result, event) for event in events],
        change_points=as_text(listings.change_points(result, date_ranges=False).drop(columns=["nearby", "breadth"])),
        regimes=as_text(tables.regimes(result)) if "regimes" in question.tables else None,
        studies=study_report.report_sections(StudyChoice(result, settings.study), events, supplied or Supplied()),
        diagnostics=_diagnostics(result) if "diagnostics" in question.tables else [],
        facts=_facts(result),
        saved=saved,
        saved_base64=base64.b64encode(saved.encode()).decode(),
    )


def _event_section(result: ShownResult, event: Event) -> dict[str, Any]:
    stocks = listings.stocks(result, event).drop(columns="direction")
    return {
        "heading": f"{event.number}. {result_words.title(result, event)}",
        "sentence": result_words.sentence(result, event),
        "details": f"{result_words.details(result, event)} {result_words.context(result, event)}",
        "caution": event_words.caution(event),
        "chart": close_up.packed(result, event, 222),
        "stocks": as_text(stocks.head(MOST_STOCKS), listings.formats(result)),
        "more_stocks": max(len(stocks) - MOST_STOCKS, 0),
    }


def _diagnostics(result: ShownResult) -> list[dict[str, Any]]:
    sections = []
    for check in result.fit.diagnostics.values():
        chart = None
        if len(check.table):
            chart = pack(check.plot().update_layout(height=230), result.dataset.simulated)
            chart["slide"] = {"title": check.title, "source": result_words.source(result)}
        sections.append({"title": check.title, "verdict": check.verdict, "chart": chart})
    return sections


def _facts(result: ShownResult) -> dict[str, str]:
    dataset, question, settings = result.dataset, result.question, result.fit.settings
    first, last = question.dates[[0, -1]]
    facts = {
        "Data": f"{dataset.name}: {dataset.prices.shape[1]} series, {len(dataset.prices)} dates",
        "Fingerprint of the prices": dataset.fingerprint,
        "Analysed": f"{len(question.tickers)} series, {first:%Y-%m-%d} to {last:%Y-%m-%d}"
        + (", each while it was listed" if question.prepared.listed.nunique() > 1 else ""),
        "Recipe": settings.recipe,
        "Threshold": f"c = {result.threshold:g}" if result.asked.alpha is None else f"alpha = {result.asked.alpha:g}",
    }
    if "method" in question.options:
        facts["Method"] = METHODS[settings.method].label
    if "order" in question.options:
        model = question.noise_model
        facts["Noise"] = f"φ = {', '.join(f'{phi:.4f}' for phi in model.noise.phi)}; variance {model.variance:.5g}"
    return facts | {"Made": f"{date.today()} with slcore {__version__}"}
