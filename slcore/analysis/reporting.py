"""What goes into the report: a page that stands alone, then each event, then an appendix."""

import base64
from datetime import date
from typing import TYPE_CHECKING, Any

from slcore.analysis import study_report
from slcore.analysis.settings import dumps
from slcore.changes.findings import Event
from slcore.charts.embed import pack
from slcore.detection.methods import METHODS
from slcore.export.report import page
from slcore.plots.marks import overlay
from slcore.version import __version__

if TYPE_CHECKING:
    from slcore.analysis.view import View

MOST_EVENTS = 12
MOST_STOCKS = 5


def featured(view: "View") -> list[Event]:
    """The events that the user chose; else the strongest, and any that are labelled or selected."""
    keys = {event.key for event in map(view.named, view.settings.report_events) if event}
    if not keys:
        keys = {event.key for event in view.events if view.label(event) or event is view.selected}
        keys |= {event.key for event in view.ranked[:MOST_EVENTS]}
    return [event for event in view.events if event.key in keys]


def report(view: "View") -> str:
    settings, events, pictures = view.settings, featured(view), view.pictures
    if settings.alpha is None:  # pin the threshold, so that a repeat does not depend on how it was picked
        settings = settings.at(c=view.result.threshold)
    saved, headline = dumps(settings), view.headline()[0]
    if len(events) < len(view.events):
        headline = f"{len(events)} of {headline}"
    rows = view.listings.brief().iloc[[view.number(event) - 1 for event in events]]
    chart = pictures.main(overlay([mark._replace(selected=False) for mark in pictures.marks(events)]), brief=True)
    chart["slide"]["title"] = settings.title or f"{view.recipe.question} {headline}"
    return page(
        view=view,
        title=settings.title or headline,
        question=f"{view.recipe.question} {headline}." if settings.title else view.recipe.question,
        chart=chart,
        rows=rows.drop(columns=["stocks", *(["name"] if not any(map(view.label, events)) else [])]),
        events=events,
        most_stocks=MOST_STOCKS,
        studies=study_report.report_sections(view, events),
        diagnostics=_diagnostics(view),
        facts=_facts(view),
        saved=saved,
        saved_base64=base64.b64encode(saved.encode()).decode(),
    )


def _diagnostics(view: "View") -> list[dict[str, Any]]:
    """Group shocks make none of the detector's assumptions."""
    sections = []
    for check in () if view.recipe.groups else view.result.diagnostics.values():
        chart = None
        if len(check.table):
            chart = pack(check.plot().update_layout(height=230), view.dataset.simulated)
            chart["slide"] = {"title": check.title, "source": view.pictures.source()}
        sections.append({"title": check.title, "verdict": check.verdict, "chart": chart})
    return sections


def _facts(view: "View") -> dict[str, str]:
    dataset, prepared, s = view.dataset, view.fit.prepared, view.settings
    first, last = prepared.dates[[0, -1]]
    facts = {
        "Data": f"{dataset.name}: {dataset.prices.shape[1]} series, {len(dataset.prices)} dates",
        "Fingerprint of the prices": dataset.fingerprint,
        "Analysed": f"{len(prepared.tickers)} series, {first:%Y-%m-%d} to {last:%Y-%m-%d}"
        + (", each while it was listed" if prepared.listed.nunique() > 1 else ""),
        "Recipe": s.recipe,
        "Threshold": f"c = {view.result.threshold:g}" if s.alpha is None else f"alpha = {s.alpha:g}",
    }
    if not view.recipe.groups:
        phi = ", ".join(f"{value:.4f}" for value in prepared.noise.phi)
        facts |= {"Method": METHODS[s.method].label, "Noise": f"φ = {phi}; variance {prepared.variance:.5g}"}
    return facts | {"Made": f"{date.today()} with slcore {__version__}"}
