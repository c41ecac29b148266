"""The downloaded prices as one panel."""

import hashlib
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from itertools import chain
from pathlib import Path
from statistics import mode
from urllib.parse import unquote

import numpy as np
import pandas as pd

from slcore.data import member_list, store, total_return
from slcore.data.store import cache_dir
from slcore.data.symbols import MARKET, rate_symbol
from slcore.errors import SlcoreError

__all__ = ["Cached", "cache_dir", "load", "stamp"]

UNIVERSE = "universe.json"
FAILURES = "failures.json"
_OTHER_FILES = (UNIVERSE, FAILURES, member_list.FILE, store.FILINGS)
_RATE = re.compile(rate_symbol("[A-Z]{3}"))


@dataclass(frozen=True)
class Cached:
    """The universe that was last downloaded."""

    prices: pd.DataFrame  # dates × tickers
    market: pd.Series | None  # the S&P 500 index
    market_has_dividends: bool  # on all its days. If not, it is the price index on all of them.
    fetched: datetime  # of the oldest history, in UTC with its zone
    missing: list[str]  # tickers of the universe that the cache lacks
    damaged: list[str]  # names of files that could not be read
    label: str  # the universe's name
    absent: list[str]  # those of the `missing` for which Yahoo has no prices
    behind: list[str]  # tickers that lack recent days, which a download would add
    currencies: dict[str, str]  # of each ticker's quotes, where the cache has it
    rates: pd.DataFrame | None  # dates × currencies, in US dollars
    volume: pd.DataFrame | None  # dates × the tickers that were stored with one


def stamp() -> str:
    """Return a token that changes with the cache's contents, or "" if it holds no stock."""
    files = _price_files()
    if not files:
        return ""
    marks = []
    others = [store.history_path(MARKET), *(cache_dir() / name for name in _OTHER_FILES)]
    for file in chain[os.DirEntry[str] | Path](files, others):
        try:
            status = file.stat()
        except OSError:
            continue
        marks.append((file.name, status.st_ino, status.st_mtime_ns, status.st_size))
    return hashlib.sha256(repr((str(cache_dir()), sorted(marks))).encode()).hexdigest()[:16]


def load(*, adjusted: bool = True) -> Cached:
    """Load the last download's closes, adjusted for dividends and splits, or with `adjusted=False` for splits only."""
    damaged: list[str] = []
    label, tickers, start, common_end = _universe(damaged)
    histories = {}
    for ticker in [*tickers, MARKET]:
        try:
            if (history := store.read_history(ticker)) is not None:
                histories[ticker] = history
        except store.DamagedError:
            damaged.append(store.history_path(ticker).name)
    failed = failures()
    behind = [ticker for ticker in lagging(histories) if not failed.get(ticker)]
    # After an interrupted download, the panel ends on the last date of the older histories, so that they have no
    # trailing gap. A ticker whose request failed does not shorten the panel.
    ends = [histories[ticker].dates[-1] for ticker in behind if common_end and ticker not in failed]
    ends = [end for end in ends if end > np.datetime64(start)]
    first_day = np.datetime64(start)
    last_day = mode(ends) if ends else np.datetime64(date.max)
    index = histories.pop(MARKET, None)
    if not histories:
        cause = f"The cache is damaged ({', '.join(damaged[:5])})" if damaged else "The cache holds no prices"
        raise SlcoreError(f"{cause}. Download them with `slcore download`.")
    dividends = adjusted and index is not None and total_return.has_dividends(index, start)
    index_field = "adjusted" if dividends else "close"
    traded = {ticker: history for ticker, history in histories.items() if history.volume is not None}
    return Cached(
        prices=_panel(histories, first_day, last_day, "adjusted" if adjusted else "close"),
        market=None if index is None else _panel({MARKET: index}, first_day, last_day, index_field)[MARKET],
        market_has_dividends=dividends,
        fetched=min(history.fetched for history in histories.values()),
        missing=[ticker for ticker in tickers if ticker not in histories],
        damaged=damaged,
        label=label,
        absent=[ticker for ticker in tickers if ticker not in histories and failed.get(ticker)],
        behind=behind,
        currencies={ticker: history.currency for ticker, history in histories.items() if history.currency},
        rates=_rates(damaged),
        volume=_panel(traded, first_day, last_day, "volume") if traded else None,
    )


