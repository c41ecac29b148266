"""One native chart as plain data. Lengths are in points, and a date is its serial number in a spreadsheet."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Values = NDArray[np.float64]
DAY_ZERO = pd.Timestamp("1899-12-30")


def serial(day: Any) -> float:
    """Convert a date to its number in a spreadsheet."""
    return (pd.Timestamp(day) - DAY_ZERO) / pd.Timedelta(days=1)


def day_of(number: float) -> pd.Timestamp:
    """Convert a spreadsheet's number to its date."""
    return DAY_ZERO + pd.Timedelta(days=round(number))


class Label(NamedTuple):
    """Text on one `side` of a point, moved right and down by `shift`. With no `colour` it has the theme's."""

    text: str
    side: Literal["left", "right", "above", "below"]
    colour: str = ""
    bold: bool = False
    shift: tuple[float, float] = (0, 0)
    opaque: bool = False


@dataclass(eq=False)
class Series:
    """Points, which a line of some `width` joins and a `marker` shows. Colours, dashes and markers are Plotly's.

    A band lies between `lower` and `y`. A `stem` of that length hangs from each point. `labels` are by point.
    A series that is no `measure` only places something, so that it may move to the nearest row of a table.
    """

    name: str
    x: Values
    y: Values
    kind: Literal["area", "bar", "line"] = "line"
    colour: str = ""
    width: float = 0
    dash: str = "solid"
    marker: str = ""
    marker_size: float = 5
    lower: Values | None = None
    stem: float = 0
    labels: dict[int, Label] = field(default_factory=dict)
    in_legend: bool = False
    measure: bool = True


def guide(name: str, x: Any, y: Any, **look: Any) -> Series:
    """Make a series that places rules, marks or labels."""
    x, y = np.broadcast_arrays(np.atleast_1d(x).astype(float), np.atleast_1d(y).astype(float))
    return Series(name, x, y, measure=False, **look)


@dataclass
class Axis:
    """An axis from `low` to `high`, with a tick every `step`, or with the `ticks` that are named."""

    title: str = ""
    low: float = math.nan
    high: float = math.nan
    step: float = 0
    ticks: dict[float, str] = field(default_factory=dict)
    dated: bool = False
    log: bool = False
    downwards: bool = False
    hidden: bool = False

    def share(self, value: float) -> float:
        """Tell how far along the axis a value is, from 0 to 1."""
        if self.log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def at(self, share: float) -> float:
        """Find the value that is this far along the axis."""
        return self.low * (self.high / self.low) ** share if self.log else self.low + share * (self.high - self.low)


class Span(NamedTuple):
    """A shaded stretch of the x axis, or a rule if it has no length. A rule that is `level` is on the y axis."""

    first: float
    last: float
    colour: str
    dash: str = "solid"
    name: str = ""
    level: bool = False


class Box(NamedTuple):
    """A rectangle, from the chart's top left corner."""

    left: float = 0
    top: float = 0
    width: float = 0
    height: float = 0


@dataclass(eq=False)
class Panel:
    """Series on one pair of axes, with its `share` of the height of all panels.

    `end_names` name lines at their ends. `notes` stand above the plot, and `omissions` go into the slide's notes.
    `events` are listed in the workbook.
    """

    x: Axis
    y: Axis
    share: float = 1
    series: list[Series] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    end_names: dict[Series, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    omissions: list[str] = field(default_factory=list)
    events: list[tuple[pd.Timestamp, str]] = field(default_factory=list)
    font_size: float = 11
    frame: Box = field(default_factory=Box)
    legend: Box = field(default_factory=Box)
    plot: Box = field(default_factory=Box)

    @property
    def is_map(self) -> bool:
        """Tell whether the panel is a map of events, whose y axis lists sectors or kinds of alert."""
        return self.y.downwards

    @property
    def is_tabular(self) -> bool:
        """Tell whether the series share one column of x values, as date axes, areas and bars require."""
        fills = any(series.kind != "line" for series in self.series)
        shaded = any(span.first < span.last for span in self.spans)
        has_data = any(series.measure and len(series.x) for series in self.series)
        return has_data and not self.is_map and (self.x.dated or fills or shaded)

    @property
    def rows(self) -> Values:
        """List the x values of a tabular panel. A line between two points adds none of its own."""
        measures = [series.x for series in self.series if series.measure]
        values = np.unique(np.concatenate([x for x in measures if len(x) > 2] or measures))
        return values[np.isfinite(values)]

    @property
    def line_height(self) -> float:
        """Give the height of a line of text."""
        return 1.3 * self.font_size
