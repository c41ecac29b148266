"""Fetching filers' lists from the SEC, within its rate, and storing each as it comes."""

import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
from curl_cffi import requests

from slcore.data.filings import stored
from slcore.data.filings.filers import ZONE, Filer, filer_of, joined, page_names
from slcore.data.offline import is_offline
from slcore.data.symbols import yahoo_symbol
from slcore.errors import SlcoreError
from slcore.phrases import counted, some
from slcore.progress import Progress, silent

TICKERS_URL = "https://www.sec.gov/files/company_tickers.json"
PAGES_URL = "https://data.sec.gov/submissions/"
PAUSE = 0.125
"""The seconds between two requests. The SEC allows ten a second."""
RESUME_WITHIN = pd.Timedelta(hours=1)
MOST_BAD_PAGES = 5
_TIMEOUT_SECONDS = 20
_BAD_PAGE = (ValueError, KeyError, TypeError, AttributeError)


@dataclass
class FilingsReport:
    """The tickers that were `fetched`, `skipped` as fresh, `unknown` to the SEC, or `failed`; and why it `stopped`."""

    fetched: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)
    stopped: str = ""

    @property
    def complete(self) -> bool:
        return not (self.stopped or self.failed)

    def summary(self) -> str:
        """Say what became of the tickers."""
        told = [
            f"Fetched the filings of {counted(len(self.fetched), 'ticker')}.",
            self.skipped and f"{len(self.skipped):,} more were up to date.",
            self.unknown and f"The SEC lists no company for {some(self.unknown)}.",
            self.failed and f"The SEC sent a bad page for {some(self.failed)}. Any earlier copy is kept.",
            self.stopped and f"{self.stopped} What was fetched is kept, and the next try resumes.",
        ]
        return " ".join(text for text in told if text)

    __repr__ = summary


class _Client:
    """Asks the SEC for pages, within its rate. It follows no redirect, which could take the contact elsewhere."""

    def __init__(self, session: Any, contact: str) -> None:
        self._session = session
        self._headers = {"User-Agent": contact}
        self._answered = time.monotonic()

    def page(self, url: str) -> Any:
        """Fetch one page. A bad one raises `ValueError`, and whatever would fail the next one too `SlcoreError`."""
        time.sleep(max(self._answered + PAUSE - time.monotonic(), 0))
        try:
            reply = self._session.get(url, headers=self._headers, timeout=_TIMEOUT_SECONDS, allow_redirects=False)
        except OSError as error:
            raise SlcoreError("The SEC cannot be reached. Check your network connection or proxy.") from error
        finally:
            self._answered = time.monotonic()
        if reply.status_code in (403, 429):
            raise SlcoreError("The SEC refused the request. Check your name and address, and wait ten minutes.")
        if reply.status_code != 200:
            raise ValueError(f"status {reply.status_code}")
        return reply.json()


def download(
    tickers: Iterable[str], contact: object = None, refresh: bool = False, progress: Progress = silent
) -> FilingsReport:
    """Bring these tickers' lists up to date. Unless `refresh`, one under `RESUME_WITHIN` old is skipped."""
    if is_offline():
        raise SlcoreError("Downloads are off, because SLCORE_OFFLINE is set. Unset it to fetch filings.")
    report = FilingsReport()
    with requests.Session() as session:
        client = _Client(session, stored.contact(contact))
        try:
            _fetch_all(client, _by_filer(client, tickers, report), refresh, progress, report)
        except SlcoreError as error:
            report.stopped = str(error)
    return report


def _by_filer(client: _Client, tickers: Iterable[str], report: FilingsReport) -> dict[int, list[str]]:
    """Group tickers by their company's number at the SEC."""
    try:
        ciks = {yahoo_symbol(row["ticker"]): int(row["cik_str"]) for row in client.page(TICKERS_URL).values()}
    except SlcoreError:
        raise
    except _BAD_PAGE as error:
        raise SlcoreError("The SEC sent no list of tickers. Try again later.") from error
    filers: dict[int, list[str]] = defaultdict(list)
    for ticker in dict.fromkeys(tickers):
        (filers[ciks[ticker]] if ticker in ciks else report.unknown).append(ticker)
    return filers


def _fetch_all(
    client: _Client, filers: dict[int, list[str]], refresh: bool, progress: Progress, report: FilingsReport
) -> None:
    bad_pages = 0
    for done, (cik, tickers) in enumerate(filers.items()):
        progress(done, len(filers))
        old = stored.read(cik)
        now = pd.Timestamp.now(ZONE).tz_localize(None).floor("s")
        if old and not refresh and now - old.through < RESUME_WITHIN and set(tickers) <= set(old.tickers):
            report.skipped += tickers
            continue
        try:
            filer = _fetch(client, cik, old, now)
        except SlcoreError:
            raise
        except _BAD_PAGE as error:
            report.failed += tickers
            if (bad_pages := bad_pages + 1) >= MOST_BAD_PAGES:
                raise SlcoreError("The SEC is failing. Try again later.") from error
            continue
        bad_pages = 0
        stored.write(replace(filer, tickers=tuple(dict.fromkeys([*(old.tickers if old else ()), *tickers]))))
        report.fetched += tickers
    progress(len(filers), len(filers))


def _fetch(client: _Client, cik: int, old: Filer | None, now: pd.Timestamp) -> Filer:
    """Fetch a filer's main page, and those older ones that may hold something new."""
    main = client.page(f"{PAGES_URL}CIK{cik:010d}.json")
    if int(main["cik"]) != cik:
        raise ValueError("the page is another filer's")
    pages = [client.page(PAGES_URL + name) for name in page_names(main, old and old.through)]
    new = filer_of(main, pages, now)
    return new if old is None else joined(old, new, main)
