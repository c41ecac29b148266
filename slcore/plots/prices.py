"""The layers of the main chart: prices, the sector heatmap, and the threshold map."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.changes.timeline import period
from slcore.data.members import UNKNOWN_SECTOR
from slcore.detection.compiled import Floats
from slcore.detection.path import Plateau, Span
from slcore.plots import style

MOST_LINES = 25
_MOST_CELLS = 220


def milliseconds(dates: pd.DatetimeIndex) -> Floats:
    """Plotly takes numbers on a date axis, and they travel far more compactly than text."""
    return dates.to_numpy("datetime64[ms]").astype(np.float64)


def price_line(prices: pd.Series, name: str, colour: str, width: float, legend: bool = True) -> go.Scatter:
    return go.Scatter(
        x=milliseconds(prices.index),
        y=prices.to_numpy(np.float32),
        mode="lines",
        name=style.text(name),
        line={"color": colour, "width": width},
        showlegend=legend,
        hovertemplate="%{x|%Y-%m-%d}: %{y:,.1f}",
    )


def summary(rebased: pd.DataFrame) -> tuple[list[go.Scatter], pd.DataFrame]:
    """Every stock's line for a small panel, bands for a large one; and the curves that were drawn."""
    if rebased.shape[1] <= MOST_LINES:
        colour = style.faint(style.GREY, 0.45) if rebased.shape[1] > 1 else style.BLUE
        lines = [price_line(rebased[ticker], ticker, colour, 1, legend=False) for ticker in rebased]
        if rebased.shape[1] > 2:
            lines.append(price_line(rebased.median(axis=1), "Median stock", style.BLUE, 2))
        return lines, rebased
    levels = np.quantile(rebased.to_numpy(), [0.05, 0.25, 0.5, 0.75, 0.95], axis=1).astype(np.float32)
    x = milliseconds(rebased.index)
    return [
        *style.band(x, levels[0], levels[4], style.faint(style.GREY, 0.16), "90% of stocks"),
        *style.band(x, levels[1], levels[3], style.faint(style.GREY, 0.28), "50% of stocks"),
        price_line(pd.Series(levels[2], rebased.index), "Median stock", style.BLUE, 2),
    ], pd.DataFrame(levels.T, rebased.index)


def heatmap_groups(sectors: pd.Series) -> pd.Series:
    """Each ticker's row. Without sectors, a few stocks get a row each and many share one."""
    if (sectors == UNKNOWN_SECTOR).all():
        return pd.Series(sectors.index if len(sectors) <= 12 else "All stocks", sectors.index)
    return sectors


def sector_heatmap(prices: pd.DataFrame, groups: pd.Series) -> tuple[go.Heatmap, dict[str, Any]]:
    """Mean return by group, and its colour axis."""
    step = -(-len(prices) // _MOST_CELLS)
    sampled = prices.iloc[np.unique([*range(0, len(prices), step), len(prices) - 1])]
    returns = 100 * sampled.pct_change().iloc[1:].T.groupby(groups).mean()
    reach = max(float(np.quantile(returns.abs(), 0.98)), 1e-9)
    middle = [(0.5, style.faint(colour, 0)) for colour in (style.DOWN, style.UP)]
    title = f"{step}-{period(prices.index)} return, %" if step > 1 else "Return, %"
    colours = {"cmin": -reach, "cmax": reach, "colorscale": [(0, style.DOWN), *middle, (1, style.UP)]}
    return go.Heatmap(
        x=milliseconds(sampled.index),
        y=[style.text(name) for name in returns.index],
        z=returns.to_numpy(np.float32),
        yaxis="y2",
        coloraxis="coloraxis",
        hovertemplate="%{y}, %{x|%Y-%m-%d}: %{z:+.1f}%<extra></extra>",
    ), colours | {"colorbar": {"title": {"text": title, "side": "top", "font": {"size": 11}}}}


def threshold_map(spans: Sequence[Span], dates: pd.DatetimeIndex, floor: float) -> go.Scatter:
    """For each change-point, a bar over the thresholds at which it is found."""
    bars: dict[int, list[list[float]]] = defaultdict(list)
    for change, low, high in sorted(spans, key=lambda span: span.low):
        own = bars[change.position]
        if own and own[-1][1] == low:
            own[-1][1] = high
        elif high > floor:
            own.append([max(low, floor), high])
    x = milliseconds(dates)
    points = [(x[position], c) for position, own in bars.items() for bar in own for c in (*bar, np.nan)]
    xs, ys = np.array(points).reshape(-1, 2).T
    return go.Scatter(
        x=xs,
        y=ys,
        yaxis="y3",
        mode="lines+markers",
        marker={"size": np.tile([0, 5, 0], len(xs) // 3), "line": {"width": 0}, "opacity": 1},
        line={"color": style.BLUE, "width": 1.5},
        showlegend=False,
        hovertemplate="%{x|%Y-%m-%d}: c = %{y:,.1f}<extra></extra>",
    )


def count_curve(plateaus: Sequence[Plateau], floor: float, top: float) -> go.Scatter:
    """The count against c. A long upright stretch is a count that does not hinge on c."""
    shown = [plateau for plateau in plateaus if plateau.high > floor]
    return go.Scatter(
        x=[plateau.size for plateau in shown for _ in range(2)],
        y=[c for plateau in shown for c in (min(plateau.high, top), max(plateau.low, floor))],
        xaxis="x2",
        yaxis="y4",
        mode="lines",
        fill="tozerox",
        fillcolor=style.faint(style.BLUE, 0.15),
        line={"color": style.BLUE, "width": 1.5},
        showlegend=False,
        hovertemplate="%{x} change-points at c = %{y:,.1f}<extra></extra>",
    )
