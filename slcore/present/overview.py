"""The overview of a result: its events over the prices, and on the map of sectors."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import plotly.graph_objects as go

from slcore.analysis.result import Result
from slcore.charts import style
from slcore.present import marks, plotly_marks, view
from slcore.present.main_chart import Content, main_chart
from slcore.present.threshold_map import Tuning
from slcore.questions.question import THE_PAPER, WHOLE_MARKET
from slcore.questions.shifts.mean_shift import MeanShift

MOST_TICKERS = 12


def own_layers(result: Result) -> set[str]:
    """Name the layers that the question always has. Under one about the whole market, the map repeats the bands."""
    return set() if _is_about_the_market(result) else {"map"}


def _is_about_the_market(result: Result) -> bool:
    return result.question.family in (WHOLE_MARKET, THE_PAPER)


def background(result: Result, tuning: Tuning | None = None, brief: bool = False) -> go.Figure:
    """Draw all of the chart that does not depend on the threshold."""
    settings = result.settings
    prices = view.prices(result)
    directions = result.question.quantity.directions
    content = Content(
        prices=prices,
        sectors=result.fit.sectors,
        listed=result.question.prepared.listed,
        tickers=[ticker for ticker in settings.tickers if ticker in prices][:MOST_TICKERS],
        lines=settings.lines,
        truth=result.dataset.truth,
        directions=(*directions, "Mixed") if _is_about_the_market(result) else directions,
        layers=own_layers(result) | set(settings.layers),
        steps=isinstance(result.question, MeanShift) and not _is_about_the_market(result),
    )
    return main_chart(content, tuning, brief)


def overlay(result: Result, tuning: Tuning | None = None, rival: Sequence[date] = ()) -> dict[str, Any]:
    level = tuning.level(result.threshold) if tuning and result.settings.alpha is None else None
    return marks.overlay(marks.of(result, result.events), result.days, level, rival)


def slide(result: Result) -> dict[str, str]:
    return {"title": f"{result.question.title} {view.headline(result)}", "source": view.source(result)}


def titled(result: Result) -> go.Figure:
    """Draw a figure that stands alone, with no script of ours. It always has the map, whose marks hold the tips."""
    layers = ("map", "count", "sectors") if _is_about_the_market(result) else ("map", "count")
    layered = replace(result, settings=replace(result.settings, layers=layers))
    figure = plotly_marks.drawn_on(background(layered), marks.of(result, view.events(result)))
    return style.titled(figure, view.headline(result), result.question.title)
