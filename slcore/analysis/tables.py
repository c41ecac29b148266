"""Findings as DataFrames."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from slcore.analysis.fit import Fit
from slcore.changes.change_points import ChangePoints
from slcore.changes.findings import GROUP_SHOCK, SHIFT, Event, Findings, Point
from slcore.changes.moves import column_means
from slcore.changes.timeline import merged_spans
from slcore.changes.wording import rarity
from slcore.detection.path import Span
from slcore.detection.refine import position_range
from slcore.detection.score import p_values

_STOCK_COLUMNS = ("date", "ticker", "direction", "z", "p_value", "share", "mean_before", "mean_after", "move", "event")


def _typed(rows: Sequence[Sequence[Any]], **types: Any) -> pd.DataFrame:
    """A table that has its columns and their types even with no rows."""
    return pd.DataFrame({n: pd.Series([row[k] for row in rows], dtype=t) for k, (n, t) in enumerate(types.items())})


def change_points(fit: Fit, found: Findings) -> pd.DataFrame:
    dates, tickers, rows = fit.prepared.dates, fit.prepared.tickers.to_numpy(), []
    for number, event in enumerate(found.events, 1):
        for point in (found.points[k] for k in event.points):
            change, affected = point.change, tickers[point.columns].tolist()
            where = dates[change.position], change.position, change.score, change.window
            rows.append((*where, affected, number, point.kind, point.breadth, change.p_value, point.suspect))
    where_types = {"date": dates.dtype, "position": "int64", "score": "float64", "window": "int64"}
    return _typed(
        rows, **where_types, affected=object, event="int64", kind="str", breadth="str", p_value=float, suspect="str"
    )


def date_range(fit: Fit, point: Point) -> tuple[pd.Timestamp, pd.Timestamp]:
    """A 95% range for the date of a lasting shift; NaT for a shock."""
    if point.kind != SHIFT or not isinstance(fit.search, ChangePoints):
        return pd.NaT, pd.NaT
    rows = point.before.start, point.change.position, point.after.stop
    low, high = fit.keep(("range", rows), partial(position_range, fit.search.detector.panel, *rows))
    return fit.prepared.dates[low], fit.prepared.dates[high]


def date_ranges(fit: Fit, found: Findings) -> pd.DataFrame:
    dtype = fit.prepared.dates.dtype
    return _typed([date_range(fit, point) for point in found.points], earliest=dtype, latest=dtype)


def stocks(fit: Fit, found: Findings) -> pd.DataFrame:
    """A row per change-point and affected stock."""
    prepared, moves, parts = fit.prepared, fit.search.moves, []

    def level(rows: slice, columns: np.ndarray) -> np.ndarray:
        if prepared.recipe.near:
            return moves.level(rows, columns)
        return column_means(prepared.measured.to_numpy()[rows, columns])

    for number, event in enumerate(found.events, 1):
        for point in (found.points[k] for k in event.points):
            values = (
                prepared.dates[point.change.position],
                prepared.tickers[point.columns],
                np.where(point.rising, "up", "down"),
                point.z,
                np.nan if point.kind == GROUP_SHOCK else p_values(point.z),
                point.shares,
                level(point.before, point.columns),
                level(point.after, point.columns),
                np.nan if point.kind == SHIFT else moves.over(point.unusual, point.columns),
                number,
            )
            parts.append(pd.DataFrame(dict(zip(_STOCK_COLUMNS, values, strict=True))))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=_STOCK_COLUMNS)


def events(fit: Fit, found: Findings) -> pd.DataFrame:
    rows = []
    for number, event in enumerate(found.events, 1):
        was, now = event.sides[0][2:] if event.stocks else (np.nan, np.nan)
        tested = [p for k in event.points if (p := found.points[k].change.p_value) is not None]
        rows.append(
            (
                *(event.date, event.start, event.end, event.score, event.stocks, number),
                *(fit.wording.name(event), fit.wording.sentence(event), event.kind, event.breadth),
                *((now, np.nan, np.nan) if event.before is None else (np.nan, was, now)),
                *(rarity(event.years), event.years, min(tested, default=np.nan), len(event.points), event.suspect),
            )
        )
    return _typed(
        rows,
        **dict.fromkeys(["date", "start", "end"], fit.prepared.dates.dtype),
        **{"score": float, "stocks": object, "event": "int64"},
        **dict.fromkeys(["name", "summary", "kind", "breadth"], "str"),
        **dict.fromkeys(["move", "before", "after"], float),
        **{"rarity": "str", "years": float, "p_value": float, "change_points": "int64", "suspect": "str"},
    )


def figures(event: Event) -> pd.DataFrame:
    """A row per stock of one event."""
    told = {"move": event.now} if event.before is None else {"before": event.was, "after": event.now}
    return pd.DataFrame(
        {"ticker": pd.array(event.stocks, "str"), "direction": np.where(event.rising, "up", "down"), **told}
    )


def path(fit: Fit, spans: list[Span]) -> pd.DataFrame:
    dates = fit.prepared.dates
    bars = merged_spans(spans)
    rows = [(dates[position], position, low, high) for position, low, high in bars]
    table = _typed(rows, date=dates.dtype, position="int64", c_low=float, c_high=float)
    return table.sort_values(["c_high", "position"], ascending=[False, True], ignore_index=True)


def sectors(event: Event, sector_of: pd.Series) -> pd.DataFrame:
    """Per sector: how many stocks were analysed, and how many of them moved up and down."""
    table = sector_of.value_counts().rename("stocks").rename_axis("sector").to_frame()
    for direction, moved in (("up", event.rising), ("down", ~event.rising)):
        table[direction] = sector_of[event.stocks][moved].value_counts().reindex(table.index, fill_value=0)
    table["share"] = (table["up"] + table["down"]) / table["stocks"]
    return table.sort_values("share", ascending=False, kind="stable").reset_index()
