"""Prices for a notebook or a script: the sample, a download, and the last download."""

import re
import warnings
from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from slcore.arguments import flag, text
from slcore.data import universe
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.panel import sources
from slcore.phrases import some

Day = date | str


def sample_prices(*, index: bool = False) -> pd.DataFrame:
    """Load daily adjusted closes of 20 S&P 500 stocks, from 1990 to 2022. No network is used.

    They are stale, have survivorship bias, and are meant for examples, not for investment or commercial use.

    Parameters
    ----------
    index : bool
        Add the S&P 500 as a last column, ``^GSPC``, which is then the market. It has no dividends.

    Returns
    -------
    pandas.DataFrame
        A row per date and a column per ticker.

    Examples
    --------
    >>> import slcore
    >>> slcore.sample_prices().shape
    (8313, 20)
    >>> slcore.sample_prices(index=True).columns[-1]
    '^GSPC'

    References
    ----------
    The S&P 500 data set of the skfolio package, ``skfolio.datasets.load_sp500_dataset``.
    """
    return sources.as_frame(sources.from_sample(), flag("index", index))


def download(
    tickers: str | Iterable[str] | None = None,
    *,
    on: Day | None = None,
    throughout: tuple[Day, Day] | None = None,
    ever: tuple[Day, Day] | bool = False,
    sector: str | None = None,
    start: Day = universe.START,
    refresh: bool = False,
    adjusted: bool = True,
    members_only: bool = False,
) -> pd.DataFrame:
    """Fetch daily closes from Yahoo into the cache, as ``slcore download`` does, and return them.

    Give at most one of `tickers`, `on`, `throughout` and `ever`. With none, today's S&P 500 members are fetched.
    Yahoo drops most companies that failed or were taken over, so every choice has survivorship bias.

    Parameters
    ----------
    tickers : str or iterable of str, optional
        Yahoo's symbols, from any exchange, as a list or as in ``"AAPL, GSK.L"``.
    on : date or str, optional
        The members on this date.
    throughout : pair of dates, optional
        The members who stayed from the first date to the second. A second date such as "2020" includes that year.
    ever : pair of dates or bool
        Everyone who was a member at any time between two dates, or with True from `start` on.
    sector : str, optional
        Only the members in this GICS sector.
    start : date or str
        The first day to fetch.
    refresh : bool
        Replace the histories that the cache already has.
    adjusted, members_only : bool
        As in `load_prices`.

    Returns
    -------
    pandas.DataFrame
        A row per date and a column per ticker. A `SlcoreWarning` names what failed. Call again to resume.

    Raises
    ------
    SlcoreError
        If none of the tickers could be had, or ``SLCORE_OFFLINE`` is set.

    Examples
    --------
    >>> import slcore
    >>> prices = slcore.download(["AAPL", "JPM", "XOM"], start="2015-01-01")  # doctest: +SKIP
    >>> everyone = slcore.download(ever=True, members_only=True)  # doctest: +SKIP

    References
    ----------
    Prices come through the yfinance package, past members from the pitindex package, and today's from
    github.com/datasets/s-and-p-500-companies.
    """
    first = _day(start, "start")
    refresh = flag("refresh", refresh)
    adjusted = flag("adjusted", adjusted)
    members_only = flag("members_only", members_only)
    symbols, label, old_members = universe.choose_updated(
        _typed(tickers),
        None if on is None else _day(on, "on"),
        None if throughout is None else _range(throughout, "throughout"),
        None if sector is None else text("sector", sector),
        _ever(ever, first),
    )
    from slcore.data.download import download as fetch  # loads yfinance

    outcome = fetch(symbols, label=label, start=first, refresh=refresh)
    if not outcome.has_prices:
        raise SlcoreError(outcome.summary())
    if old_members:
        warnings.warn(old_members, SlcoreWarning, stacklevel=2)
    panel = sources.from_cache(adjusted, members_only)
    # The summary already says what the cache lacks.
    for message in panel.warnings if outcome.complete else [outcome.summary()]:
        warnings.warn(message, SlcoreWarning, stacklevel=2)
    return sources.as_frame(panel)


