"""The result of `analyze`. Its attributes are those of docs/reference/library.md."""

import warnings
from collections.abc import Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore import arguments
from slcore.analysis import selection, tables
from slcore.analysis.results import Result, result_of
from slcore.api.diagnostics import Diagnostics
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.panel.lookup import find_stocks
from slcore.pickling import Pickled
from slcore.present.documents import formats, notebook, report
from slcore.present.figures import close_up, overview, story
from slcore.present.tables.event_table import event_table
from slcore.progress import Progress
from slcore.settings import Settings


class Analysis(Pickled):
    """What `analyze` found at one threshold."""

    def __init__(self, result: Result) -> None:
        self._result = result

    @property
    def positions(self) -> list[int]:
        """For each change-point, the number of rows of the recipe's panel before it."""
        return list(self._result.answer.positions)

    @property
    def threshold(self) -> float:
        return self._result.threshold

    @property
    def tickers(self) -> list[str]:
        """The series analysed."""
        return self._result.tickers

    @property
    def left_out(self) -> dict[str, str]:
        """Every other series, with the reason."""
        return self._result.left_out

    @cached_property
    def events(self) -> pd.DataFrame:
        """A row per event, in date order."""
        return event_table(self._result)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row per change-point."""
        return tables.change_points(self._result)

    @cached_property
    def stocks(self) -> pd.DataFrame:
        """A row per change-point and affected series."""
        return tables.stocks(self._result)

    @cached_property
    def regimes(self) -> pd.DataFrame:
        """A row per stretch between change-points."""
        return tables.regimes(self._result)

    @cached_property
    def path(self) -> pd.DataFrame:
        """A row per change-point and range of thresholds, `c_low` < c ≤ `c_high`, at which it is found.

        It reaches down until 60 change-points show, and at least twice as many as show here.
        """
        return tables.path(self._result)

    @cached_property
    def diagnostics(self) -> Diagnostics:
        """Checks of the detector's assumptions, by name. Each has a `verdict`, a `table` and a `plot()`."""
        return Diagnostics(self._result.fit.diagnostics)

    def at(
        self,
        c: float | None = None,
        *,
        count: int | None = None,
        events: int | None = None,
        alpha: float | None = None,
        progress: Progress | None = None,
    ) -> "Analysis":
        """Answer at another threshold, set in one of the ways that `analyze` takes. Nothing is fitted again."""
        threshold = self._result.asked.at(c=c, count=count, events=events, alpha=alpha)
        if not threshold.given:
            raise SlcoreError("No threshold was given. Set one of c, count, events and alpha.")
        return with_warnings(result_of(self._result.fit, threshold, arguments.progress_callback(progress)))

    def plot(self, event: int | None = None, *, ticker: str | None = None) -> go.Figure:
        """Draw the events over the prices and on a map of sectors, as a Plotly figure.

        Parameters
        ----------
        event
            Draw the close-up of this event instead. Events are numbered from 1, as in the tables.
        ticker
            Draw this stock's price instead, with the events that it was part of. A company's name will do.
        """
        if event is not None and ticker is not None:
            raise SlcoreError("A plot shows one event or one ticker. Give only one of them.")
        shown = self._result.shown()
        if event is not None:
            return close_up.titled(shown, selection.numbered(shown, event))
        if ticker is None:
            return overview.titled(shown)
        found = find_stocks([str(ticker)], shown.panel)
        if found.ambiguous:
            raise SlcoreError(found.problems[0])
        for note in found.notes:
            warnings.warn(note, SlcoreWarning, stacklevel=2)
        return story.titled(shown, found.taken.get(str(ticker), str(ticker)))

    def report(
        self,
        path: str | PathLike[str] = "slcore-report.html",
        *,
        title: str = "",
        events: Iterable[int] | None = None,
        template: Any = None,
    ) -> Path:
        """Write one HTML file that opens offline and prints well, or slides, and return its path.

        Parameters
        ----------
        path
            The file to write. One that ends in .pptx is a PowerPoint deck.
        title
            A heading of your own.
        events
            The numbers of the events to present, or one number. By default they are the twelve strongest.
        template
            A PowerPoint file whose layouts, fonts and colours the slides take.
        """
        result = self._result
        return write_report(
            result, Settings(fit=result.fit.settings, threshold=result.asked), path, title, events, template
        )

    def __repr__(self) -> str:
        dates = [event.when for event in self._result.events]
        return f"Analysis({len(self.tickers)} series, threshold={self.threshold:g}, events={dates})"

    def _repr_html_(self) -> str:
        return notebook.result_summary(self._result.shown())


def with_warnings(result: Result) -> Analysis:
    """Warn the user's own line of code of each of a result's notes, and return the public result."""
    for note in [*result.repairs, *result.notes]:
        warnings.warn(note, SlcoreWarning, stacklevel=3)
    return Analysis(result)


def write_report(result: Result, settings: Settings, path: Any, title: Any, events: Any, template: Any) -> Path:
    """Write the report of a result under all the `settings` that gave it. The rest is as in `Analysis.report`."""
    file = formats.destination(path, template)
    settings = settings.changed(title=arguments.text("title", title) or settings.view.title)
    if events is not None:
        numbers = events if pd.api.types.is_list_like(events) else [events]
        if not (keys := tuple(selection.numbered(result, number, "events").key for number in numbers)):
            raise SlcoreError("events is empty. List at least one event's number, or leave it out.")
        settings = settings.changed(report_events=keys)
    document = report.report(result.shown(settings.view), settings, for_slides=formats.is_deck(file))
    return formats.save(document, file, template)
