"""Prices over the whole range: the panel with its layers on one date axis, or one stock. Marks are drawn on top."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.present.figures import event_map, style
from slcore.present.figures import prices as layers

_HEIGHT = 390  # in pixels, of the prices and the map together, unless the map needs more
_BRIEF_HEIGHT = 230
_LEAST_PRICE_HEIGHT = 240
_BRIEF_LEAST_PRICE_HEIGHT = 110
_ROW_HEIGHT = 18
_BRIEF_ROW_HEIGHT = 13
_ROOM_FOR_LANES = 3
_TALLEST_MAP = 290
_DATES_HEIGHT = 34
_CHOSEN = [style.GREEN, style.PURPLE, style.SKY, style.ORANGE]
_MARGIN = {"l": 54, "r": 8, "t": 88, "b": 26, "autoexpand": False}  # the top holds the legend, and then the labels
_LEGEND = {"x": 0, "xref": "container", "y": 1, "yref": "container", "yanchor": "top", "font": {"size": 11}}
_LEGEND |= {"tracegroupgap": 0}
_LEFT = 0.075  # of the width, for the count of events
_BRIEF_LEFT = 0.11  # of the width, for the names of the sectors


class Content(NamedTuple):
    """What the main chart shows. `sectors` gives each searched stock its row, and `listed` counts them by date.

    `tickers` get lines of their own, and with `lines` every stock does. `directions` name the events' colours.
    `layers` are those of `settings.LAYERS` to draw. With `steps`, the map has room for lanes of lasting shifts.
    """

    prices: pd.DataFrame
    sectors: pd.Series
    listed: pd.Series
    tickers: Sequence[str]
    lines: bool
    truth: pd.DataFrame | None
    directions: Sequence[str]
    layers: Collection[str]
    steps: bool


def _domains(heights: dict[str, int]) -> tuple[dict[str, list[float]], int]:
    """Work out each y axis' share of the height, from the top down, and that height.

    The dates stand under the map, or under the prices if there is no map.
    """
    dated = "yaxis2" if "yaxis2" in heights else "yaxis"
    gaps = [_DATES_HEIGHT if axis == dated else 2 if axis == "yaxis" else 10 for axis in heights][:-1]
    whole = sum(heights.values()) + sum(gaps)
    above = 0
    domains = {}
    for (axis, height), gap in zip(heights.items(), [*gaps, 0], strict=True):
        domains[axis] = [max(1 - (above + height) / whole, 0), 1 - above / whole]
        above += height + gap
    return domains, whole


def _axes(dates: pd.DatetimeIndex, drawn: np.ndarray) -> dict[str, Any]:
    """Lay out the date axis, and a log axis that holds all the `drawn` prices."""
    low = np.nanmin(drawn)
    high = np.nanmax(drawn)
    spread = 1.001 * high / low
    return {
        "xaxis": {
            "type": "date",
            "showgrid": False,
            "domain": [0, 1],
            "range": [f"{day:%Y-%m-%d}" for day in dates[[0, -1]]],
        },
        "yaxis": {"fixedrange": True, "domain": [0, 1]} | style.log_axis(low / spread**0.06, high * spread**0.03, 6),
    }


def _upper_heights(content: Content, brief: bool) -> dict[str, int]:
    """Share out the height of the prices and the map. The prices get all that the map does not need."""
    both, least = (_BRIEF_HEIGHT, _BRIEF_LEAST_PRICE_HEIGHT) if brief else (_HEIGHT, _LEAST_PRICE_HEIGHT)
    if "map" not in content.layers:
        return {"yaxis": both}
    row = (_BRIEF_ROW_HEIGHT if brief else _ROW_HEIGHT) + _ROOM_FOR_LANES * content.steps
    rows = min(max(row * content.sectors.nunique() + 6, 50), _TALLEST_MAP)
    return {"yaxis": max(both - rows, least), "yaxis2": rows}


def main_chart(content: Content, thresholds: bool, brief: bool) -> go.Figure:
    """Draw the prices and their layers. A `brief` chart is smaller, and its only layer is the map of events.

    With `thresholds`, it leaves room for the threshold map.
    """
    levels = layers.rebased(content.prices)
    names = sorted(set(content.sectors))
    traces, drawn = layers.summary(levels, content.lines)
    tickers = [ticker for ticker in content.tickers if ticker in levels]
    for k, ticker in enumerate(tickers):
        traces.append(layers.price_line(levels[ticker], ticker, _CHOSEN[k % 4], 1.5))
        traces[-1]["line"]["dash"] = ("solid", "dot", "dash")[k // 4 % 3]
    traces += event_map.key(content.directions, "y2" if "map" in content.layers else "y")
    layout = _axes(content.prices.index, np.append(drawn, levels[tickers]))
    layout["xaxis"]["domain"] = [_LEFT if thresholds else 0, 1]
    layout["yaxis"]["title"] = {"text": f"{'Price' if content.truth is None else 'Simulated price'}, start = 100"}
    heights = _upper_heights(content, brief)
    sector_names = event_map.tick_texts(names, narrow=True)
    narrow: dict[str, Any] = {"yaxis.title.text": "", "margin.l": 46, "legend.font.size": 9}
    narrow |= {"margin.t": _MARGIN["t"] + 18}  # the legend takes a second line
    if "map" in content.layers:
        layout["yaxis2"] = event_map.axis(names)
        layout["xaxis"] |= {"domain": [_BRIEF_LEFT if brief else _LEFT, 1], "anchor": "y2"}
        narrow |= {"yaxis2.ticktext": sector_names, "yaxis2.tickfont.size": 10}
    slide_domains = _domains(heights)[0]
    if content.truth is not None:
        traces.append(_truth(content.truth))
        layout["yaxis5"] = {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}
    if thresholds:  # Plotly lets the user zoom there only if a trace is on that axis
        traces.append({"x": [None], "y": [None], "yaxis": "y3", "showlegend": False, "hoverinfo": "skip"})
        layout["yaxis3"] = {"range": [0, 1], "visible": False, "fixedrange": True}
        heights["yaxis3"] = 90
    if not brief and "count" in content.layers and content.listed.nunique() > 1:
        trace, layout["yaxis6"] = _listed(content.listed)
        traces.append(trace)
        heights["yaxis6"] = 30
    if not brief and "sectors" in content.layers:
        heatmap, layout["coloraxis"] = layers.sector_heatmap(content.prices, content.sectors, names)
        traces.append(heatmap)
        layout["yaxis7"] = event_map.axis(names) | {"showgrid": False, "tickfont": {"size": 10}}
        heights["yaxis7"] = min(12 * len(names) + 4, 160)
        narrow["yaxis7.ticktext"] = sector_names
    domains, inner = _domains(heights)
    for axis, domain in domains.items():
        layout[axis]["domain"] = domain
    slide = {f"{axis}.domain": domain for axis, domain in slide_domains.items()} | {"margin.l": 70, "margin.b": 26}
    meta = {"narrow": narrow, "narrowBelow": 520, "slide": {"only": ["y", "y2", "y5"], "set": slide}}
    margin = _MARGIN | {"b": 34 if "yaxis7" in heights else 8 if len(heights) > len(slide_domains) else _MARGIN["b"]}
    height = inner + margin["t"] + margin["b"]
    return style.figure(traces, height=height, margin=margin, legend=_LEGEND, showlegend=True, meta=meta, **layout)


def _listed(listed: pd.Series) -> tuple[go.Scatter, dict[str, Any]]:
    """Make the trace of the number of stocks in the search, and its axis."""
    steps = listed[(listed.diff() != 0) | (listed.index == listed.index[-1])]
    trace = go.Scatter(
        x=style.milliseconds(steps.index),
        y=steps.to_numpy(),
        yaxis="y6",
        mode="lines",
        line={"color": style.GREY, "width": 1.5, "shape": "hv"},
        name="Stocks in the search",
        showlegend=False,
        hovertemplate="%{x|%Y-%m-%d}: %{y} stocks in the search<extra></extra>",
    )
    low = int(listed.min())
    high = int(listed.max())
    room = 0.2 * (high - low)
    ticks = {"tickvals": [low, high], "ticktext": [f"{low:,} stocks", f"{high:,} stocks"], "tickfont": {"size": 10}}
    return trace, {"range": [low - room, high + room], "fixedrange": True, "zeroline": False} | ticks


def stock_chart(
    prices: pd.Series, events: Sequence[tuple[pd.Timestamp, bool]], words: tuple[str, str], simulated: bool
) -> go.Figure:
    """Draw one stock, with a triangle at each event: up if it rose there. `words` name the two."""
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


def _truth(truth: pd.DataFrame) -> go.Scatter:
    """Mark the changes that were planted in simulated prices."""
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
