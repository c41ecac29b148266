"""Fill the cache from Yahoo: what to fetch, when to wait and when to stop."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from time import sleep

import numpy as np

from slcore.data import cache, store, yahoo
from slcore.data.symbols import MARKET, is_symbol, yahoo_symbol
from slcore.errors import SlcoreError
from slcore.phrases import some
from slcore.progress import Progress, silent

PAUSES: dict[type[yahoo.YahooError], tuple[int, ...]] = {
    yahoo.RateLimitedError: (5, 15, 45),
    yahoo.FailingError: (1, 3),
    yahoo.OfflineError: (1,),
}
"""Seconds to wait before each further attempt at one ticker."""
FAILURES_IN_A_ROW = 3
RESUME_WITHIN = timedelta(hours=24)
_REFRESH = "refresh.json"


@dataclass(frozen=True)
class DownloadReport:
    """What became of each requested ticker. The index is listed only if it failed.

    `skipped` were already in the cache, and `remaining` were not reached before the download stopped.
    """

    fetched: list[str]
    skipped: list[str]
    failed: dict[str, str]
    stopped: str | None
    remaining: list[str]

    @property
    def complete(self) -> bool:
        return not self.failed and self.stopped is None

    def summary(self) -> str:
        count = len(self.fetched)
        lines = [f"Fetched {count} ticker{'' if count == 1 else 's'}."]
        if self.skipped:
            lines[0] += f" Already in the cache: {len(self.skipped)}."
        for reason in dict.fromkeys(self.failed.values()):
            lines.append(f"{some([t for t, why in self.failed.items() if why == reason])}: {reason}")
        if self.stopped:
            lines.append(f"Stopped early. {self.stopped}")
        if self.remaining:
            lines.append(f"The next try resumes with {some(self.remaining)}.")
        return "\n".join(lines)


def download(
    tickers: Iterable[str],
    *,
    label: str,
    start: date = date(2007, 1, 1),
    refresh: bool = False,
    progress: Progress = silent,
) -> DownloadReport:
    """Fetch `tickers` and the index, and make them the cache's universe under the name `label`.

    Without `refresh`, fetch only what is missing, damaged or starts too late.
    The previous universe stays selected until at least one of these tickers is in the cache.
    """
    if os.environ.get("SLCORE_OFFLINE", "").strip().lower() not in ("", "0", "false", "no"):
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
    stored = {ticker: _stored(ticker) for ticker in [MARKET, *wanted]}
    since = _begin_refresh() if refresh else datetime.min.replace(tzinfo=UTC)
    due = [t for t, old in stored.items() if old is None or old.start > start or old.fetched < since]
    selected = any(stored[ticker] for ticker in wanted)
    with store.locked():
        yahoo.configure(cache.cache_dir() / "yfinance")
    if selected:
        cache.select(label, wanted, start)

    fetched: list[str] = []
    stopped, failures = None, 0
    progress(0, len(due))
    for done, ticker in enumerate(due, 1):
        old = stored[ticker]
        try:
            history = _fetch_patiently(ticker, min(start, old.start) if old else start)
            if refusal := _keep(ticker, history):
                failed[ticker] = refusal
            else:
                fetched.append(ticker)
                if not selected and ticker != MARKET:
                    cache.select(label, wanted, start)
                    selected = True
            failures = 0
        except (yahoo.NoDataError, yahoo.FailingError) as error:
            failed[ticker] = f"{error} The old copy is kept." if old else str(error)
            failures = failures + 1 if isinstance(error, yahoo.FailingError) else 0
            stopped = str(error) if failures >= FAILURES_IN_A_ROW else None
        except SlcoreError as error:
            stopped = str(error)
        if stopped:
            break
        progress(done, len(due))
    if refresh and not stopped:
        with store.locked():
            (cache.cache_dir() / _REFRESH).unlink(missing_ok=True)
    return DownloadReport(
        fetched=[ticker for ticker in fetched if ticker != MARKET],
        skipped=[ticker for ticker in wanted if ticker not in due],
        failed=failed,
        stopped=stopped,
        remaining=[t for t in due if t != MARKET and t not in fetched and t not in failed],
    )


def _stored(ticker: str) -> store.History | None:
    try:
        return store.read_history(ticker)
    except store.DamagedError:
        return None


def _begin_refresh() -> datetime:
    """When this refresh began: now, unless it continues one that was interrupted."""
    now = datetime.now(UTC)
    with store.locked():
        with suppress(KeyError, TypeError, ValueError):
            began = datetime.fromisoformat((store.read_record(_REFRESH) or {})["began"])
            if timedelta(0) <= now - began < RESUME_WITHIN:
                return began
        store.write_record(_REFRESH, {"began": now.isoformat()})
    return now


def _fetch_patiently(ticker: str, start: date) -> store.History:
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


def _keep(ticker: str, new: store.History) -> str | None:
    """Store a history whole, since Yahoo rescales the past after each dividend, or say why not."""
    with store.locked():
        old = _stored(ticker)
        if old is not None and _truncated(new, old):
            return (
                "Yahoo sent a truncated history, so the old copy is kept. "
                "To accept the shorter one, delete the ticker's file from the cache."
            )
        store.write_history(ticker, new)
    return None


def _truncated(new: store.History, old: store.History) -> bool:
    """Yahoo withdraws the odd bad bar, so a few days may go, but neither end and no long stretch."""
    known = old.dates[np.isfinite(old.close + old.adjusted)]
    lost = np.setdiff1d(known, new.dates[np.isfinite(new.close + new.adjusted)])
    return new.dates[-1] < old.dates[-1] or len(lost) > min(5, len(known) // 20)
