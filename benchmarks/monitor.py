"""The Monitor in Chromium, on the real 500-stock panel, beside an earlier release."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks import browsing
from benchmarks.browsing import beside_the_release, open_page, serving, timed
from benchmarks.measure import Measure

DATES = ("2023-03-13", "2008-10-10", "2016-06-24", "2022-11-09", "2024-08-05", "2020-03-16")
WATCHED = ("KO", "JPM", "NVDA", "BA")  # added one at a time, on the last of the dates


def _set_date(page: Any, day: str) -> None:
    """Type a date, and leave its box."""
    page.get_by_role("spinbutton", name="year, As of").click()
    page.keyboard.type(day.replace("-", ""))
    page.locator("h1").click()


def _watch(page: Any, ticker: str) -> None:
    """Add a stock to the watchlist."""
    page.get_by_role("textbox", name="Add to the watchlist").click()
    page.keyboard.insert_text(ticker)
    page.keyboard.press("Enter")


def _changes(browser: Any, release: bool) -> tuple[list[float], list[float]]:
    """Time each change of the date, and then each of the watchlist."""
    with serving(release) as url, open_page(browser, f"{url}/monitor") as page:
        dates = [timed(page, partial(_set_date, page, day)).idle for day in DATES]
        watchlists = [timed(page, partial(_watch, page, ticker)).idle for ticker in WATCHED]
        return dates, watchlists


def measures() -> Iterator[Measure]:
    browsing.compile_both()
    with browsing.chromium() as browser:
        dates, watchlists = _changes(browser, release=False)
        dates_then, watchlists_then = _changes(browser, release=True)
    yield beside_the_release("Another date on the Monitor, slowest", dates, dates_then, 0.7)
    yield beside_the_release("Another watchlist on the Monitor, slowest", watchlists, watchlists_then, 0.7)
