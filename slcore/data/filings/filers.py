"""One filer's Forms 8-K, from the pages that the SEC lists them on. All times are New York's, with no zone."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from slcore.data.symbols import yahoo_symbol

ZONE = "America/New_York"
COLUMNS = ["accession", "accepted", "form", "items", "document"]
_FIELDS = {
    "accessionNumber": "accession",
    "acceptanceDateTime": "stamp",
    "filingDate": "filed",
    "form": "form",
    "items": "items",
    "primaryDocument": "document",
}
_OPENING_HOUR, _CLOSING_HOUR, _NEXT_DAY_HOUR = 6, 22, 17.5
_TAKEOVER = r"\b(?:2\.01|5\.01)\b"
_AROUND_A_RENAMING = pd.Timedelta(days=10)
_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True, eq=False)
class Filer:
    """A company's `reports`, with the `COLUMNS`. The list is whole from `since` to `through`.

    A filer that has no Form 8-K, such as a fund or a foreign company, has no `since`.
    """

    cik: int
    tickers: tuple[str, ...]
    reports: pd.DataFrame
    since: pd.Timestamp | None
    through: pd.Timestamp


def page_names(main: dict[str, Any], after: pd.Timestamp | None = None) -> list[str]:
    """List a filer's older pages from the latest back, or only those that reach beyond `after`."""
    pages = sorted(main["filings"].get("files") or [], key=lambda page: page["filingTo"], reverse=True)
    names = [page["name"] for page in pages if after is None or pd.Timestamp(page["filingTo"]) + _DAY >= after]
    if not all(re.fullmatch(r"CIK\d{10}-submissions-\d+\.json", name) for name in names):
        raise ValueError("a page has an unknown name")
    return names


def filer_of(main: dict[str, Any], pages: Sequence[dict[str, Any]], through: pd.Timestamp | None = None) -> Filer:
    """Read a filer's main page and its older ones. Without `through`, the list ends before its last day."""
    tables = [
        pd.DataFrame({name: page[field] for field, name in _FIELDS.items()}, dtype=object)
        for page in [main["filings"]["recent"], *pages]
    ]
    forms = pd.concat(tables, ignore_index=True).fillna("").astype("str").drop_duplicates("accession")
    forms["filed"] = pd.to_datetime(forms["filed"], format="ISO8601")
    forms["accepted"] = _in_new_york(forms)
    reports = forms[forms["form"].str.startswith("8-K")].sort_values("accepted", kind="stable")
    if (taken_over := _last_takeover(main, reports)) is not None:
        reports = reports[reports["accepted"] >= taken_over]
    through = forms["accepted"].max().normalize() if through is None else through
    if (
        len(reports)
        and forms["accepted"][forms["form"].isin(["6-K", "20-F", "40-F"])].max() > reports["accepted"].max()
    ):
        through = reports["accepted"].max()  # it has since reported as a foreign company
    tickers = tuple(yahoo_symbol(ticker) for ticker in main.get("tickers") or () if isinstance(ticker, str))
    return Filer(int(main["cik"]), tickers, reports[COLUMNS].reset_index(drop=True), _since(forms, reports), through)


def _in_new_york(forms: pd.DataFrame) -> pd.Series:
    """Read the stamps, which all end in Z. For some filers they are New York's clock all the same.

    The right reading is the one under which more filings came while the SEC takes them, and got the date that their
    hour implies. A filing with no stamp has its date's midnight.
    """
    as_written = pd.to_datetime(forms["stamp"], format="ISO8601", utc=True, errors="coerce")
    readings = [as_written.dt.tz_convert(ZONE).dt.tz_localize(None), as_written.dt.tz_localize(None)]

    is_untimed = as_written.isna() | (readings[0] == forms["filed"]) | (readings[1] == forms["filed"])
    readings = [times.mask(is_untimed) for times in readings]

    def plausible(times: pd.Series) -> int:
        days = times.dt.normalize()
        hours = (times - days) / pd.Timedelta(hours=1)
        is_dated_so = (forms["filed"] > days) == (hours >= _NEXT_DAY_HOUR)
        return int(hours.between(_OPENING_HOUR, _CLOSING_HOUR).sum() + (is_dated_so & (forms["form"] == "8-K")).sum())

    return max(readings, key=plausible).fillna(forms["filed"]).dt.as_unit("s")


def _last_takeover(main: dict[str, Any], reports: pd.DataFrame) -> pd.Timestamp | None:
    """Find when the filer last took another company's name in a merger. Its earlier filings may be another stock's."""

    def first_word(name: str) -> str:
        return re.sub(r"\W", "", name.casefold())[:4]

    mergers = reports["accepted"][reports["items"].str.contains(_TAKEOVER)]
    found = []
    for former in main.get("formerNames") or ():
        if first_word(former["name"]) != first_word(main["name"]):
            found += list(mergers[(mergers - pd.Timestamp(former["to"][:10])).abs() <= _AROUND_A_RENAMING])
    return max(found).normalize() if found else None


def _since(forms: pd.DataFrame, reports: pd.DataFrame) -> pd.Timestamp | None:
    """Find from when the list is the stock's, and has every filing's time of day."""
    if reports.empty:
        return None
    times = reports["accepted"]
    starts = [times.min(), *(times[times == times.dt.normalize()] + 4 * _DAY)]
    first_annual = forms["accepted"][forms["form"].str.startswith("10-K")].min()
    successions = times[reports["form"].str.startswith("8-K12")]
    return max([*starts, *successions[~(successions > first_annual)]])  # a new holding company starts empty


def joined(old: Filer, new: Filer, main: dict[str, Any]) -> Filer:
    """Add a filer's latest pages to what was known of it."""
    reports = pd.concat([old.reports, new.reports]).drop_duplicates("accession").sort_values("accepted", kind="stable")
    since = new.since if old.since is None else old.since
    if since is not None and (taken_over := _last_takeover(main, reports)) is not None:
        reports = reports[reports["accepted"] >= taken_over]
        since = max(since, taken_over)
    return replace(new, reports=reports.reset_index(drop=True), since=since)
