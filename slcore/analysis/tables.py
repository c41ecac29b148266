"""A result's public tables. Each call builds a new one, so nothing that a user does to a table reaches the result."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from slcore.analysis.results import Result
from slcore.detection.score import p_values
from slcore.panel.frequency import rows_per_year
from slcore.questions.events import SHIFT, Event, Point
from slcore.questions.question import Bar
from slcore.questions.suspect import in_words

PATH_POINTS = 60
DATE = "date"  # stands for the type of the panel's dates
_CHANGE_POINTS = {
    **{"date": DATE, "position": "int64", "score": float, "window": "int64", "affected": object, "event": "int64"},
    **{"kind": "str", "breadth": "str", "p_value": float, "suspect": "str"},
}
_STOCKS = {
    **{"date": DATE, "ticker": "str", "direction": "str"},
    **dict.fromkeys(["z", "p_value", "share", "mean_before", "mean_after", "move"], float),
    **{"event": "int64", "suspect": "str"},
}
_REGIMES = {"start": DATE, "end": DATE, "length": "int64", "return": float, "volatility": float, "suspect": "str"}
_PATH = {"date": DATE, "position": "int64", "c_low": float, "c_high": float}


def typed_table(dates: pd.DatetimeIndex, rows: Sequence[dict[str, Any]], types: dict[str, Any]) -> pd.DataFrame:
    """Build a table that has its columns and their `types` even with no rows. `DATE` is the type of `dates`."""
    return pd.DataFrame(
        {
            name: pd.Series([row[name] for row in rows], dtype=dates.dtype if kind is DATE else kind)
            for name, kind in types.items()
        }
    )


def _points(result: Result) -> Iterator[tuple[Event, Point]]:
    """Go through every change-point, with the event that it belongs to."""
    return ((event, point) for event in result.events for point in result.question.points(event))


def change_points(result: Result, date_ranges: bool = True) -> pd.DataFrame:
    """Tabulate the change-points. Their `date_ranges` take longest, so a page may do without."""
    question = result.question
    rows = []
    tickers = question.tickers.to_numpy()
    for event, point in _points(result):
        row = {
            "date": question.dates[point.position],
            "affected": tickers[point.columns].tolist(),
            "event": event.number,
        }
        if date_ranges:
            row["earliest"], row["latest"] = question.date_range(point)
        rows.append(vars(point) | row)
    return typed_table(
        result.question.dates, rows, _CHANGE_POINTS | ({"earliest": DATE, "latest": DATE} if date_ranges else {})
    )


def stocks(result: Result) -> pd.DataFrame:
    """Tabulate each change-point's affected stocks."""
    question = result.question
    parts = []
    for event, point in _points(result):
        columns = point.columns
        values = {
            "date": question.dates[point.position],
            "ticker": question.tickers[columns],
            "direction": np.where(point.z > 0, "up", "down"),
            "z": point.z,
            "p_value": p_values(point.z) if "alpha" in question.options else np.nan,
            "share": point.shares,
            "mean_before": question.mean(point.before, columns),
            "mean_after": question.mean(point.after, columns),
            "move": np.nan if point.kind == SHIFT else question.moves.over(point.unusual, columns),
            "event": event.number,
            "suspect": question.flags.of_each(columns, point.decisive),
        }
        parts.append(pd.DataFrame(values))
    empty = typed_table(result.question.dates, [], _STOCKS)
    return pd.concat(parts, ignore_index=True).astype(empty.dtypes) if parts else empty


def regimes(result: Result) -> pd.DataFrame:
    """Tabulate the market's compounded return and annualised volatility between change-points."""
    question = result.question
    rows = []
    dates = question.dates
    annualise = np.sqrt(rows_per_year(question.dates))
    for start, stop in pairwise(sorted({0, *result.answer.positions, len(dates)})):
        market = question.moves.market[start:stop]
        row = {"start": dates[start], "end": dates[stop - 1], "length": stop - start, "return": np.prod(1 + market) - 1}
        row["volatility"] = market.std(ddof=1) * annualise if len(market) > 1 else np.nan
        rows.append(row | {"suspect": in_words(question.flags.within(slice(start, stop)))})
    return typed_table(result.question.dates, rows, _REGIMES)


def path(result: Result, bars: Sequence[Bar] | None = None) -> pd.DataFrame:
    """Tabulate the range of thresholds at which each position is found.

    By default the table reaches down until `PATH_POINTS` show.
    """
    if bars is None:
        bars = result.question.trace(max(PATH_POINTS, 2 * len(result.answer.positions)))[1]
    joined: list[Bar] = []
    for bar in sorted(bars):
        if joined and (joined[-1].position, joined[-1].high) == (bar.position, bar.low):
            bar = bar._replace(low=joined.pop().low)
        joined.append(bar)
    dates = result.question.dates
    rows = [
        {"date": dates[bar.position], "position": bar.position, "c_low": bar.low, "c_high": bar.high} for bar in joined
    ]
    table = typed_table(result.question.dates, rows, _PATH)
    return table.sort_values(["c_high", "position"], ascending=[False, True], ignore_index=True)
