"""Prices over the whole range: the panel with its layers on one date axis, or one stock. Marks are drawn on top."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.charts import style
from slcore.present import prices as layers
from slcore.present import threshold_map
from slcore.present.threshold_map import Tuning

PRICE_HEIGHT = 384
_CHOSEN = [style.GREEN, style.PURPLE, style.SKY, style.RED]
_MARGIN = {"l": 54, "r": 8, "t": 68, "b": 34, "autoexpand": False}  # the top holds the labels
_LEGEND = {"orientation": "h", "x": 1, "xanchor": "right", "y": 0.02, "bgcolor": "rgba(0,0,0,0)", "font": {"size": 11}}
_LEFT = 0.125  # of the width: the count of events, and the names of the sectors
_SMALL = {"size": 11}


def _domains(heights: dict[str, int]) -> tuple[dict[str, list[float]], int]:
    """Each y axis' share of the height, from the top down, and that height. The dates stand under the first."""
    gaps = [32, *[10] * len(heights)][: len(heights) - 1]
    whole, above, domains = sum(heights.values()) + sum(gaps), 0, {}
    for (axis, height), gap in zip(heights.items(), [*gaps, 0], strict=True):
        domains[axis] = [max(1 - (above + height) / whole, 0), 1 - above / whole]
        above += height + gap
    return domains, whole


def _axes(dates: pd.DatetimeIndex, drawn: np.ndarray) -> dict[str, Any]:
    low, high = np.nanmin(drawn), np.nanmax(drawn)
    spread = 1.001 * high / low
    return {
        "xaxis": {
            "type": "date",
            "showgrid": False,
            "domain": [0, 1],
            "range": [f"{day:%Y-%m-%d}" for day in dates[[0, -1]]],
        },
        "yaxis": {"fixedrange": True, "domain": [0, 1]} | style.log_axis(low / spread**0.06, high * spread**0.03, 7),
    }


