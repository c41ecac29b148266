"""Pictures for the method lab. All of them show simulated data or theory, and say so."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.arrays import Floats
from slcore.present.figures import style


def panel(data: Floats, changed: int) -> go.Figure:
    """Draw the running sums of a panel whose first `changed` series shift. A change in mean shows as a bend."""
    sums = np.cumsum(data, axis=0, dtype=np.float32)
    traces = []
    for columns, name, colour in (
        (range(changed, data.shape[1])[:25], "Unchanged (up to 25)", style.faint(style.GREY, 0.4)),
        (range(changed)[:10], "Changed (up to 10)", style.BLUE),
    ):
        look = {
            "mode": "lines",
            "line": {"color": colour, "width": 1},
            "hoverinfo": "skip",
            "legendgroup": name,
        }
        traces += [go.Scatter(y=sums[:, n], name=name, showlegend=n == columns[0], **look) for n in columns]
    truth = style.rule(len(data) // 2, style.GREEN)
    return style.figure(traces, "Row (dashed: the truth)", "Simulated running sum, σ", 340, shapes=[truth])


def answers(positions: pd.DataFrame, truth: int) -> go.Figure:
    """Draw where each method put the change. `positions` is panels × methods, and its first row is highlighted."""
    rest = positions.iloc[1:].melt()
    traces = [
        go.Scatter(x=rest["value"], y=rest["variable"], name="Other draws", marker_color=style.faint(style.GREY, 0.4)),
        go.Scatter(
            x=positions.iloc[0],
            y=positions.columns,
            name="This draw",
            marker={"color": style.RED, "size": 11},
        ),
    ]
    figure = style.figure(
        traces,
        "Position found in simulated data (dashed: the truth)",
        height=340,
        shapes=[style.rule(truth, style.GREEN)],
        yaxis={"autorange": "reversed", "ticksuffix": " "},
        meta={"narrowBelow": 420, "narrow": {"yaxis.tickfont.size": 9, "xaxis.title.text": "Simulated position"}},
    )
    return figure.update_traces(mode="markers")


def boundary(curve: pd.DataFrame, chosen: int) -> go.Figure:
    """Draw the smallest detectable shift against the number of stocks that change, and mark the `chosen` number.

    `curve` has a row of changed, shift and case wherever Theorem 1 applies. Its two cases do not join.
    """
    lines = [
        go.Scatter(x=part["changed"], y=part["shift"], name=case.capitalize(), line_color=colour, mode="lines+markers")
        for (case, part), colour in zip(curve.groupby("case"), (style.BLUE, style.SKY), strict=False)
    ]
    return style.figure(
        lines,
        "Stocks that change (dashed: your choice)",
        "Asymptotic smallest shift, σ",
        shapes=[style.rule(chosen, style.ORANGE)],
        yaxis={"rangemode": "tozero"},
    )


def power(shifts: Sequence[float], found: Floats, theory: float | None) -> go.Figure:
    """Draw the share of panels in which each of the `shifts`, in σ, was `found`, beside Theorem 1's boundary."""
    return style.figure(
        [go.Scatter(x=list(shifts), y=100 * found, mode="lines+markers", line_color=style.BLUE)],
        "Shift, σ" + (" (dashed: Theorem 1)" if theory else ""),
        "Simulated power, %",
        shapes=[style.rule(theory, style.ORANGE)] if theory else [],
        yaxis={"range": [-3, 103]},
    )