def load_prices(*, adjusted: bool = True, members_only: bool = False, index: bool = False) -> pd.DataFrame:
    """Load the prices of the last download, from the cache. No network is used.

    Parameters
    ----------
    adjusted : bool
        Closes adjusted for dividends and splits, or with False for splits only, as the ``paper`` recipe expects.
    members_only : bool
        Leave each stock empty on the days when it was not in the S&P 500.
    index : bool
        Add the S&P 500 as a last column, ``^GSPC``, which is then the market. It is adjusted as the stocks are.

    Returns
    -------
    pandas.DataFrame
        A row per date and a column per ticker. A `SlcoreWarning` names what is missing or damaged.

    Raises
    ------
    SlcoreError
        If nothing has been downloaded, or the index is wanted and the download lacks it.

    Examples
    --------
    >>> import slcore
    >>> result = slcore.analyze(slcore.load_prices(), "market-adjusted")  # doctest: +SKIP

    References
    ----------
    The cache's place and format are in docs/reference/download.md.
    """
    index = flag("index", index)
    panel = sources.from_cache(flag("adjusted", adjusted), flag("members_only", members_only))
    prices = sources.as_frame(panel, index)
    for message in panel.warnings:
        warnings.warn(message, SlcoreWarning, stacklevel=2)
    return prices


def load_volume() -> pd.DataFrame:
    """Load the shares traded of the last download, adjusted for splits. No network is used.

    Returns
    -------
    pandas.DataFrame
        A date index and a column per ticker.

    Raises
    ------
    SlcoreError
        If nothing was downloaded, or an earlier release did that.

    Examples
    --------
    >>> import slcore
    >>> story = slcore.stock(slcore.load_prices(), "KO", volume=slcore.load_volume())  # doctest: +SKIP

    References
    ----------
    The cache's place and format are in docs/reference/download.md.
    """
    panel = sources.from_cache()
    if panel.volume is None:
        raise SlcoreError("This download has no volume. Add it with `slcore download --refresh`.")
    if lacking := list(panel.stocks.difference(panel.volume.columns)):
        warnings.warn(f"No volume is stored for {some(lacking)}. A refresh adds it.", SlcoreWarning, stacklevel=2)
    return panel.volume


def _typed(tickers: Any) -> str | None:
    """Join a list of tickers into one text, and pass on text or None as it is."""
    try:
        return tickers if tickers is None or isinstance(tickers, str) else " ".join(tickers)
    except TypeError:
        raise SlcoreError('tickers must be text. Give a list such as ["AAPL", "7203.T"].') from None


def _day(value: object, name: str, last: bool = False) -> date:
    """Read the argument `name` as a date. A year or a month stands for its first day, or with `last` for its last."""
    try:
        if last and isinstance(value, str) and re.fullmatch(r"\d{4}([-/]\d\d?|Q[1-4])?", value.strip()):
            return pd.Period(value.strip()).end_time.date()
        if isinstance(value, date | str | np.datetime64) and (day := pd.Timestamp(value)) is not pd.NaT:
            return day.date()
    except (ValueError, NotImplementedError):
        pass
    raise SlcoreError(f"{name} cannot be {value!r}. Write the date as YYYY-MM-DD.")


def _range(value: object, name: str) -> tuple[date, date]:
    """Read the argument `name` as a first and a last date."""
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise SlcoreError(f'{name} cannot be {value!r}. Give two dates, such as ("2007-01-03", "2022-04-19").')
    return _day(value[0], name), _day(value[1], name, last=True)


def _ever(value: object, start: date) -> tuple[date, date] | None:
    """Read the argument `ever` as a range of dates. True means from `start` on, and False gives None."""
    if value is None or isinstance(value, int | np.integer | np.bool_):
        return universe.since(start) if flag("ever", value) else None
    return _range(value, "ever")
