"""Abnormal volume and volatility: each event's, as a ratio to a normal that follows the market's own.

Both persist for weeks and are shared by related stocks, so days and events are not independent. The test's standard
error is the larger of two: that across the events, and the error with which their mean could be forecast
within the estimation window.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from slcore.arrays import Floats
from slcore.errors import SlcoreError
from slcore.event_studies.design import DISTURBED_DAYS, MIN_ESTIMATION, Design
from slcore.event_studies.event_list import ALL_EVENTS
from slcore.event_studies.fitting import AbnormalReturns
from slcore.event_studies.panel import ReturnPanel
from slcore.event_studies.windows import EventWindow
from slcore.panel.volume import traded
from slcore.phrases import counted

VOLUME, VOLATILITY = "volume", "volatility"
FEWEST_IN_A_MARKET = 10
FEWEST_EVENTS = 5
WINDOWS_IN_ESTIMATION = 10
"""A window is tested only if the estimation window is this many times as long."""
_GAP = 10


class Abnormal(NamedTuple):
    """Events × days: what is tested, in the `estimation` and the `event` window, and the `size` that is averaged.

    All are NaN where unknown. For volume the size is a logarithm.
    """

    estimation: Floats
    event: Floats
    size: Floats
    has_market: bool


@dataclass(frozen=True, eq=False, repr=False)
class ActivityResult:
    """One `measure` in a `table` by group and window, and `by_day`. `period` is the word for one row."""

    measure: str
    table: pd.DataFrame
    by_day: pd.DataFrame
    notes: list[str]
    period: str
    simulated: bool


def _market(values: Floats) -> Floats:
    """Take each day's median of stocks × days, or NaN where too few stocks have a value."""
    table = pd.DataFrame(values)
    return table.median().where(table.count() >= FEWEST_IN_A_MARKET).to_numpy()


def _around(values: Floats, abnormal: AbnormalReturns, days: np.ndarray) -> Floats:
    """Gather events × `days` from stocks × rows, or from one series of rows."""
    margin = int(np.abs(days).max())
    padded = np.pad(np.atleast_2d(values).astype(np.float32), [(0, 0), (margin, margin)], constant_values=np.nan)
    windows = sliding_window_view(padded, len(days), axis=1)
    return windows[abnormal.stock if values.ndim == 2 else 0, abnormal.day0_row + days[0] + margin]


def _means(values: Floats, axis: int = 1) -> Floats:
    """Average the known values, which gives NaN where there are none."""
    is_known = np.isfinite(values)
    counts = is_known.sum(axis=axis, keepdims=True)
    totals = values.sum(axis=axis, keepdims=True, where=is_known, dtype=np.float64)
    return (totals / np.where(counts > 0, counts, np.nan)).astype(values.dtype)


def _ordinary_days(panel: ReturnPanel, abnormal: AbnormalReturns, design: Design) -> np.ndarray:
    """Mark the days that were fitted on, less those around the firm's other events if enough are left."""
    disturbed = np.zeros(panel.stocks.values.shape, bool)
    disturbed[abnormal.stock[:, None], (abnormal.day0_row[:, None] + DISTURBED_DAYS).clip(0, len(panel.days) - 1)] = (
        True
    )
    ordinary = abnormal.used & (_around(disturbed, abnormal, design.estimation_days) != 1)
    return np.where(ordinary.sum(axis=1, keepdims=True) >= MIN_ESTIMATION, ordinary, abnormal.used)


def abnormal_volume(panel: ReturnPanel, abnormal: AbnormalReturns, design: Design) -> Abnormal:
    """Regress each event's log volume on the market's, which is the median stock's less its own mean."""
    if panel.source.volume is None:
        raise SlcoreError("These prices have no volume. Pass volume=, use files that have it, or refresh the download.")
    logs = np.log(traded(panel.source, panel.days, panel.tickers).to_numpy().T)
    market = _market(logs - _means(logs))
    has_market = bool(np.isfinite(market).any())
    market = market if has_market else np.zeros(len(market))
    y, x = (_around(each, abnormal, design.estimation_days) for each in (logs, market))
    y[~_ordinary_days(panel, abnormal, design) | np.isnan(x)] = np.nan
    x[np.isnan(y)] = np.nan
    is_unusable = np.isfinite(y).sum(axis=1) < MIN_ESTIMATION
    if not panel.source.split_adjusted:  # a split would pass for a lasting change in volume
        all_days = np.arange(design.estimation_days[0], design.after + 1)
        is_unusable |= (_around(panel.stocks.flagged, abnormal, all_days) == 1).any(axis=1)
    y[is_unusable] = np.nan
    y_mean, x_mean = _means(y), _means(x)
    y -= y_mean
    x -= x_mean
    slope = _means(x * y) / np.maximum(_means(x * x), 1e-9)
    own, whole = (_around(each, abnormal, design.event_days) for each in (logs, market))
    event = own - y_mean - slope * (whole - x_mean)
    if np.isnan(event).all():
        raise SlcoreError("No event has a volume in both its windows. Give volumes for the stocks and years studied.")
    return Abnormal(y - slope * x, event, event, has_market)


