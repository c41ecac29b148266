"""The shares that a panel's stocks traded. A volume of 0 is unknown: vendors write it for a missing one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.panel.arguments import as_prices
from slcore.panel.panel import Panel

USUAL_ROWS = 60
FEWEST_USUAL_ROWS = 20


def with_volume(panel: Panel, volume: Any) -> Panel:
    """Give a panel a caller's table of volumes, if there is one."""
    if volume is None:
        return panel
    if not isinstance(volume, pd.DataFrame):
        raise SlcoreError("volume must be a DataFrame of dates × tickers, as `load_volume` and `read_volume` give.")
    table = as_prices(volume)
    if not (
        table.columns.isin(panel.stocks).any() and table.index.normalize().isin(panel.prices.index.normalize()).any()
    ):
        raise SlcoreError("volume shares no ticker or no date with the prices. Give it the same labels.")
    return replace(panel, volume=table)


def traded(panel: Panel, days: pd.DatetimeIndex, tickers: Sequence[str] | pd.Index) -> pd.DataFrame:
    """Lay out the known volumes of these days and tickers, with NaN for all others."""
    volume = pd.DataFrame(index=days) if panel.volume is None else panel.volume
    own = volume.loc[days.min().normalize() : days.max() + pd.Timedelta(days=1)].reindex(columns=tickers)
    own = own.set_axis(own.index.normalize())
    if own.index.has_duplicates:
        own = own.groupby(level=0).sum()
    shares = own.reindex(days.normalize()).to_numpy(float)
    return pd.DataFrame(np.where((shares > 0) & (shares < np.inf), shares, np.nan), days, own.columns)


def times_usual(panel: Panel, tickers: Sequence[str], first: pd.Timestamp, last: pd.Timestamp) -> pd.Series:
    """Divide each stock's mean volume from `first` to `last` by its median over the `USUAL_ROWS` before.

    It is NaN if a volume is unknown, or if a split that the prices were not adjusted for may lie in between.
    """
    if panel.volume is None:
        return pd.Series(np.nan, tickers)
    days = panel.calendar.days
    start = int(days.searchsorted(first))
    before, during = days[max(start - USUAL_ROWS, 0) : start], days[start : days.searchsorted(last, "right")]
    volume = traded(panel, before.append(during), tickers)
    earlier, own = np.split(volume.to_numpy(), [len(before)])
    has_usual = (np.isfinite(earlier).sum(axis=0) >= FEWEST_USUAL_ROWS) & bool(len(own))
    ratios = pd.Series(np.nan, volume.columns)
    if has_usual.any():
        ratios[has_usual] = own[:, has_usual].mean(axis=0) / np.nanmedian(earlier[:, has_usual], axis=0)
    if panel.split_adjusted:
        return ratios
    faults = panel.faults
    return ratios.mask(ratios.index.isin(faults["ticker"][faults["date"].isin(volume.index)]))