def _rates(damaged: list[str]) -> pd.DataFrame | None:
    """Load all the stored exchange rates. A damaged file's name is added to `damaged`."""
    histories = {}
    for symbol in filter(_RATE.fullmatch, _stored_tickers()):
        try:
            if (history := store.read_history(symbol)) is not None:
                histories[symbol[:3]] = history
        except store.DamagedError:
            damaged.append(store.history_path(symbol).name)
    return _panel(histories, np.datetime64(date.min), np.datetime64(date.max), "close") if histories else None


def lagging(histories: dict[str, store.History]) -> list[str]:
    """List the tickers that end early because they were fetched early, and not because they stopped trading."""

    def fetched_too_early_for(day: np.datetime64) -> list[str]:
        """List the tickers that end before `day` and were fetched before any history that reaches it."""
        seen = min(history.fetched for history in histories.values() if history.dates[-1] >= day)
        return [ticker for ticker, history in histories.items() if history.dates[-1] < day and history.fetched < seen]

    if not histories:
        return []
    late = fetched_too_early_for(max(history.dates[-1] for history in histories.values()))
    # Another exchange may be a day ahead, so an index that is up to date sets the day.
    index_up_to_date = MARKET in histories and MARKET not in late
    return fetched_too_early_for(histories[MARKET].dates[-1]) if index_up_to_date else late


def failures() -> dict[str, bool]:
    """Map each ticker whose last request failed, longest ago first, to whether Yahoo said that it has no prices."""
    try:
        return dict((store.read_record(FAILURES) or {})["absent"])
    except (KeyError, TypeError, ValueError):  # without the record, every ticker is simply asked for in turn
        return {}


def select(label: str, tickers: list[str], start: date) -> None:
    """Make these tickers the universe that `load` returns."""
    with store.locked():
        store.write_record(UNIVERSE, {"label": label, "start": start.isoformat(), "tickers": tickers, "level": True})
        for copy in cache_dir().glob("snapshot-v1-*.zip"):  # earlier releases kept these copies of the panel
            with suppress(OSError):
                copy.unlink()


def selected() -> tuple[str, list[str], date]:
    """Return the last download's label, tickers and first day. The day is `date.min` if it is unknown."""
    return _universe([])[:3]


def _universe(damaged: list[str]) -> tuple[str, list[str], date, bool]:
    """Read the last download's label, tickers, first day, and whether to cut its histories to one end (`level`).

    Without a readable record, every stored ticker is taken. A damaged record's name is added to `damaged`.
    """
    try:
        if (record := store.read_record(UNIVERSE)) is not None:
            tickers = [str(ticker) for ticker in record["tickers"]]
            return str(record["label"]), tickers, date.fromisoformat(record["start"]), "level" in record
    except store.DamagedError:
        damaged.append(UNIVERSE)
    except SlcoreError:
        raise
    except (KeyError, TypeError, ValueError):
        damaged.append(UNIVERSE)
    stocks = [ticker for ticker in _stored_tickers() if not _RATE.fullmatch(ticker)]
    return "Every downloaded ticker", stocks, date.min, False


def _stored_tickers() -> list[str]:
    """List the tickers that have a file in the cache, but for the index."""
    return sorted(unquote(file.name.removeprefix("t_").removesuffix(".parquet")) for file in _price_files())


def _price_files() -> list[os.DirEntry[str]]:
    """List the cache's files of stocks' histories, without that of the index."""
    market = store.history_path(MARKET)
    try:
        with os.scandir(market.parent) as entries:
            files = [entry for entry in entries if entry.name.startswith("t_")]
    except OSError:
        return []
    return [file for file in files if file.name.endswith(".parquet") and file.name != market.name]


def _panel(histories: dict[str, store.History], start: np.datetime64, end: np.datetime64, field: str) -> pd.DataFrame:
    """Arrange one `field` by date and ticker, on the union of the histories' dates from `start` to `end`."""
    days = [history.dates.astype("datetime64[D]").view(np.int64) for history in histories.values()]
    first = min(own.min() for own in days)
    traded = np.bincount(np.concatenate(days) - first) > 0
    calendar = first + np.flatnonzero(traded)
    row_of_day = np.cumsum(traded) - 1
    values = np.full((len(histories), len(calendar)), np.nan)
    for row, own, history in zip(values, days, histories.values(), strict=True):
        row[row_of_day[own - first]] = getattr(history, field)
    dates = calendar.view("datetime64[D]")
    index = pd.DatetimeIndex(dates.astype("datetime64[us]"), name="Date")
    return pd.DataFrame(values.T, index=index, columns=list(histories)).loc[(start <= dates) & (dates <= end)]
