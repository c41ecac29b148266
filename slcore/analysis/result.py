"""The one result. Its public names are those of docs/library.md; the rest serve the pages and the commands."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from slcore.analysis import tables
from slcore.analysis.fit import Fit
from slcore.analysis.settings import Settings
from slcore.arguments import whole_number
from slcore.changes import timeline
from slcore.changes.findings import Event, Findings
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.progress import Progress, silent

if TYPE_CHECKING:  # these load Plotly, which a script that wants only tables can do without
    import plotly.graph_objects as go

    from slcore.analysis.diagnosis import Diagnostics
    from slcore.analysis.view import View

PATH_POINTS = 60


class Analysis:
    """What `analyze` found at one threshold."""

    def __init__(self, fit: Fit, settings: Settings, progress: Progress = silent) -> None:
        self._fit, self._settings = fit, settings
        self._detection = fit.detect(settings, progress)

    def __getstate__(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in ("_fit", "_settings", "_detection")}

    @cached_property
    def _found(self) -> Findings:
        fit, detection = self._fit, self._detection
        return fit.keep(("findings", detection._changes), lambda: fit.search.explain(detection))

    @property
    def positions(self) -> list[int]:
        """For each change-point, the number of rows of the recipe's panel before it."""
        return self._detection.positions

    @property
    def threshold(self) -> float:
        return self._detection.threshold

    @property
    def tickers(self) -> list[str]:
        """The series analysed."""
        return list(self._fit.prepared.tickers)

    @property
    def left_out(self) -> dict[str, str]:
        """Every other series, with the reason."""
        return dict(self._fit.prepared.left_out)

    @cached_property
    def events(self) -> pd.DataFrame:
        """A row per event, in date order."""
        return tables.events(self._fit, self._found)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row per change-point."""
        return tables.change_points(self._fit, self._found).join(tables.date_ranges(self._fit, self._found))

    @cached_property
    def stocks(self) -> pd.DataFrame:
        """A row per change-point and affected series."""
        return tables.stocks(self._fit, self._found)

    @cached_property
    def regimes(self) -> pd.DataFrame:
        """A row per stretch between change-points."""
        market = pd.Series(self._fit.search.moves.market, self._fit.prepared.dates)
        return timeline.regimes(market, sorted(set(self.positions) - {0}))

    @cached_property
    def path(self) -> pd.DataFrame:
        """A row per change-point and range of thresholds, `c_low` < c ≤ `c_high`, at which it is found.

        It reaches down until 60 change-points show, and at least twice as many as show here.
        """
        return tables.path(self._fit, self._fit.search.trace(max(PATH_POINTS, 2 * len(self.positions)))[1])

    @property
    def diagnostics(self) -> "Diagnostics":
        """Checks of the detector's assumptions, by name. Each has a `verdict`, a `table` and a `plot()`."""
        from slcore.analysis.diagnosis import Diagnostics

        return Diagnostics(self._fit)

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
        settings = self._settings.at(c=c, count=count, events=events, alpha=alpha)
        if not settings.threshold:
            raise SlcoreError("No threshold was given. Set one of c, count, events and alpha.")
        return Analysis(self._fit, settings, progress or silent).warned()

    def plot(self, event: int | None = None, *, ticker: str | None = None) -> "go.Figure":
        """The events over the prices, as a Plotly figure.

        Parameters
        ----------
        event
            Draw the close-up of this event instead. Events are numbered from 1, as in the tables.
        ticker
            Draw this stock's price instead, with the events that it was part of.
        """
        if event is not None and ticker is not None:
            raise SlcoreError("A plot shows one event or one ticker. Give only one of them.")
        return self.view.pictures.titled(None if event is None else self._event(event), ticker)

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
            The numbers of the events to present. By default they are the twelve strongest.
        """
        settings = replace(self._settings, title=title or self._settings.title)
        if events is not None:
            if not (keys := tuple(self._event(number).key for number in events)):
                raise SlcoreError("events is empty. List at least one event's number, or leave it out.")
            settings = replace(settings, report_events=keys)
        Path(path).write_text(self.under(settings).view.report(), "utf-8")
        return Path(path)

    def _event(self, number: int) -> Event:
        events = self._found.events
        if whole_number("event", number, 1) > len(events):
            raise SlcoreError(f"There is no event {number}: {len(events)} show at this threshold. See `events`.")
        return events[number - 1]

    @property
    def view(self) -> "View":
        from slcore.analysis.view import View

        return View(self, self._fit, self._settings, self._found)

    @property
    def notes(self) -> list[str]:
        """What a reader must be told beside these results."""
        return [*self._fit.prepared.coverage.notes, *self._detection._notes]

    def warned(self) -> "Analysis":
        for note in self.notes:
            warnings.warn(note, SlcoreWarning, stacklevel=3)
        return self

    def under(self, settings: Settings, progress: Progress = silent) -> "Analysis":
        """The same data under other settings, fitted again only if they ask another question."""
        same = settings.question == self._fit.question
        return Analysis(self._fit if same else Fit(self._fit.dataset, settings.question), settings, progress)

    def __repr__(self) -> str:
        dates = [f"{event.date:%Y-%m-%d}" for event in self._found.events]
        return f"Analysis({len(self.tickers)} series, threshold={self.threshold:g}, events={dates})"

    def _repr_html_(self) -> str:
        return self.view.summary_html()