def abnormal_volatility(panel: ReturnPanel, abnormal: AbnormalReturns, design: Design) -> Abnormal:
    """Divide each absolute abnormal return by the market's on its day, and by the event's mean such ratio.

    The market's is the median of the stocks' distances from the median return, each over its own mean. Square roots are
    tested, since a few large days would decide otherwise.
    """
    returns = panel.stocks.values
    distances = np.abs(returns - _market(returns))
    market = _market(distances / np.maximum(_means(distances), 1e-9))
    has_market = bool((market > 0).any())
    market = np.where(market > 0, market, np.nan) if has_market else np.ones(len(market))
    scale = (abnormal.resid_std * np.sqrt(abnormal.df_resid))[:, None]
    before = np.abs(abnormal.standardised_residuals, dtype=np.float32) / _around(
        market, abnormal, design.estimation_days
    )
    before[~_ordinary_days(panel, abnormal, design)] = np.nan
    usual = _means(before)
    size = np.abs(abnormal.event) / scale / _around(market, abnormal, design.event_days) / usual
    roots = np.sqrt(before / usual)
    centre = _means(roots)
    return Abnormal(roots - centre, np.sqrt(size) - centre, size, has_market)


MEASURES = {VOLUME: abnormal_volume, VOLATILITY: abnormal_volatility}


def in_window(measure: str, found: Abnormal, members: np.ndarray, days: slice) -> tuple[int, float, float, float]:
    """Give the number of these events that have all the days, their ratio, its statistic and its p-value."""
    members = members & np.isfinite(found.event[:, days]).all(axis=1)
    if not (count := int(members.sum())):
        return 0, np.nan, np.nan, np.nan
    size = float(found.size[members, days].mean(dtype=np.float64))
    ratio = float(np.exp(size)) if measure == VOLUME else size
    length = days.stop - days.start
    path = pd.Series(_means(found.estimation[members], axis=0)[0]).dropna()
    if count < FEWEST_EVENTS or not found.has_market or len(path) < WINDOWS_IN_ESTIMATION * length:
        return count, ratio, np.nan, np.nan
    own = found.event[members, days].mean(axis=1, dtype=np.float64)
    missed = _forecast_errors(path, length)
    error = max(own.std(ddof=1) / np.sqrt(count), np.sqrt((missed**2).mean()))
    statistic = own.mean() / error if error > 0 else np.nan
    return count, ratio, statistic, float(2 * scipy.stats.t.sf(abs(statistic), min(count - 1, len(missed))))


def _forecast_errors(path: pd.Series, length: int) -> pd.Series:
    """Compute how far the path's mean over each `length` rows lay from its mean up to `_GAP` rows before them."""
    return (path.rolling(length).mean() - path.expanding(len(path) // 4).mean().shift(length + _GAP)).dropna()


def activity(
    measure: str, found: Abnormal, groups: pd.Series, windows: pd.DataFrame, design: Design, **about: Any
) -> ActivityResult:
    """Tabulate a measure by the groups and windows of a study's table. Days that picked the stocks are not tested."""
    members = {name: (groups == name).to_numpy() for name in groups.unique()} | {ALL_EVENTS: np.ones(len(groups), bool)}
    asked = windows[windows["group"].isin(members)]
    rows = []
    for row in asked.itertuples():
        count, ratio, *test = in_window(
            measure, found, members[row.group], EventWindow(row.first, row.last).columns(design)
        )
        rows.append((row.group, row.window, count, ratio, *((np.nan, np.nan) if row.picked else test)))
    table = pd.DataFrame(rows, columns=["group", "window", "N", "ratio", "statistic", "p_value"])
    daily = {}
    for group in asked["group"].unique():
        sizes = pd.DataFrame(found.size[members[group]], columns=pd.Index(design.event_days, name="day"), dtype=float)
        daily[group] = pd.DataFrame(
            {"N": sizes.count(), "ratio": np.exp(sizes.mean()) if measure == VOLUME else sizes.mean()}
        )
    by_day = pd.concat(daily, names=["group"]).reset_index()
    return ActivityResult(measure, table, by_day, _notes(measure, found, table), **about)


def _notes(measure: str, found: Abnormal, table: pd.DataFrame) -> list[str]:
    """Say which events have no figure, and why any window has no test."""
    notes = []
    if lacking := int(np.isnan(found.event).any(axis=1).sum()):
        cause = "no volume, a volume of 0 or a possible split" if measure == VOLUME else "no return"
        notes.append(
            f"With {cause} on some day, {counted(lacking, 'event')} of {len(found.event):,} miss a window or all."
        )
    if not found.has_market:
        notes.append(
            f"Fewer than {FEWEST_IN_A_MARKET} stocks cannot show the market's own {measure}. So normal is each stock's "
            "own mean, whatever the day, and nothing is tested."
        )
    elif table["p_value"].isna().any():
        notes.append(
            f"A test needs {FEWEST_EVENTS} events, an estimation window {WINDOWS_IN_ESTIMATION} times as long as its "
            "own, and days that did not pick or sort the stocks."
        )
    return notes


class TwoWay(NamedTuple):
    """Moves that cancel: over a `window`, the mean absolute CAR is `size`, and volatility is `ratio` times normal."""

    window: EventWindow
    size: float
    ratio: float


def two_way(panel: ReturnPanel, abnormal: AbnormalReturns, design: Design) -> TwoWay | None:
    """Find whether the news moved prices clearly, but in directions that mostly cancel."""
    window = EventWindow(0, min(design.after, 1))
    days = window.columns(design)
    cars = pd.Series(abnormal.event[:, days].sum(axis=1)).dropna()
    if len(cars) < FEWEST_EVENTS or abs(cars.mean()) > cars.abs().mean() / 3:
        return None
    _, ratio, _, p_value = in_window(
        VOLATILITY, abnormal_volatility(panel, abnormal, design), np.ones(len(abnormal), bool), days
    )
    return TwoWay(window, float(cars.abs().mean()), ratio) if ratio >= 1.25 and p_value < 0.01 else None
