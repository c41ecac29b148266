"""The overview of a result: its events over the prices, and on the map of sectors."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import plotly.graph_objects as go

from slcore.analysis.results import ShownResult
from slcore.present import zoom
from slcore.present.figures import marks, plotly_marks, style
from slcore.present.figures.main_chart import Content, main_chart
from slcore.questions.question import THE_PAPER, WHOLE_MARKET
from slcore.questions.shifts.mean_shift import MeanShift

MOST_TICKERS = 12


def own_layers(result: ShownResult) -> set[str]:
    """Name the layers that the question always has. Under one about the whole market, the map repeats the bands."""
    return set() if _is_about_the_market(result) else {"map"}


def _is_about_the_market(result: ShownResult) -> bool:
    """Tell whether the question's events concern most stocks at once."""
    return result.question.family in (WHOLE_MARKET, THE_PAPER)


def background(result: ShownResult, thresholds: bool = False, brief: bool = False) -> go.Figure:
    """Draw all of the chart that does not depend on the threshold. `thresholds` leaves room for their map."""
    view = result.view
    prices = zoom.prices(result)
    directions = result.question.quantity.directions
    content = Content(
        prices=prices,
        sectors=result.fit.sectors,
        listed=result.question.prepared.listed,
        tickers=[ticker for ticker in view.tickers if ticker in prices][:MOST_TICKERS],
        lines=view.lines,
        truth=result.panel.truth,
        directions=(*directions, "Mixed") if _is_about_the_market(result) else directions,
        layers=own_layers(result) | set(view.layers),
        steps=isinstance(result.question, MeanShift) and not _is_about_the_market(result),
    )
    return main_chart(content, thresholds, brief)


def overlay(result: ShownResult, rival: Sequence[date] = ()) -> dict[str, Any]:
    """Make all of the main chart that depends on the threshold."""
    c = result.threshold if result.asked.alpha is None else None
    return marks.overlay(marks.of(result, result.events), result.days, c, rival)


def slide(result: ShownResult) -> dict[str, str]:
    """Give the title and the source of the main chart's slide."""
    return {"title": f"{result.question.title} {zoom.headline(result)}", "source": zoom.source(result)}


def titled(result: ShownResult) -> go.Figure:
    """Draw a figure that stands alone, with no script of ours. It always has the map, whose marks hold the tips."""
    layers = ("map", "count", "sectors") if _is_about_the_market(result) else ("map", "count")
    layered = result.with_view(layers=layers)
    figure = plotly_marks.drawn_on(background(layered), marks.of(result, zoom.events(result)))
    return style.titled(figure, zoom.headline(result), result.question.title)
