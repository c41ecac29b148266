"""The main chart. Its backdrop is built once for each zoom; a change of threshold only redraws the marks on it."""

import copy
import html
import math
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.analysis.pipeline import PATH_COUNT, Fitted
from slcore.memo import Memo
from slcore.plots import prices as layers
from slcore.plots import style
from slcore.plots.embed import pack, pack_traces

_POINTS = 900
_CHOSEN = [style.GREEN, style.PURPLE, style.SKY, style.RED]


class Timeline:
    """Prices, sector heatmap and, if `tuning`, the threshold map with the count beside it."""

    def __init__(self, fitted: Fitted, sectors: pd.Series, truth: pd.DataFrame | None, tuning: bool) -> None:
        self.prices, self.tuning = fitted.prepared.coverage.prices, tuning
        self._groups = layers.heatmap_groups(sectors[self.prices.columns])
        self._zooms = Memo(4)
        names = [style.text(name) for name in sorted(set(self._groups))]
        heat, tune = min(13 * len(names) + 4, 160), 112 if tuning else -14
        inner = 530 if tuning else 430
        price_bottom = (tune + 14 + heat + 14) / inner
        heat_domain = [(tune + 14) / inner, (tune + 14 + heat) / inner]
        right = 0.84 if tuning else 0.77  # the date axis ends here; the legend and the count stand beside it
        colour_bar = {"orientation": "h", "x": right + 0.01, "xanchor": "left", "len": 0.99 - right, "xpad": 8}
        colour_bar |= {"y": sum(heat_domain) / 2, "yanchor": "middle", "thickness": 8, "outlinewidth": 0}
        colour_bar |= {"nticks": 4, "tickangle": 0}
        left = 142 if max(map(len, names)) > 14 else 84
        figure = style.figure(
            [],
            y=f"{'Simulated price' if truth is not None else 'Price'}, start = 100",
            height=inner + 60 + 40,
            margin={"l": left, "r": 8, "t": 60, "b": 40, "autoexpand": False},
            legend={"orientation": "v", "x": right + 0.01, "y": 1, "yanchor": "top", "tracegroupgap": 0},
            showlegend=True,
            xaxis={
                "type": "date",
                "domain": [0, right],
                "anchor": "y3" if tuning else "y2",
                "showgrid": False,
            },
            yaxis={"type": "log", "domain": [price_bottom, 1], "fixedrange": True},
            yaxis2={
                "domain": heat_domain,
                "type": "category",
                "range": [len(names) - 0.5, -0.5],
                "fixedrange": True,
            }
            | {"tickfont": {"size": 11}, "dtick": 1, "showgrid": False},
        )
        figure.update_layout(coloraxis_colorbar=colour_bar)
        upright = {"orientation": "v", "x": 0.82, "len": heat / inner + 0.06, "xpad": 0, "title.text": "%"}
        self._narrow: dict[str, Any] = {
            "xaxis.domain": [0, 0.8],
            "showlegend": False,
            "margin.l": 64,
            "yaxis2.tickvals": names,
            "yaxis2.ticktext": [_short(name) for name in names],
            **{f"coloraxis.colorbar.{name}": value for name, value in upright.items()},
        }
        if tuning:
            self._add_tuning(figure, fitted, tune / inner)
        if truth is not None:
            figure.add_trace(_truth(truth))
            figure.update_layout(yaxis5={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True})
        self._packed = pack(figure)

    def _add_tuning(self, figure: go.Figure, fitted: Fitted, share: float) -> None:
        path = fitted.detector.path
        plateaus = path.plateaus(PATH_COUNT)
        self.top = 1.3 * max(plateaus[0].low, 1.0)
        self.floor = max(plateaus[-1].low, min(1.0, self.top / 10))
        figure.add_traces(
            [
                layers.threshold_map(path.spans(), fitted.prepared.dates, self.floor),
                layers.count_curve(plateaus, self.floor, self.top),
            ]
        )
        axis = {"domain": [0, share], "fixedrange": True} | _log_axis(self.floor, self.top, 4)
        figure.update_layout(
            yaxis3=axis | {"title": {"text": "Threshold c"}},
            yaxis4=axis | {"anchor": "x2", "showticklabels": False},
            xaxis2={"domain": [0.88, 1], "anchor": "y4", "fixedrange": True, "range": [0, plateaus[-1].size + 1]}
            | {"title": {"text": "Change-points", "standoff": 2, "font": {"size": 11}}, "nticks": 4},
        )
        self._narrow |= {"xaxis2.domain": [0.84, 1], "xaxis2.title.text": "Count", "xaxis2.nticks": 2}

    def draw(
        self,
        marks: dict[str, Any],
        *,
        tickers: Sequence[str] = (),
        highlights: Mapping[str, str] | None = None,
        zoom: tuple[date | None, date | None] = (None, None),
    ) -> dict[str, Any]:
        """The packed figure, with `marks` from `marks.overlay`. `highlights` maps a ticker to "up" or "down"."""
        layout = copy.deepcopy(self._packed["layout"])
        prices = self.prices.loc[slice(*(day and str(day) for day in zoom))]
        prices = prices if len(prices) > 2 else self.prices
        ends = prices.index[0], prices.index[-1]
        backdrop, drawn, colours = self._zooms.get(ends, lambda: self._backdrop(prices))
        layout["coloraxis"] |= colours | {"colorbar": layout["coloraxis"]["colorbar"] | colours["colorbar"]}
        wanted = [ticker for ticker in dict.fromkeys([*(highlights or ()), *tickers]) if ticker in prices]
        rebased = _rebased(prices[wanted])
        lines = {}
        for ticker, direction in (highlights or {}).items():
            name, colour = (f"{ticker} ▲", style.SKY) if direction == "up" else (f"{ticker} ▼", style.DOWN)
            lines[ticker] = layers.price_line(rebased[ticker], name, colour, 1.2)
        for k, ticker in enumerate(ticker for ticker in tickers if ticker in rebased):
            line = layers.price_line(rebased[ticker], ticker, _CHOSEN[k % 4], 1.5)
            lines[ticker] = line.update(line_dash=("solid", "dot", "dash")[k // 4 % 3])
        shown = np.append(drawn, rebased)
        layout["xaxis"]["range"] = [f"{day:%Y-%m-%d}" for day in ends]
        margin = (shown.max() / shown.min()) ** 0.03 * 1.001
        layout["yaxis"] |= _log_axis(shown.min() / margin, shown.max() * margin, 7)
        layout["meta"] = {"narrow": self._narrow, "narrowBelow": 820 if self.tuning else 620}
        traces = [*self._packed["traces"], *backdrop]
        return {"traces": traces + pack_traces(list(lines.values()), len(traces)), "layout": layout, "marks": marks}

    def _backdrop(self, prices: pd.DataFrame) -> tuple[list[str], pd.DataFrame, dict[str, Any]]:
        """For the dates on show: the panel at about a point per pixel, the values drawn, and the colour axis."""
        kept = np.unique(np.linspace(0, len(prices) - 1, _POINTS).round().astype(int))
        traces, drawn = layers.summary(_rebased(prices.iloc[kept]))
        heatmap, colours = layers.sector_heatmap(prices, self._groups)
        return pack_traces([*traces, heatmap], len(self._packed["traces"])), drawn, colours

    def level(self, c: float) -> float:
        """The height of `c` on the threshold map, from 0 to 1."""
        return math.log(min(max(c, self.floor), self.top) / self.floor) / math.log(self.top / self.floor)


def _rebased(prices: pd.DataFrame) -> pd.DataFrame:
    return 100 * prices / prices.iloc[0]


def _short(name: str) -> str:
    """A heatmap row's name for a phone: "Cons. D." for "Consumer Discretionary"."""
    first, *rest = html.unescape(name).split() or [""]
    return style.text(f"{first[:4]}. {rest[-1][0]}." if rest else first if len(first) < 9 else f"{first[:6]}.")


def _truth(truth: pd.DataFrame) -> go.Scatter:
    return go.Scatter(
        x=layers.milliseconds(pd.DatetimeIndex(truth["date"])),
        y=np.full(len(truth), 0.035),
        yaxis="y5",
        mode="markers",
        marker={"symbol": "triangle-up", "size": 12, "color": style.GREEN},
        name="Planted change",
        text=truth["change"],
        hovertemplate="%{x|%Y-%m-%d}. %{text}<extra>Simulated</extra>",
    )


def _log_axis(low: float, high: float, most: int) -> dict[str, Any]:
    """Round ticks written in full. Plotly's own would label 200 as a small 2."""
    axis = {"type": "log", "range": [math.log10(low), math.log10(high)], "tickformat": ",.6~r", "nticks": most}
    if high < 4 * low:  # Plotly spaces these evenly, and writes them in full
        return axis
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [tick for decade in decades for step in steps if low <= (tick := step * 10.0**decade) <= high]
        if len(ticks) <= most:
            break
    return axis | {"tickvals": ticks[:: max(-(-len(ticks) // most), 1)]}
