"""Filers as the one table that users see, which also knows for which days its lists are whole."""

import json
from collections.abc import Iterable

import pandas as pd

from slcore.data.filings.filers import COLUMNS, ZONE, Filer
from slcore.data.filings.topics import lead_topics

ARCHIVE = "https://www.sec.gov/Archives/edgar/data/"
PUBLIC_COLUMNS = ["ticker", "cik", "accepted", "form", "items", "topic", "url"]
_COVERAGE = "slcore.filings_coverage"


def as_table(filers: Iterable[Filer]) -> pd.DataFrame:
    """Tabulate each filer's reports under each of its tickers. Of two filers with one ticker, the later one has it."""
    by_ticker = {ticker: filer for filer in sorted(filers, key=lambda each: each.through) for ticker in filer.tickers}
    listed = {ticker: filer for ticker, filer in sorted(by_ticker.items()) if len(filer.reports)}
    reports = [filer.reports for filer in listed.values()] or [pd.DataFrame(columns=COLUMNS, dtype="str")]
    table = pd.concat(reports, ignore_index=True).astype({name: "str" for name in COLUMNS if name != "accepted"})
    sizes = [len(filer.reports) for filer in listed.values()]
    table["ticker"] = pd.Index(list(listed), dtype="str").repeat(sizes)
    table["cik"] = pd.Index([filer.cik for filer in listed.values()], dtype="int64").repeat(sizes)
    table["accepted"] = pd.to_datetime(table["accepted"]).dt.tz_localize(
        ZONE, ambiguous=False, nonexistent="shift_forward"
    )
    folders = ARCHIVE + table["cik"].astype("str") + "/" + table["accession"].str.replace("-", "") + "/"
    table = table.assign(topic=lead_topics(table), url=folders + table["document"])[PUBLIC_COLUMNS]
    coverage = {ticker: [str(filer.since), str(filer.through), len(filer.reports)] for ticker, filer in listed.items()}
    table.attrs[_COVERAGE] = json.dumps(coverage)  # as text, since pandas copies the attrs
    return table


def coverage_of(table: pd.DataFrame) -> dict[str, tuple[pd.Timestamp, pd.Timestamp]]:
    """Give the times between which each ticker's list is whole. A list that has lost rows is whole at no time."""
    sizes = table["ticker"].value_counts().to_dict()
    known = json.loads(table.attrs.get(_COVERAGE, "{}"))
    return {
        ticker: (pd.Timestamp(since), pd.Timestamp(through))
        for ticker, (since, through, size) in known.items()
        if sizes.get(ticker) == size
    }
