"""The monitor's pictures: its news on a date axis, and the close-up of an alert."""

from collections import defaultdict
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from slcore.monitoring.alerts import Alert, kinds
from slcore.monitoring.watch import Watch
from slcore.phrases import as_label, some
from slcore.present.figures import close_up, style
from slcore.present.words import alert_words, move_words

TIMELINE_HEIGHT = 310
_MOST_LABELLED = 12
_APART = 0.17  # of a row's height: how far a rise and a fall of one day each move from their row
_EDGE = 0.1  # of the date axis: a label this near the last day ends at its mark


class _Mark(NamedTuple):
    """An alert or a large move on the timeline: its day and row, its direction, its label and its hover text."""

    day: pd.Timestamp
    row: int
    rose: bool
    label: str
    about: str


def figure(watch: Watch, alert: Alert, height: int) -> go.Figure:
    """Draw the close-up of an alert, with the watched stocks that it touches."""
    series = alert.question.close_up_with(alert.event, alert.touched)
    return close_up.draw(series, watch.scan.panel.directory["name"].to_dict(), height, alert.touched)


def timeline(watch: Watch) -> go.Figure:
    """Draw the market, at 100 on the close before the first day, over a row for large moves and each kind of alert."""
    dates = watch.scan.prepared.coverage.prices.index[-len(watch.days) - 1 :]
    levels = watch.scan.market.levels[dates].to_numpy()
    name = as_label(watch.scan.market.name)
    market = go.Scatter(
        x=dates, y=100 * levels / levels[0], mode="lines", name=name, line={"color": style.GREY}, showlegend=False
    )
    market.hovertemplate = "%{x|%Y-%m-%d}: %{y:,.1f}"
    marks = _marks(watch)
    names = ["large move", *kinds()]
    rows = {"tickvals": list(range(len(names))), "ticktext": [f"{name.capitalize()} " for name in names]}
    room = (dates[-1] - dates[0]) / 25
    return style.figure(
        [market, *(_trace(watch, marks, rising) for rising in (True, False))],
        y="Market",
        height=TIMELINE_HEIGHT,
        showlegend=True,
        xaxis={"type": "date", "anchor": "y2", "range": [dates[0], dates[-1] + room], "showgrid": False},
        yaxis={"domain": [0.64, 1], "nticks": 4},
        yaxis2={"domain": [0, 0.6], "range": [len(names) - 0.6, -0.8], "zeroline": False, "fixedrange": True} | rows,
    )


def _marks(watch: Watch) -> list[_Mark]:
    """Make a mark of each large move, and of each alert in the direction of its leading stocks."""
    marks = [
        _Mark(
            move.date,
            0,
            move.simple_return > 0,
            move.ticker or "Market",
            f"{move.date:%Y-%m-%d}: {move_words.sentence(move)}",
        )
        for move in watch.moves
    ]
    for alert in watch.alerts:
        about = f"{alert_words.title(watch, alert)}. {alert_words.sentence(watch, alert)}"
        row = 1 + kinds().index(alert.kind)
        marks.append(_Mark(alert.raised, row, alert.event.figures.sides[0].rising, alert.stocks[0], about))
    return marks


def _trace(watch: Watch, marks: list[_Mark], rising: bool) -> go.Scatter:
    """Draw the marks that rose, or those that fell."""
    by_place = defaultdict(list)
    for mark in sorted(marks, key=lambda mark: not mark.rose):
        by_place[mark.day, mark.row].append(mark)
    own = [(mark, by_place[mark.day, mark.row]) for mark in marks if mark.rose == rising]
    return go.Scatter(
        x=pd.DatetimeIndex([mark.day for mark, _ in own]),
        y=[_height(*placed) for placed in own],
        yaxis="y2",
        mode="markers+text" if len(marks) <= _MOST_LABELLED else "markers",
        name="Rose" if rising else "Fell",
        marker={"symbol": f"triangle-{'up' if rising else 'down'}", "size": 11},
        marker_color=style.UP if rising else style.DOWN,
        text=[_label(*placed) for placed in own],
        textposition=[_label_position(watch, mark) for mark, _ in own],
        cliponaxis=False,
        textfont={"size": 10},
        hovertext=[style.wrapped(mark.about) for mark, _ in own],
        hoverinfo="text",
    )


def _height(mark: _Mark, together: list[_Mark]) -> float:
    """Place a mark on its row. If a rise and a fall share the place, the rise goes above and the fall below."""
    if all(other.rose == mark.rose for other in together):
        return mark.row
    return mark.row - _APART if mark.rose else mark.row + _APART


def _label(mark: _Mark, together: list[_Mark]) -> str:
    """Label the first of the marks that share a place with all their tickers."""
    return style.text(some([other.label for other in together], 2)) if together[0] is mark else ""


def _label_position(watch: Watch, mark: _Mark) -> str:
    """Centre a label over its mark, unless it could then run off the end of the date axis."""
    first, last = watch.days[[0, -1]]
    return "top left" if last - mark.day <= _EDGE * (last - first) else "top center"
