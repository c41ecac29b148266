"""The layers of the main chart that show prices: their lines or bands, and the sector heatmap."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.panel.frequency import period
from slcore.present.figures import style
from slcore.present.figures.style import milliseconds

MOST_LINES = 25
_POINTS = 900
_POINTS_IN_A_CROWD = 260
_MOST_CELLS = 220


def rebased(prices: pd.DataFrame) -> pd.DataFrame:
    """Scale prices to 100 at the first date. A stock that lists later starts where the median stock then is."""
    values = prices.dropna(axis=1, how="all")
    table = values.to_numpy()
    firsts = np.isfinite(table).argmax(axis=0)
    scale = np.full(len(firsts), np.nan)
    level = 100.0
    for row in np.unique(firsts):
        placed = table[row] * scale
        level = np.nanmedian(placed) if np.isfinite(placed).any() else level
        scale[firsts == row] = level / table[row, firsts == row]
    return values * scale


def _thinned(table: pd.DataFrame, points: int) -> pd.DataFrame:
    """Keep about this many evenly spaced rows."""
    return table.iloc[np.unique(np.linspace(0, len(table) - 1, points).round().astype(int))].dropna(how="all")


def price_line(prices: pd.Series, name: str, colour: str, width: float, legend: bool = True) -> dict[str, Any]:
    """Make the trace of one price line, in a compact form."""
    return {
        "type": "scatter",
        "x": milliseconds(prices.index),
        "y": prices.to_numpy(np.float32),
        "mode": "lines",
        "name": style.text(name),
        "line": {"color": colour, "width": width},
        "showlegend": legend,
        "hovertemplate": "%{x|%Y-%m-%d}: %{y:,.1f}",
    }


def summary(levels: pd.DataFrame, lines: bool) -> tuple[list[Any], np.ndarray]:
    """Make a line for each stock if there are few or `lines` is set, and otherwise bands.

    Return the traces, and the values that they draw.
    """
    stocks = levels.shape[1]
    crowd = levels.shape[1] > MOST_LINES
    levels = _thinned(levels, _POINTS_IN_A_CROWD if crowd and lines else _POINTS)
    middle = [price_line(levels.median(axis=1), "Median stock", style.SLATE, 2)] if stocks > 2 else []
    if lines or not crowd:
        colour = style.faint(style.GREY, 0.2 if crowd else 0.45) if stocks > 1 else style.SLATE
        each = [price_line(levels[ticker], ticker, colour, 0.7 if crowd else 1, legend=False) for ticker in levels]
        return each + middle, levels.to_numpy()
    ordered = np.sort(levels.to_numpy(np.float32))
    last = levels.count(axis=1).to_numpy()[:, None] - 1
    bands = np.take_along_axis(ordered, np.rint(last * [0.05, 0.25, 0.75, 0.95]).astype(int), 1).T
    x = milliseconds(levels.index)
    return [
        *style.band(x, bands[0], bands[3], style.faint(style.GREY, 0.16), "90% of stocks"),
        *style.band(x, bands[1], bands[2], style.faint(style.GREY, 0.28), "50% of stocks"),
        *middle,
    ], bands


def sector_heatmap(prices: pd.DataFrame, sectors: pd.Series, names: list[str]) -> tuple[go.Heatmap, dict[str, Any]]:
    """Make a heatmap of the mean return of each of the sectors `names`, and its colour axis."""
    step = -(-len(prices) // _MOST_CELLS)
    sampled = prices.iloc[np.unique([*range(0, len(prices), step), len(prices) - 1])]
    returns = 100 * (sampled / sampled.shift() - 1).iloc[1:].T.groupby(sectors).mean().reindex(names)
    reach = max(float(np.quantile(returns.abs().fillna(0), 0.98)), 1e-9)
    middle = [(0.5, style.faint(colour, 0)) for colour in (style.DOWN, style.UP)]
    title = f"{step}-{period(prices.index)} return, %" if step > 1 else "Return, %"
    colours = {"cmin": -reach, "cmax": reach, "colorscale": [(0, style.DOWN), *middle, (1, style.UP)]}
    bar = {"orientation": "h", "x": 1, "xanchor": "right", "y": 0, "yanchor": "top", "ypad": 4, "thickness": 7}
    bar |= {"lenmode": "pixels", "len": 250, "outlinewidth": 0, "nticks": 4, "tickfont": {"size": 10}}
    return go.Heatmap(
        x=milliseconds(sampled.index),
        z=returns.to_numpy(np.float32),
        yaxis="y7",
        coloraxis="coloraxis",
        hovertemplate="%{x|%Y-%m-%d}: %{z:+.1f}%<extra></extra>",
    ), colours | {"colorbar": bar | {"title": {"text": title, "side": "right", "font": {"size": 10}}}}
