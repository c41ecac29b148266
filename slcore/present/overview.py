"""The overview of a result: its events over the prices, and on the map of sectors."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import plotly.graph_objects as go

from slcore.analysis.result import Result
from slcore.charts import style
from slcore.present import marks, plotly_marks, words
from slcore.present.main_chart import Content, main_chart
from slcore.present.threshold_map import Tuning
from slcore.questions.question import THE_PAPER, WHOLE_MARKET

MOST_TICKERS = 12


def background(result: Result, tuning: Tuning | None = None, brief: bool = False) -> go.Figure:
    """All of the chart that does not depend on the threshold."""
    settings, prepared = result.settings, result.question.prepared
    prices = prepared.coverage.prices
    zoomed = prices.loc[slice(*(day and str(day) for day in (settings.zoom_start, settings.zoom_end)))]
    content = Content(
        prices=zoomed if len(zoomed) > 2 else prices,
        sectors=result.fit.sectors,
        listed=prepared.listed,
        tickers=[ticker for ticker in settings.tickers if ticker in prices][:MOST_TICKERS],
        lines=settings.lines,
        truth=result.dataset.truth,
        directions=result.question.quantity.directions,
        heatmap=result.question.family in (WHOLE_MARKET, THE_PAPER),
    )
    return main_chart(content, tuning, brief)


def overlay(result: Result, tuning: Tuning | None = None, rival: Sequence[date] = ()) -> dict[str, Any]:
    level = tuning.level(result.threshold) if tuning and result.settings.alpha is None else None
    return marks.overlay(marks.of(result, result.events), result.days, level, rival)


def slide(result: Result) -> dict[str, str]:
    return {"title": f"{result.question.title} {words.headline(result)[0]}", "source": words.source(result)}


def titled(result: Result) -> go.Figure:
    """A figure that stands alone, with no script of ours."""
    figure = plotly_marks.drawn_on(background(result), marks.of(result, result.events))
    return style.titled(figure, words.headline(result)[0], result.question.title)
