"""The report: a page that stands alone, then each event, then an appendix. Also a notebook's summary of a result."""

import base64
from dataclasses import replace
from datetime import date
from typing import Any

from slcore.analysis import selection, tables
from slcore.analysis.result import Result
from slcore.analysis.settings import dumps
from slcore.analysis.study import Supplied
from slcore.charts.embed import pack
from slcore.detection.methods import METHODS
from slcore.export import html
from slcore.export.columns import as_text
from slcore.present import close_up, listings, marks, overview, study_report, view, words
from slcore.questions.events import Event
from slcore.version import __version__

MOST_EVENTS = 12
MOST_STOCKS = 5


def summary(result: Result) -> str:
    footnote = f"{words.left_out_note(result)} {words.significance_note(result)}"
    if words.skewed_stocks(result):
        footnote += " max_skew=None keeps the skewed stocks."
    return html.summary(*words.headline(result), listings.brief(result).drop(columns="strength"), footnote.strip())


def featured(result: Result) -> list[Event]:
    """Pick the events that the user chose; or else, of those on show, the strongest and any labelled or selected."""
    chosen = [selection.named(result, key) for key in result.settings.report_events]
    if not any(chosen):
        selected, shown = selection.selected(result), sorted(view.events(result), key=lambda event: event.rank)
        singled_out = [event for event in shown if event is selected or selection.label(result, event)]
        chosen = [*singled_out, *shown[:MOST_EVENTS]]
    numbers = {event.number for event in chosen if event}
    return [event for event in result.events if event.number in numbers]


def report(result: Result, supplied: Supplied | None = None) -> str:
    """`supplied` holds the files of the user's own event study."""
    question, settings, events = result.question, result.settings, featured(result)
    if settings.alpha is None:  # pin the threshold, so that a repeat does not depend on how it was picked
        settings = settings.at(c=result.threshold)
    if not {event.number for event in events} <= {event.number for event in view.events(result)}:
        result = view.unzoomed(result)  # or the chart would lack an event that the user chose
    saved, headline = dumps(settings), view.headline(result)
    if len(events) < len(view.events(result)):
        headline = f"{len(events)} of {headline}"
    unselected = replace(result, settings=replace(settings, event=None))
    chart = pack(overview.background(result, brief=True)) | {"marks": marks.overlay(marks.of(unselected, events))}
    chart["slide"] = {"title": settings.title or f"{question.title} {headline}", "source": view.source(result)}
    rows = listings.brief(result).iloc[[event.number - 1 for event in events]]
    has_labels = any(selection.label(result, event) for event in events)
    return html.page(
        "report.html",
        "slcore.present",
        result=result,
        title=settings.title or headline,
        question=f"{question.title} {headline}." if settings.title else question.title,
        lead="No event falls on these dates." if result.events else words.headline(result)[1],
        zoom_note=view.zoom_note(result),
        left_out_note=words.left_out_note(result),
        significance_note=words.significance_note(result),
        chart=chart,
        rows=as_text(rows.drop(columns=["stocks", "strength", *([] if has_labels else ["name"])])),
        events=[_event_section(result, event) for event in events],
        change_points=as_text(listings.change_points(result, date_ranges=False).drop(columns=["nearby", "breadth"])),
        regimes=as_text(tables.regimes(result)) if "regimes" in question.tables else None,
        studies=study_report.report_sections(result, events, supplied or Supplied()),
        diagnostics=_diagnostics(result) if "diagnostics" in question.tables else [],
        facts=_facts(result),
        saved=saved,
        saved_base64=base64.b64encode(saved.encode()).decode(),
    )


def _event_section(result: Result, event: Event) -> dict[str, Any]:
    stocks = listings.stocks(result, event).drop(columns="direction")
    return {
        "heading": f"{event.number}. {selection.title(result, event)}",
        "sentence": words.sentence(result, event),
        "details": f"{words.details(result, event)} {words.context(result, event)}",
        "caution": words.caution(event),
        "chart": close_up.packed(result, event, 222),
        "stocks": as_text(stocks.head(MOST_STOCKS), listings.formats(result)),
        "more_stocks": max(len(stocks) - MOST_STOCKS, 0),
    }


def _diagnostics(result: Result) -> list[dict[str, Any]]:
    sections = []
    for check in result.fit.diagnostics.values():
        chart = None
        if len(check.table):
            chart = pack(check.plot().update_layout(height=230), result.dataset.simulated)
            chart["slide"] = {"title": check.title, "source": words.source(result)}
        sections.append({"title": check.title, "verdict": check.verdict, "chart": chart})
    return sections


def _facts(result: Result) -> dict[str, str]:
    dataset, question, settings = result.dataset, result.question, result.settings
    first, last = question.dates[[0, -1]]
    facts = {
        "Data": f"{dataset.name}: {dataset.prices.shape[1]} series, {len(dataset.prices)} dates",
        "Fingerprint of the prices": dataset.fingerprint,
        "Analysed": f"{len(question.tickers)} series, {first:%Y-%m-%d} to {last:%Y-%m-%d}"
        + (", each while it was listed" if question.prepared.listed.nunique() > 1 else ""),
        "Recipe": settings.recipe,
        "Threshold": f"c = {result.threshold:g}" if settings.alpha is None else f"alpha = {settings.alpha:g}",
    }
    if "method" in question.options:
        facts["Method"] = METHODS[settings.method].label
    if "order" in question.options:
        model = question.noise_model
        facts["Noise"] = f"φ = {', '.join(f'{phi:.4f}' for phi in model.noise.phi)}; variance {model.variance:.5g}"
    return facts | {"Made": f"{date.today()} with slcore {__version__}"}
