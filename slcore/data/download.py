"""Fill the cache from Yahoo: what to fetch, when to wait and when to stop."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from functools import partial
from time import sleep

import pandas as pd

from slcore.data import cache, saved_list, store, total_return, yahoo
from slcore.data.download_report import DownloadReport
from slcore.data.markets import in_major_units
from slcore.data.offline import is_offline
from slcore.data.spellings import listing
from slcore.data.symbols import MARKET, is_symbol, rate_symbol, yahoo_symbol
from slcore.data.universe import START
from slcore.errors import SlcoreError
from slcore.progress import Progress, silent

PAUSES: dict[type[yahoo.YahooError], tuple[int, ...]] = {
    yahoo.RateLimitedError: (5, 15, 45),
    yahoo.FailingError: (1, 3),
    yahoo.TimedOutError: (1,),
    yahoo.OfflineError: (1,),
}
"""Seconds to wait before each further attempt at one ticker."""
FAILURES_IN_A_ROW = 3
"""After so many, the index is asked for, to tell an outage from a few bad tickers."""
MAX_FAILURES_IN_A_ROW = 12
RESUME_WITHIN = timedelta(hours=24)
_MOST_WITHDRAWN = 5
"""So few lost days are taken to be bars that Yahoo withdrew as wrong."""
_REFRESH = "refresh.json"


def download(
    tickers: Iterable[str],
    *,
    label: str,
    start: date = START,
    refresh: bool = False,
    progress: Progress = silent,
) -> DownloadReport:
    """Fetch `tickers` and the index, and make them the cache's universe under the name `label`.

    Without `refresh`, fetch only what is missing, damaged or starts too late, and then what ends before those do.
    An index without its dividends counts as missing, and so does a foreign stock without its currency.
    The previous universe stays selected until at least one of these tickers is in the cache.
    """
    if is_offline():
        raise SlcoreError("Downloads are off. Unset SLCORE_OFFLINE, or start without --offline.")
    start = date(start.year, start.month, start.day)
    if start >= date.today():
        raise SlcoreError(f"No trading day has finished since {start}. Choose an earlier start.")
    symbols = dict.fromkeys(map(yahoo_symbol, [tickers] if isinstance(tickers, str) else tickers))
    symbols.pop(MARKET, None)
    if not symbols:
        raise SlcoreError("There is nothing to download. Name at least one ticker besides the index.")
    failed = {s: "This is not a ticker. Use Yahoo's spelling." for s in symbols if not is_symbol(s)}
    wanted = [symbol for symbol in symbols if symbol not in failed]

    with suppress(store.DamagedError):
        store.read_record(cache.UNIVERSE)  # Refuses a newer format before anything is written.
    stored = {ticker: old for ticker in [MARKET, *wanted] if (old := _stored(ticker))}
    since = _begin_refresh() if refresh else datetime.min.replace(tzinfo=UTC)
    current = {ticker for ticker, old in stored.items() if old.start <= start and old.fetched >= since}
    if MARKET in stored and total_return.lacks_dividends(stored[MARKET], start):
        current.discard(MARKET)
    current -= {ticker for ticker, old in stored.items() if not old.currency and listing(ticker).market}
    due = [ticker for ticker in [MARKET, *wanted] if ticker not in current]
    with store.locked():  # so that a cache that cannot be written is refused before any request
        client_folder = cache.cache_dir() / "yfinance"
    run = _Run(stored, start, failed, partial(cache.select, label, wanted, start), progress)
    # What failed last time comes last, so that it cannot stand in the others' way.
    failed_before = [ticker for ticker in run.failures if ticker in due and ticker != MARKET]
    with yahoo.configured(client_folder):
        run.fetch([ticker for ticker in due if ticker not in failed_before])
        run.catch_up(skipping=failed_before)
        run.fetch(failed_before)
        run.catch_up()
        lacking_rates = [] if run.stopped else _fetch_rates(list(stored.values()), start)
    if refresh and not run.stopped:
        with store.locked():
            (cache.cache_dir() / _REFRESH).unlink(missing_ok=True)
    waiting = (set(due) - run.fetched) | set(cache.lagging(stored))
    without_prices = [ticker for ticker in wanted if ticker in failed and run.failures[ticker]]
    return DownloadReport(
        fetched=[ticker for ticker in wanted if ticker in run.fetched],
        skipped=[t for t in wanted if t not in run.fetched and t not in failed and t not in waiting],
        failed=failed,
        stopped=run.stopped,
        remaining=[ticker for ticker in wanted if ticker in waiting and ticker not in failed],
        absent=[ticker for ticker in without_prices if ticker not in stored],
        dropped=[ticker for ticker in without_prices if ticker in stored],
        has_prices=bool(stored.keys() - {MARKET}),
        index_lacks_dividends=MARKET in stored and total_return.lacks_dividends(stored[MARKET], start),
        lacking_rates=lacking_rates,
    )


def _fetch_rates(histories: list[store.History], start: date) -> list[str]:
    """Update the exchange rates that a portfolio of these stocks may need, and list the currencies that failed."""
    currencies = {in_major_units(history.currency)[0] for history in histories} - {"", "USD"}
    if currencies:
        with suppress(SlcoreError):
            currencies |= {saved_list.currency()} - {"", "USD"}
    lacking = []
    for currency in sorted(currencies):
        symbol = rate_symbol(currency)
        old = _stored(symbol)
        if old and old.start <= start and old.fetched >= max(history.fetched for history in histories):
            continue
        try:
            refusal = _store(symbol, _fetch_with_retries(symbol, min(start, old.start) if old else start))
        except yahoo.YahooError as error:
            refusal = str(error)
        if refusal:
            lacking.append(currency)
    return lacking


class _Run:
    """One download's requests. It keeps `stored` and `failed` up to date, and does nothing once it has `stopped`."""

    def __init__(
        self,
        stored: dict[str, store.History],
        start: date,
        failed: dict[str, str],
        select: Callable[[], None],
        progress: Progress,
    ) -> None:
        self.stored = stored
        self.start = start
        self.failed = failed
        self.select = select
        self.progress = progress
        self.failures = cache.failures()
        self.fetched: set[str] = set()
        self.stopped: str | None = None
        self.done = 0
        self.consecutive_failures = 0
        if stored.keys() - {MARKET}:
            select()

    def catch_up(self, skipping: Iterable[str] = ()) -> None:
        """Fetch again what ends before the newer histories do: the index, and then the oldest first."""
        if MARKET in cache.lagging(self.stored) and MARKET not in self.failed:
            self.fetch([MARKET])
        late = set(cache.lagging(self.stored)) - {*self.failed, *skipping}
        self.fetch(sorted(late, key=lambda ticker: (ticker in self.failures, self.stored[ticker].fetched)))

    def fetch(self, tickers: list[str]) -> None:
        """Fetch and store these tickers in turn, reporting progress, until an error stops the download."""
        total = self.done + len(tickers)
        if tickers and not self.done:
            self.progress(0, total)
        for ticker in tickers:
            if self.stopped:
                return
            try:
                self._fetch_one(ticker)
            except SlcoreError as error:
                self.stopped = str(error)
            else:
                self.done += 1
                self.progress(self.done, total)

    def _fetch_one(self, ticker: str) -> None:
        """Fetch and store one ticker, or record its failure. Raise if the whole download must stop."""
        old = self.stored.get(ticker)
        try:
            history = _fetch_with_retries(ticker, min(self.start, old.start) if old else self.start)
        except (yahoo.NoDataError, yahoo.FailingError, yahoo.TimedOutError) as error:
            absent = isinstance(error, yahoo.NoDataError)
            self._record(ticker, f"{error} The old copy is kept." if old else str(error), absent)
            self.consecutive_failures = 0 if absent else self.consecutive_failures + 1
            self._raise_if_outage(ticker, error)
            return
        self.consecutive_failures = 0
        if ticker == MARKET:
            # The price index serves until the next download. If this is an outage, the next ticker shows it.
            with suppress(yahoo.YahooError):
                history = total_return.with_dividends(history, _fetch_with_retries(total_return.SYMBOL, history.start))
        refusal = _store(ticker, history)
        if not refusal:
            self.fetched.add(ticker)
            first = ticker != MARKET and not self.stored.keys() - {MARKET}
            self.stored[ticker] = history
            if first:
                self.select()
        self._record(ticker, refusal, absent=bool(refusal) and ticker != MARKET)

    def _raise_if_outage(self, ticker: str, error: yahoo.YahooError) -> None:
        """Raise if the failure of `ticker` is not its own, but that of Yahoo or of the network."""
        if self.consecutive_failures >= MAX_FAILURES_IN_A_ROW:
            raise error
        if isinstance(error, yahoo.TimedOutError):
            # Each time-out is a long wait, so the index is asked for after the first.
            if ticker != MARKET and not yahoo.is_up():
                raise yahoo.OfflineError from error
        elif self.consecutive_failures >= FAILURES_IN_A_ROW and not yahoo.is_up():
            raise error

    def _record(self, ticker: str, failure: str | None, absent: bool = False) -> None:
        """Store the outcome of a request, if it changes the cache's list of failures. `failure` is its message."""
        if self.failures.pop(ticker, None) is None and not failure:
            return
        if failure:
            self.failed[ticker] = failure
            self.failures[ticker] = absent
        with store.locked():
            store.write_record(cache.FAILURES, {"absent": list(self.failures.items())})


