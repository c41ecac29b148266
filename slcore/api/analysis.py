"""The result of `analyze`. Its attributes are those of docs/library.md."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore import arguments
from slcore.analysis import selection, tables
from slcore.analysis.diagnosis import Diagnostics
from slcore.analysis.result import Result, result_of
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.export.saving import saved
from slcore.present import close_up, overview, report, story
from slcore.progress import Progress


class Analysis:
    """What `analyze` found at one threshold."""

    def __init__(self, result: Result) -> None:
        self._result = result

    def __getstate__(self) -> dict[str, Any]:
        return {"_result": self._result}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from the release cd836da holds a fit and settings, from which the result is found again."""
        self._result = state.get("_result") or result_of(state["_fit"], replace(state["_settings"]))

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
        return tables.events(self._result)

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

    @property
    def diagnostics(self) -> Diagnostics:
        """Checks of the detector's assumptions, by name. Each has a `verdict`, a `table` and a `plot()`."""
        return self._result.fit.diagnostics

    def at(
        self,
        c: float | None = None,
        *,
        count: int | None = None,
        events: int | None = None,
        alpha: float | None = None,
        progress: Progress | None = None,
    ) -> "Analysis":
        """The result at another threshold, set in one of the ways that `analyze` takes. Nothing is fitted again."""
        settings = self._result.settings.at(c=c, count=count, events=events, alpha=alpha)
        if not settings.threshold:
            raise SlcoreError("No threshold was given. Set one of c, count, events and alpha.")
        return with_warnings(result_of(self._result.fit, settings, arguments.progress_callback(progress)))

    def plot(self, event: int | None = None, *, ticker: str | None = None) -> go.Figure:
        """The events over the prices and on a map of sectors, as a Plotly figure.

        Parameters
        ----------
        event
            Draw the close-up of this event instead. Events are numbered from 1, as in the tables.
        ticker
            Draw this stock's price instead, with the events that it was part of.
        """
        if event is not None and ticker is not None:
            raise SlcoreError("A plot shows one event or one ticker. Give only one of them.")
        if event is not None:
            return close_up.titled(self._result, selection.numbered(self._result, event))
        return overview.titled(self._result) if ticker is None else story.titled(self._result, str(ticker))

    def report(
        self, path: str | PathLike[str] = "slcore-report.html", *, title: str = "", events: Iterable[int] | None = None
    ) -> Path:
        """Write one HTML file that opens offline and prints well, and return its path.

        Parameters
        ----------
        path
            The file to write.
        title
            A heading of your own.
        events
            The numbers of the events to present, or one number. By default they are the twelve strongest.
        """
        file, result = arguments.output_path("path", path), self._result
        settings = replace(result.settings, title=arguments.text("title", title) or result.settings.title)
        if events is not None:
            numbers: Any = events if pd.api.types.is_list_like(events) else [events]
            if not (keys := tuple(selection.numbered(result, number, "events").key for number in numbers)):
                raise SlcoreError("events is empty. List at least one event's number, or leave it out.")
            settings = replace(settings, report_events=keys)
        saved(report.report(replace(result, settings=settings)), file)
        return file

    def __repr__(self) -> str:
        dates = [event.when for event in self._result.events]
        return f"Analysis({len(self.tickers)} series, threshold={self.threshold:g}, events={dates})"

    def _repr_html_(self) -> str:
        return report.summary(self._result)


def with_warnings(result: Result) -> Analysis:
    """The public result, after a warning to the user's own line of code for each of its notes."""
    for note in [*result.repairs, *result.notes]:
        warnings.warn(note, SlcoreWarning, stacklevel=3)
    return Analysis(result)
