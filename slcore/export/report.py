"""One HTML file that opens offline, prints well and says how to repeat itself."""

import base64
from dataclasses import replace
from datetime import date
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined

import slcore
from slcore.abnormal.returns import MODELS, SELECTION_CAVEAT
from slcore.analysis import date_study as groups
from slcore.analysis import settings
from slcore.analysis.view import View, left_out
from slcore.changes import calendar
from slcore.detection.methods import METHODS
from slcore.diagnostics.cross_section import Correlation, Skewness
from slcore.diagnostics.mardia import mardia
from slcore.diagnostics.serial import correlogram
from slcore.errors import SlcoreError
from slcore.export.columns import as_text
from slcore.plots import diagnostics as diagnostic_charts
from slcore.plots import events as event_charts
from slcore.plots.embed import DRAW_JS, PLOTLY_JS, pack
from slcore.plots.main_chart import Timeline
from slcore.plots.marks import overlay
from slcore.prepare.recipes import RECIPES

MOST_EVENTS = 10
MOST_STOCKS = 8


def report(view: View) -> str:
    findings, prepared, chosen = view.findings, view.findings.prepared, view.settings
    if chosen.alpha is None:  # pin the threshold, so that a repeat does not depend on how it was picked
        chosen = replace(chosen, c=findings.detection.threshold, count=None)
    timeline = Timeline(findings.fitted, view.dataset.directory["sector"], view.dataset.truth, tuning=False)
    saved, (first, last) = settings.dumps(chosen), prepared.dates[[0, -1]]
    template = files("slcore.export").joinpath("report.html").read_text("utf-8")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(template).render(
        view=view,
        question=RECIPES[chosen.recipe].question,
        chart=timeline.draw(overlay(view.marks()), tickers=chosen.tickers, zoom=(chosen.zoom_start, chosen.zoom_end)),
        change_points=as_text(view.change_points(findings.summary).drop(columns=["position", "event", "nearby"])),
        regimes=as_text(findings.regimes),
        events=[_event(view, index) for index in _featured(view)],
        own_study=_own_study(view),
        diagnostics=_diagnostics(view),
        left_out=left_out(findings.fitted),
        notes=[*view.dataset.warnings, *findings.notes],
        caveats={"selection": SELECTION_CAVEAT, "nearby": calendar.CAVEAT},
        facts={
            "Data": f"{view.dataset.name}: {view.dataset.prices.shape[1]} series, {len(view.dataset.prices)} dates",
            "Fingerprint of the prices": view.dataset.fingerprint,
            "Analysed": f"{len(prepared.tickers)} series, {first:%Y-%m-%d} to {last:%Y-%m-%d}",
            "Recipe and method": f"{chosen.recipe}; {METHODS[chosen.method].label}",
            "Noise": f"φ = {', '.join(f'{phi:.4f}' for phi in prepared.noise.phi)}; variance {prepared.variance:.5g}",
            "Threshold": f"c = {chosen.c:g}" if chosen.alpha is None else f"alpha = {chosen.alpha:g}",
            "Event studies": f"{MODELS[chosen.model]}; estimation {chosen.estimation} rows, gap {chosen.gap}",
            "Market": view.dataset.market_name,
            "Made": f"{date.today()} with slcore {slcore.__version__}",
        },
        saved=saved,
        saved_base64=base64.b64encode(saved.encode()).decode(),
        scripts=PLOTLY_JS.read_text("utf-8") + "\n" + DRAW_JS,
    )


def _featured(view: View) -> list[int]:
    """The selected and labelled change-points, and the first of each of the strongest events."""
    strongest = sorted(zip(view.strength, view.findings.events, strict=True), reverse=True)[:MOST_EVENTS]
    picked = {index for index, day in enumerate(view.days) if view.settings.label(day) or index == view.selected}
    return sorted(picked | {event[0] for _, event in strongest if not picked.intersection(event)})


def _event(view: View, index: int) -> dict[str, Any]:
    day, stocks = view.days[index], view.named(view.findings.stocks(index))
    return {
        "title": f"{day} {view.settings.label(day)}",
        "description": view.describe(index),
        "nearby": view.nearby(index),
        "stocks": as_text(stocks.drop(columns=["direction", "p_value"]).head(MOST_STOCKS)),
        "more": max(len(stocks) - MOST_STOCKS, 0),
        "study": _study(view, day, "affected") if len(stocks) else None,
    }


def _own_study(view: View) -> dict[str, Any] | None:
    """The study that the user set up, unless an event's section already shows it."""
    day = view.study_day
    if day is None or (view.settings.study_date is None and view.settings.group == "affected"):
        return None
    return {"title": f"{day} {view.settings.label(day)}", "study": _study(view, day, view.study_group)}


def _study(view: View, day: date, group: str) -> dict[str, Any]:
    try:
        studies = groups.study(view, day, group)
    except SlcoreError as error:
        return {"notes": [f"No event study. {error}"], "chart": None}
    falling = view.findings.prepared.recipe.directions[1]
    figure = event_charts.abnormal_returns({each.name: each.abnormal for each in studies}, falling, view.period, True)
    return {
        "notes": groups.notes(studies),
        "chart": pack(figure.update_layout(height=240), view.dataset.simulated),
        "verdicts": [(each.name, each.verdict) for each in studies],
        "tests": groups.side_by_side(studies).drop(columns="note").rename(columns={"test": "Test"}),
    }


def _diagnostics(view: View) -> list[dict[str, Any]]:
    prepared = view.findings.prepared
    checks: list[tuple[str, Any, Any]] = [
        ("Skewness", lambda: Skewness.of(prepared), diagnostic_charts.skewness),
        ("Normality (Mardia)", lambda: mardia(prepared.innovations), diagnostic_charts.normality),
        ("Correlation between stocks", lambda: Correlation.of(prepared.panel), diagnostic_charts.correlation),
        (
            "Autocorrelation",
            lambda: correlogram(prepared.panel, prepared.noise),
            lambda check: diagnostic_charts.correlogram(check, partial=False),
        ),
    ]
    sections = []
    for title, run, draw in checks:
        try:
            check = run()
            sections.append(
                {
                    "title": title,
                    "verdict": check.verdict,
                    "chart": pack(draw(check).update_layout(height=230), view.dataset.simulated),
                }
            )
        except SlcoreError as error:
            sections.append({"title": title, "verdict": str(error), "chart": None})
    return sections
