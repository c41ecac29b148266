"""The monitor's pictures: its alerts on a date axis, and the close-up of each."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.monitoring.alerts import Alert, kinds
from slcore.monitoring.watch import Watch
from slcore.phrases import first_sentence
from slcore.present.figures import close_up, style
from slcore.present.figures.embed import pack
from slcore.present.words import alert_words, news

_MOST_LABELLED = 12
_APART = 0.17  # of a row's height: how far a rise and a fall of one day each move from their row
_EDGE = 0.1  # of the date axis: a label this near the last day ends at its mark


def _packed(watch: Watch, figure: go.Figure, title: str) -> dict[str, Any]:
    """Pack a figure for a page, with the title and the source that it carries when saved as a slide."""
    dataset = watch.scan.dataset
    source = f"As of {watch.days[-1]:%Y-%m-%d}. {first_sentence(dataset.caption)} Drawn with slcore."
    return pack(figure, dataset.simulated) | {"slide": {"title": title, "source": source}}


def figure(watch: Watch, alert: Alert, height: int) -> go.Figure:
    """Draw the close-up of an alert, with the watched stocks that it touches."""
    series = alert.question.close_up_with(alert.event, alert.touched)
    return close_up.draw(series, watch.scan.dataset.directory["name"].to_dict(), height, alert.touched)


def packed(watch: Watch, alert: Alert, height: int) -> dict[str, Any]:
    """Draw the close-up of an alert, packed for a page."""
    title = f"{alert_words.title(watch, alert)}. {alert_words.sentence(watch, alert)}"
    return _packed(watch, figure(watch, alert, height), title)


def timeline(watch: Watch) -> go.Figure:
    """Draw the market, at 100 on the close before the first day, over a row of marks for each kind of alert."""
    dates = watch.scan.prepared.coverage.prices.index[-len(watch.days) - 1 :]
    level = 100 * np.cumprod([1, *(1 + watch.scan.moves.market[-len(watch.days) :])])
    market = go.Scatter(x=dates, y=level, mode="lines", name="Market", line={"color": style.GREY}, showlegend=False)
    market.hovertemplate = "%{x|%Y-%m-%d}: %{y:,.1f}"
    marks = [_marks(watch, rising) for rising in (True, False)]
    rows = {"tickvals": list(range(len(kinds()))), "ticktext": [f"{kind.capitalize()} " for kind in kinds()]}
    room = (dates[-1] - dates[0]) / 25
    return style.figure(
        [market, *marks],
        y="Market",
        height=290,
        showlegend=True,
        xaxis={"type": "date", "anchor": "y2", "range": [dates[0], dates[-1] + room], "showgrid": False},
        yaxis={"domain": [0.56, 1], "nticks": 4},
        yaxis2={"domain": [0, 0.5], "range": [len(kinds()) - 0.6, -0.8], "zeroline": False, "fixedrange": True} | rows,
    )


def _marks(watch: Watch, rising: bool) -> go.Scatter:
    """Draw a mark for each alert whose leading stocks rose, or for each whose leading stocks fell."""
    alerts = [alert for alert in watch.alerts if _rose(alert) == rising]
    hover = [f"{alert_words.title(watch, alert)}. {alert_words.sentence(watch, alert)}" for alert in alerts]
    return go.Scatter(
        x=pd.DatetimeIndex([alert.raised for alert in alerts]),
        y=[_height(watch, alert) for alert in alerts],
        yaxis="y2",
        mode="markers+text" if len(watch.alerts) <= _MOST_LABELLED else "markers",
        name="Rose" if rising else "Fell",
        marker={"symbol": f"triangle-{'up' if rising else 'down'}", "size": 11},
        marker_color=style.UP if rising else style.DOWN,
        text=[_leaders(watch, alert) for alert in alerts],
        textposition=[_label_position(watch, alert) for alert in alerts],
        cliponaxis=False,
        textfont={"size": 10},
        hovertext=list(map(style.wrapped, hover)),
        hoverinfo="text",
    )


def _rose(alert: Alert) -> bool:
    return alert.event.figures.sides[0].rising


def _together(watch: Watch, alert: Alert) -> list[Alert]:
    """List the alerts of this one's day and kind, with the rises first."""
    together = [other for other in watch.alerts if (other.raised, other.kind) == (alert.raised, alert.kind)]
    return sorted(together, key=_rose, reverse=True)


def _height(watch: Watch, alert: Alert) -> float:
    """Place a mark on the row of its kind. If a rise and a fall share a day, the rise goes above and the fall below."""
    row = kinds().index(alert.kind)
    if all(_rose(other) == _rose(alert) for other in _together(watch, alert)):
        return row
    return row - _APART if _rose(alert) else row + _APART


def _leaders(watch: Watch, alert: Alert) -> str:
    """Label an alert with its leading ticker. Those of one kind and day share a label, which the top mark carries."""
    together = _together(watch, alert)
    return style.text(", ".join(other.stocks[0] for other in together)) if together[0] is alert else ""


def _label_position(watch: Watch, alert: Alert) -> str:
    """Centre a label over its mark, unless it could then run off the end of the date axis."""
    first, last = watch.days[[0, -1]]
    return "top left" if last - alert.raised <= _EDGE * (last - first) else "top center"


def packed_timeline(watch: Watch) -> dict[str, Any]:
    """Draw the timeline, packed for a page."""
    return _packed(watch, timeline(watch), news.headline(watch)[1])