def main_chart(
    prices: pd.DataFrame,
    sectors: pd.Series,
    listed: pd.Series,
    tickers: Sequence[str],
    lines: bool,
    truth: pd.DataFrame | None,
    tuning: Tuning | None,
    brief: bool,
) -> go.Figure:
    """`listed` counts the stocks in the search, and shows if it varies. A `brief` chart has the prices alone."""
    levels = layers.rebased(prices)
    traces, drawn = layers.summary(levels, lines)
    tickers = [ticker for ticker in tickers if ticker in levels]
    for k, ticker in enumerate(tickers):
        traces.append(layers.price_line(levels[ticker], ticker, _CHOSEN[k % 4], 1.5))
        traces[-1]["line"]["dash"] = ("solid", "dot", "dash")[k // 4 % 3]
    title = f"{'Simulated price' if truth is not None else 'Price'}, start = 100"
    axes = _axes(prices.index, np.append(drawn, levels[tickers]))
    figure = style.figure(traces, y=title, height=390, margin=_MARGIN, legend=_LEGEND, showlegend=True, **axes)
    if truth is not None:
        figure.add_trace(_truth(truth))
        figure.update_layout(yaxis5={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True})
    if brief:
        return figure
    names, ragged = _add_heatmap(figure, prices, sectors), listed.nunique() > 1
    heights = {"yaxis": PRICE_HEIGHT, "yaxis3": 110 * bool(tuning), "yaxis6": 30 * ragged}
    heights["yaxis2"] = min(12 * len(names) + 4, 160)
    domains, inner = _domains({axis: size for axis, size in heights.items() if size})
    figure.update_layout(
        height=inner + _MARGIN["t"] + _MARGIN["b"], legend_y=domains["yaxis"][0] + 0.012, xaxis_domain=[_LEFT, 1]
    )
    if ragged:
        _add_listed(figure, listed)
    if tuning:
        axis = {"fixedrange": True, "domain": domains["yaxis3"]} | style.log_axis(tuning.floor, tuning.top, 4)
        figure.add_traces([threshold_map.bars(tuning), threshold_map.count_curve(tuning)])
        figure.update_layout(
            yaxis3=axis | {"showticklabels": False},
            yaxis4=axis | {"anchor": "x2", "title": {"text": "Threshold c", "font": _SMALL}, "tickfont": _SMALL},
            xaxis2={"domain": [0, _LEFT - 0.015], "anchor": "y4", "side": "top", "fixedrange": True, "nticks": 3}
            | {"rangemode": "tozero", "tickfont": {"size": 10}, "tickangle": 0}
            | {"title": {"text": "Events", "standoff": 0, "font": {"size": 10}}},
        )
    narrow = {"yaxis2.ticktext": [_short(name, 13) for name in names], "yaxis.title.text": "", "margin.l": 46}
    narrow |= {"legend.font.size": 9, "xaxis2.nticks": 2, "xaxis2.title.text": ""}
    slide = {
        "only": ["y", "y5"],
        "set": {"yaxis.domain": [0, 1], "xaxis.domain": [0, 1], "legend.y": 0.02, "margin.l": 70},
    }
    meta = {"narrow": narrow, "narrowBelow": 520, "slide": slide}
    return figure.update_layout({axis: {"domain": domain} for axis, domain in domains.items()}, meta=meta)


def _add_heatmap(figure: go.Figure, prices: pd.DataFrame, sectors: pd.Series) -> list[str]:
    heatmap, colours = layers.sector_heatmap(prices, layers.heatmap_groups(sectors[prices.columns]))
    names = list(heatmap.y)
    bar = {"orientation": "h", "x": 1, "xanchor": "right", "y": 0, "yanchor": "top", "ypad": 4, "thickness": 7}
    bar |= {"lenmode": "pixels", "len": 250, "outlinewidth": 0, "nticks": 4, "tickfont": {"size": 10}}
    rows = {"type": "category", "range": [len(names) - 0.5, -0.5], "fixedrange": True, "showgrid": False}
    rows |= {"tickfont": {"size": 10}, "tickvals": names, "ticktext": [_short(name, 22) for name in names]}
    figure.add_trace(heatmap).update_layout(coloraxis=colours, yaxis2=rows).update_layout(coloraxis_colorbar=bar)
    return names


def _add_listed(figure: go.Figure, listed: pd.Series) -> None:
    steps = listed[(listed.diff() != 0) | (listed.index == listed.index[-1])]
    figure.add_scatter(
        x=style.milliseconds(steps.index),
        y=steps.to_numpy(),
        yaxis="y6",
        mode="lines",
        line={"color": style.GREY, "width": 1.5, "shape": "hv"},
        name="Stocks in the search",
        showlegend=False,
        hovertemplate="%{x|%Y-%m-%d}: %{y} stocks in the search<extra></extra>",
    )
    low, high = int(listed.min()), int(listed.max())
    room = 0.2 * (high - low)
    ticks = {"tickvals": [low, high], "ticktext": [f"{low:,} stocks", f"{high:,} stocks"], "tickfont": {"size": 10}}
    figure.update_layout(yaxis6={"range": [low - room, high + room], "fixedrange": True, "zeroline": False} | ticks)


def stock_chart(
    prices: pd.Series, events: Sequence[tuple[pd.Timestamp, bool]], words: tuple[str, str], simulated: bool
) -> go.Figure:
    """One stock, with a triangle at each event: up if it rose there. `words` name the two."""
    prices = prices.loc[prices.first_valid_index() : prices.last_valid_index()]
    traces: list[Any] = [layers.price_line(prices, str(prices.name), style.GREY, 1.4, legend=False)]
    for rising, word, colour, symbol in zip((True, False), words, (style.UP, style.DOWN), ("up", "down"), strict=True):
        own = prices.ffill().reindex(
            pd.DatetimeIndex([day for day, rose in events if rose == rising]), method="nearest"
        )
        look = {"mode": "markers", "marker": {"symbol": f"triangle-{symbol}", "size": 11, "color": colour}}
        traces.append(layers.price_line(own, word, colour, 0) | look)
    axes = _axes(prices.index, prices.to_numpy())
    title = "Simulated price" if simulated else "Price"
    return style.figure(traces, y=title, height=380, margin=_MARGIN, legend=_LEGEND, showlegend=True, **axes)


def _short(name: str, letters: int) -> str:
    """A heatmap row's name in the room there is: "Cons. D." for "Consumer Discretionary"."""
    plain = html.unescape(name)
    first, *rest = plain.split() or [""]
    if len(plain) <= letters:
        return name
    return style.text(f"{first[:4]}. {rest[-1][: letters - 8]}." if rest else f"{first[: letters - 1]}.")


def _truth(truth: pd.DataFrame) -> go.Scatter:
    return go.Scatter(
        x=style.milliseconds(pd.DatetimeIndex(truth["date"])),
        y=np.full(len(truth), 0.035),
        yaxis="y5",
        mode="markers",
        marker={"symbol": "triangle-up", "size": 12, "color": style.GREEN},
        name="Planted change",
        text=truth["change"],
        hovertemplate="%{x|%Y-%m-%d}. %{text}<extra>Simulated</extra>",
    )
