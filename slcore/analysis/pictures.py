"""Which of a result's numbers go into each picture."""

import math
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from slcore.analysis import tables
from slcore.changes.change_points import mismatch
from slcore.changes.findings import SHIFT, Event
from slcore.changes.searching import MOST_POINTS
from slcore.charts import style
from slcore.charts.embed import pack
from slcore.detection.methods import METHODS
from slcore.errors import SlcoreError
from slcore.phrases import counted, first_sentence
from slcore.plots import close_up, marks
from slcore.plots.main_chart import main_chart, stock_chart
from slcore.plots.marks import Mark
from slcore.plots.threshold_map import Tuning

if TYPE_CHECKING:
    from slcore.analysis.view import View

MOST_TICKERS = 12
_DEPTH = 2.5  # the threshold map reaches this many times below c
_LOWEST_C = 5.0  # about the paper's Gaussian threshold
_MARGIN, _LEVEL_MARGIN, _SMOOTHING = 20, 190, 21  # rows


@dataclass(frozen=True)
class Pictures:
    view: "View"

    def source(self, event: Event | None = None) -> str:
        """The line under a picture that is shown alone."""
        dates = self.view.fit.prepared.dates
        first, last = dates[[0, -1]] if event is None else (event.start, event.end)
        when = f"{first:%Y-%m-%d}" + (f" to {last:%Y-%m-%d}" if last > first else "")
        return f"{when}. {first_sentence(self.view.dataset.caption)} Drawn with slcore.".replace("  ", " ")

    def marks(self, events: list[Event] | None = None) -> list[Mark]:
        view = self.view
        return [
            Mark(e.key, e.date, e.start, e.end, view.name(e), (bool(view.label(e)), e.evidence), e is view.selected)
            for e in (view.events if events is None else events)
        ]

    def tuning(self) -> Tuning:
        """The map is deepened in stages, so that most moves of the slider leave it as it is."""
        fit, c = self.view.fit, self.view.result.threshold
        halvings = 0 if self.view.settings.alpha else max(math.ceil(math.log2(fit.opening / max(c, 1e-3))), 0)
        most = min(250 * 2 ** math.ceil(math.log2(max(len(self.view.days) / 100, 1))), 1000)

        def trace() -> Tuning:
            floor = fit.opening / 2**halvings / _DEPTH
            steps, spans = fit.search.trace(most, floor)
            top = 1.2 * max(steps[0].low, 1.0)
            floor = max(steps[-1].low, floor, min(1.0, top / 10))
            lowest = fit.search.trace(MOST_POINTS)[0][-1].low if fit.prepared.recipe.groups else _LOWEST_C
            return Tuning(steps, tables.path(fit, spans), min(floor, top / 1.5), top, min(lowest or floor, floor))

        return fit.keep(("tuning", halvings, most), trace)

    def _main(self, tuning: Tuning | None = None, brief: bool = False) -> go.Figure:
        fit, s = self.view.fit, self.view.settings
        prices = fit.prepared.coverage.prices
        zoomed = prices.loc[slice(*(day and str(day) for day in (s.zoom_start, s.zoom_end)))]
        return main_chart(
            zoomed if len(zoomed) > 2 else prices,
            fit.dataset.directory["sector"],
            fit.prepared.listed,
            [ticker for ticker in s.tickers if ticker in prices][:MOST_TICKERS],
            s.lines,
            fit.dataset.truth,
            tuning,
            brief,
        )

    def main(self, overlay: dict[str, Any], tuning: Tuning | None = None, brief: bool = False) -> dict[str, Any]:
        """The packed chart. Only the `overlay` depends on the threshold, so the rest is kept."""
        s = self.view.settings
        key = "main", s.zoom_start, s.zoom_end, s.tickers, s.lines, tuning and tuning.floor, brief
        packed = self.view.fit.keep(key, lambda: pack(self._main(tuning, brief)))
        slide = {"title": f"{self.view.recipe.question} {self.view.headline()[0]}", "source": self.source()}
        return packed | {"marks": overlay, "slide": slide}

    def overlay(self, tuning: Tuning | None = None, rival: list[date] | None = None) -> dict[str, Any]:
        view = self.view
        level = tuning.level(view.result.threshold) if tuning and view.settings.alpha is None else None
        return marks.overlay(self.marks(), view.days, level, rival or [])

    def rival(self) -> tuple[list[date], str]:
        """As many change-points by the method that the settings compare with, and a line about them."""
        view, method = self.view, self.view.settings.rival
        if method is None or view.recipe.groups:
            return [], ""
        entry, count = METHODS[method], len(view.days)
        prepared = view.fit.prepared
        fewer = not entry.ragged and prepared.listed.min() < len(prepared.tickers)

        def find() -> list[date]:
            asked = replace(view.settings.at(count=count), method=method, refine=False)
            if fewer:
                gappy = prepared.tickers[prepared.returns[prepared.tickers].isna().any()]
                asked = replace(asked, exclude=(*prepared.left_out, *gappy))
            other = view.result.under(asked)
            return list(other._fit.prepared.dates[other.positions].date)

        try:
            days = view.fit.keep(("rival", method, count), find)
        except SlcoreError as error:
            return [], f"No comparison. {error}"
        only = ", which takes only the stocks with a complete history" if fewer else ""
        cautions = f"{entry.caution} {mismatch(view.recipe, method)}".strip()
        found = counted(len(days), "change-point")
        return days, f"Dotted purple lines: {found} by {entry.label}{only}. {cautions}"

    def close_up(self, event: Event, height: int = 330) -> go.Figure:
        return (self._move if event.before is None else self._level)(event, height)

    def _move(self, event: Event, height: int) -> go.Figure:
        fit = self.view.fit
        prices = fit.prepared.coverage.prices
        base, last = prices.index.get_loc(event.start) - 1, prices.index.get_loc(event.end)
        shown = prices.iloc[max(base - _MARGIN, 0) : last + 1 + _MARGIN]
        market = pd.Series(fit.search.moves.market, fit.prepared.dates).reindex(shown.index, fill_value=0)
        return close_up.move(shown[event.stocks], (1 + market).cumprod(), prices.index[base], event.end, height)

    def _level(self, event: Event, height: int) -> go.Figure:
        fit, during, before = self.view.fit, event.during, event.before or event.during
        dates, moves, risk = fit.prepared.dates, fit.search.moves, fit.prepared.recipe.risk
        first = max(before.start, during.start - _LEVEL_MARGIN)
        stop = min(during.stop, during.start + _LEVEL_MARGIN)
        width = _SMOOTHING if event.kind == SHIFT else 5
        rows = slice(max(min(first, during.start - _MARGIN) - width, 0), stop + _MARGIN * (event.kind != SHIFT))
        values = (moves.variances if risk else moves.daily)(rows, np.arange(len(fit.prepared.tickers)))
        trailing = pd.DataFrame(values, dates[rows], fit.prepared.tickers).rolling(width, min_periods=width // 2).mean()
        trailing = (np.sqrt(trailing.clip(lower=0)) if risk else trailing).iloc[width // 2 :]
        side = event.sides[0] if event.stocks else None
        title = f"{fit.wording.quantity.capitalize()}, %" + (" a year" if risk else "")
        note = f"Thin lines: trailing {counted(width, self.view.period)}. Thick: the level before and after."
        return close_up.level(trailing, side, dates[[first, during.start, stop - 1]], risk, title, note, height)

    def sectors(self, event: Event) -> go.Figure | None:
        sectors = self.view.dataset.directory["sector"][self.view.fit.prepared.tickers]
        return close_up.sectors(tables.sectors(event, sectors)) if sectors.nunique() > 1 else None

    def _story(self, ticker: str) -> tuple[go.Figure, list[Mark]]:
        prices = self.view.fit.prepared.coverage.prices
        if ticker not in self.view.fit.prepared.tickers:
            reason = self.view.result.left_out.get(ticker, "the prices have no such ticker")
            raise SlcoreError(f"{ticker!r} was not analysed ({reason}). Choose one of the result's tickers.")
        events = [event for event in self.view.events if ticker in event.stocks]
        rose = [(event.date, bool(event.rising[event.stocks.index(ticker)])) for event in events]
        words = ("More volatile", "Calmer") if self.view.recipe.risk else ("Rose", "Fell")
        return stock_chart(prices[ticker], rose, words, self.view.dataset.simulated), self.marks(events)

    def story(self, ticker: str) -> dict[str, Any]:
        figure, own = self._story(ticker)
        slide = {"title": f"{ticker} was part of {counted(len(own), 'event')}", "source": self.source()}
        return pack(figure) | {"marks": marks.overlay(own), "slide": slide}

    def packed_close_up(self, event: Event, height: int = 330) -> dict[str, Any]:
        slide = {"title": f"{self.view.title(event)}: {self.view.sentence(event)}", "source": self.source(event)}
        return pack(self.close_up(event, height), self.view.dataset.simulated) | {"slide": slide}

    def titled(self, event: Event | None, ticker: str | None) -> go.Figure:
        """A figure that stands alone, with no script of ours."""
        view = self.view
        if event is not None:
            return style.titled(self.close_up(event, 380), view.title(event), view.sentence(event))
        if ticker is None:
            figure, shown, title = self._main(), self.marks(), view.headline()[0]
        else:
            figure, shown = self._story(str(ticker))
            title = f"{ticker} was part of {counted(len(shown), 'event')}"
        return style.titled(marks.drawn_on(figure, shown), title, view.recipe.question)
