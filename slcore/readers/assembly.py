"""Values arranged by date and ticker, with duplicates dropped or refused."""

import numpy as np
import pandas as pd

from slcore.phrases import counted
from slcore.readers import limits
from slcore.readers.model import DUPLICATES, Log, ambiguous, option_name

_ROUNDING = 1e-9


def from_long(
    times: np.ndarray,
    moments: np.ndarray,
    series: np.ndarray,
    tickers: list[str],
    values: np.ndarray,
    keep: str | None,
    log: Log,
) -> pd.DataFrame:
    """Build a panel of dates × tickers, where `values[i]` is for `tickers[series[i]]` at `moments[times[i]]`.

    `keep` is "first" or "last" of a day's different values. Without it, they raise an `AmbiguousFileError`.
    """
    calendar, day_of_moment = np.unique(moments.astype("datetime64[D]"), return_inverse=True)
    limits.check_panel(len(calendar), len(tickers))
    known = ~np.isnan(values)
    if not known.all():
        times = times[known]
        series = series[known]
        values = values[known]
    places = series.astype(np.int32) * len(calendar) + day_of_moment.astype(np.int32)[times]
    panel = np.full(len(tickers) * len(calendar), np.nan)
    panel[places] = values
    if repeats := len(values) - int(np.count_nonzero(~np.isnan(panel))):
        clashes = np.flatnonzero(~np.isclose(panel[places], values, rtol=_ROUNDING, atol=0))
        if not len(clashes):
            log.notes.append(f"Dropped {counted(repeats, 'repeated value')}.")
        elif keep is None:
            at = clashes[0]
            day = calendar[day_of_moment[times[at]]]
            hint = ""
            if len(np.unique(moments)) > 2 * len(calendar):
                hint = " The data seem to be intraday, and the last value is then the close."
            elif repeats * 3 > len(values):
                hint = f" If the rows are of different stocks, give their column as {option_name('ticker_column')}."
            raise ambiguous(
                f"{tickers[series[at]]} has conflicting duplicates: "
                f"{values[at]:.10g} and {panel[places[at]]:.10g} on {day}.{hint}",
                "duplicates",
                DUPLICATES,
            )
        else:
            order = np.argsort(moments[times], kind="stable")
            order = order[::-1] if keep == "last" else order
            chosen = order[np.unique(places[order], return_index=True)[1]]
            panel[places[chosen]] = values[chosen]
            log.warnings.append(f"Kept the {keep} of each day's values, and dropped {repeats:,} duplicates.")
    return _frame(panel.reshape(len(tickers), len(calendar)), calendar, tickers)


def from_wide(
    moments: np.ndarray, names: list[str], columns: list[np.ndarray], keep: str | None, log: Log
) -> pd.DataFrame:
    """Build a panel of dates × names from columns with a value for each of `moments`. `keep` is as in `from_long`."""
    days = moments.astype("datetime64[D]")
    calendar, first = np.unique(days, return_index=True)
    tickers = list(dict.fromkeys(names))
    limits.check_panel(len(calendar), len(tickers))
    if len(calendar) == len(days) and len(tickers) == len(names):
        panel = np.empty((len(names), len(days)))
        for row, column in zip(panel, columns, strict=True):
            np.take(column, first, out=row)
        return _frame(panel, calendar, names)
    series = np.repeat(pd.Index(tickers).get_indexer(pd.Index(names)).astype(np.int32), len(days))
    times = np.tile(np.arange(len(days), dtype=np.int32), len(names))
    return from_long(times, moments, series, tickers, np.concatenate(columns), keep, log)


def join(frames: list[pd.DataFrame], keep: str | None, log: Log) -> pd.DataFrame:
    """Join several panels of dates × tickers into one. A ticker may be spread over more than one."""
    if len(frames) == 1:
        return frames[0]
    tickers = pd.Index(list(dict.fromkeys(name for frame in frames for name in frame.columns)))
    calendar = np.unique(np.concatenate([frame.index.to_numpy() for frame in frames]))
    limits.check_panel(len(calendar), len(tickers))
    times = [np.tile(np.searchsorted(calendar, frame.index.to_numpy()), frame.shape[1]) for frame in frames]
    series = [np.repeat(tickers.get_indexer(frame.columns), len(frame)) for frame in frames]
    values = np.concatenate([frame.to_numpy().T.ravel() for frame in frames])
    return from_long(np.concatenate(times), calendar, np.concatenate(series), list(tickers), values, keep, log)


def _frame(panel: np.ndarray, calendar: np.ndarray, tickers: list[str]) -> pd.DataFrame:
    """Turn an array of tickers × dates into a table of dates × tickers, without copying it."""
    index = pd.DatetimeIndex(calendar.astype("datetime64[us]"), name="Date")
    return pd.DataFrame(panel.T, index=index, columns=tickers, copy=False)
