"""Pictures of a table of values: the heat map, a change's close-up and the threshold map."""

from itertools import pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go

from slcore.analysis.values import Change, ValueResult
from slcore.detection.path import ThresholdRange
from slcore.present.figures import style
from slcore.present.words import value_words as words
from slcore.questions.moves import column_means

MOST_SERIES = 150
_MOST_BLOCKS = 160
_MOST_NAMED = 40
_MOST_NUMBERED = 30
_MOST_LINES = 5
_CLOSE_UP_ROWS = 60
_TICKS = 6
_MARGIN = {"l": 130, "r": 110}  # alike, so that the threshold map lies under the heat map
_COLOURS = [[0, style.DOWN], [0.5, "rgba(200,200,200,0.1)"], [1, style.UP]]


def _row_axis(result: ValueResult, start: int, stop: int) -> dict[str, Any]:
    """Lay out the rows from `start` to `stop`, with their labels if they have any."""
    axis = {"range": [start - 0.5, stop - 0.5], "showgrid": False, "zeroline": False}
    if result.row_labels is None:
        return axis | {"title": {"text": "Row, from 0"}}
    ticks = np.unique(np.linspace(start, stop - 1, 2 * _TICKS + 1)[1::2].astype(int))
    return axis | {"tickvals": ticks.tolist(), "ticktext": list(map(style.text, words.row_names(result)[ticks]))}


def _order(result: ValueResult) -> list[int]:
    """Order the series: those of each change together, with the risers first, and then all others."""
    affected = [change.columns[np.argsort(-change.z, kind="stable")].tolist() for change in result.changes]
    share = max(MOST_SERIES // max(len(affected), 1), 1)
    if sum(map(len, affected)) > MOST_SERIES:
        affected = [change.columns[:share][np.argsort(-change.z[:share])].tolist() for change in result.changes]
    ordered = [column for columns in [*affected, range(result.panel.series)] for column in columns]
    return list(dict.fromkeys(ordered))[:MOST_SERIES]


def heat_map(result: ValueResult) -> go.Figure:
    """Draw each series against its first level, in its noise's standard deviations and over blocks of rows."""
    panel = result.panel
    columns = _order(result)
    positions = result.found.positions
    values = (result.values / np.sqrt(panel.variance))[:, columns]
    first_level = column_means(values[: min(positions, default=panel.rows)])
    values -= np.where(np.isnan(first_level), column_means(values), first_level)
    edges = np.unique([*np.linspace(0, panel.rows, _MOST_BLOCKS + 1).astype(int), *positions])
    means = np.array([column_means(values[start:stop]) for start, stop in pairwise(edges)]).T
    limit = max(float(np.nanquantile(np.abs(means), 0.99)), 1.0)
    names = [style.text(words.series_name(result, column)) for column in columns]
    trace = go.Heatmap(
        x=edges - 0.5,
        y=names,
        z=means.round(2),
        zmin=-limit,
        zmax=limit,
        colorscale=_COLOURS,
        colorbar={"title": {"text": "σ from the<br>first level"}, "thickness": 10, "outlinewidth": 0},
        hovertemplate="%{y}, near row %{x:.0f}: %{z:+.2f}σ<extra></extra>",
    )
    numbers = [
        {"x": position - 0.5, "y": 1, "yref": "paper", "yanchor": "bottom", "text": str(number), "showarrow": False}
        for number, position in enumerate(positions if len(positions) <= _MOST_NUMBERED else [], 1)
    ]
    title = "Series" if len(columns) == panel.series else f"{len(columns)} of {panel.series:,} series"
    return style.figure(
        [trace],
        y=f"{title}, the affected first",
        height=420,
        xaxis=_row_axis(result, 0, panel.rows),
        yaxis={"type": "category", "autorange": "reversed", "showgrid": False, "nticks": _MOST_NAMED},
        shapes=[style.rule(position - 0.5, style.SLATE) for position in positions],
        annotations=numbers,
        margin=_MARGIN,
    )


def close_up(result: ValueResult, change: Change) -> go.Figure:
    """Draw the clearest series around a change, each with its two means, and shade the confidence interval."""
    position = change.point.position
    reach = max(_CLOSE_UP_ROWS, 2 * (change.high - change.low))
    start, stop = max(position - reach, 0), min(position + reach, result.panel.rows)
    compared = np.arange(max(start, change.rows.start), min(stop, change.rows.stop))
    sigmas = np.broadcast_to(np.sqrt(result.panel.variance), result.panel.series)
    traces = []
    for column, before, after, colour in zip(
        change.columns[:_MOST_LINES], change.before, change.after, style.LINES, strict=False
    ):
        name = style.text(words.series_name(result, column))
        heights = (result.values[start:stop, column] - before) / sigmas[column]
        thin = {"color": style.faint(colour, 0.4), "width": 1}
        step = (after - before) / sigmas[column]
        shared = {"mode": "lines", "name": name, "legendgroup": name}
        traces.append(go.Scatter(x=np.arange(start, stop), y=heights, line=thin, showlegend=False, **shared))
        traces.append(
            go.Scatter(x=compared, y=step * (compared >= position), line={"color": colour, "width": 2.5}, **shared)
        )
    band = style.shade(change.low - 1, change.high, 0.25)
    axis = _row_axis(result, start, stop)
    return style.figure(traces, y="σ from the mean before", height=280, xaxis=axis, shapes=[band], showlegend=True)


def threshold_map(result: ValueResult, path: list[ThresholdRange], low: float, high: float) -> go.Figure:
    """Draw an upright line over the thresholds at which each position is found, from `low` to `high`."""
    x = [place for span in path for place in (span.change.position - 0.5, span.change.position - 0.5, None)]
    y = [end for span in path for end in (max(span.low, low), max(span.high, low), None)]
    return style.figure(
        [go.Scatter(x=x, y=y, mode="lines", line={"color": style.SLATE, "width": 2}, hoverinfo="x+y")],
        y="Threshold c",
        height=200,
        xaxis=_row_axis(result, 0, result.panel.rows),
        yaxis=style.log_axis(low, high, 5),
        shapes=[style.rule(result.found.threshold, style.ORANGE, "y")],
        margin=_MARGIN,
    )


def titled(result: ValueResult, number: int | None) -> go.Figure:
    """Draw the heat map, or the close-up of the change with this number, under a title."""
    if number is None:
        return style.titled(heat_map(result), words.headline(result), words.lead(result))
    change = result.numbered(number)
    about = f"{words.sentence(result, change)} {words.details(result, change)}"
    return style.titled(close_up(result, change), f"Change {number}, {words.when(result, change)}", about)