def _stored(ticker: str) -> store.History | None:
    """Read a ticker's history from the cache, or return None if it is missing or damaged."""
    try:
        return store.read_history(ticker)
    except store.DamagedError:
        return None


def _begin_refresh() -> datetime:
    """Record that a refresh begins, and return when: now, unless it continues one that was interrupted."""
    now = datetime.now(UTC)
    with store.locked():
        with suppress(KeyError, TypeError, ValueError):
            began = datetime.fromisoformat((store.read_record(_REFRESH) or {})["began"])
            if timedelta(0) <= now - began < RESUME_WITHIN:
                return began
        store.write_record(_REFRESH, {"began": now.isoformat()})
    return now


def _fetch_with_retries(ticker: str, start: date) -> store.History:
    """Fetch a ticker's history, trying again after each of the `PAUSES` for the kind of error met."""
    attempt = 0
    while True:
        try:
            return yahoo.fetch(ticker, start)
        except yahoo.YahooError as error:
            pauses = PAUSES.get(type(error), ())
            if attempt >= len(pauses):
                raise
            sleep(pauses[attempt])
            attempt += 1


def _store(ticker: str, new: store.History) -> str | None:
    """Store a history whole, since Yahoo rescales the past after each dividend, or say why not."""
    with store.locked():
        old = _stored(ticker)
        if (whole := new if old is None else _with_older_days(new, old)) is None:
            return (
                "Yahoo's history ends earlier than the stored one, or shares no day with it. The old copy is kept. "
                "To accept the new one, delete the ticker's file from the cache."
            )
        store.write_history(ticker, whole)
    return None


def _with_older_days(new: store.History, old: store.History) -> store.History | None:
    """Fill in the days that Yahoo no longer sends from the `old` history, at the new scale. None if that cannot be."""
    fresh, kept = (pd.DataFrame({"close": own.close, "adjusted": own.adjusted}, own.dates) for own in (new, old))
    lost = kept.dropna().index.difference(fresh.dropna().index)
    scale = (fresh / kept).dropna()
    if new.dates[-1] < old.dates[-1] or scale.empty:
        return None
    if len(lost) <= min(_MOST_WITHDRAWN, len(kept) // 20):
        return new
    rescaling = scale.reindex(kept.index).bfill().ffill()
    whole = fresh.combine_first(kept * rescaling)
    old_volume = pd.Series(old.volume, old.dates, float) / rescaling["close"]
    volume = pd.Series(new.volume, new.dates, float).combine_first(old_volume).reindex(whole.index).to_numpy()
    dates = whole.index.to_numpy().astype("datetime64[D]")
    return replace(
        new, dates=dates, close=whole["close"].to_numpy(), adjusted=whole["adjusted"].to_numpy(), volume=volume
    )
