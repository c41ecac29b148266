"""What a panel's companies filed just before a move. A filing belongs to the first session that could react to it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from slcore.data import exchanges
from slcore.data.filings import stored
from slcore.data.filings.filers import ZONE
from slcore.data.filings.table import ARCHIVE, PUBLIC_COLUMNS, as_table, coverage_of
from slcore.data.filings.topics import OTHER, TOPICS
from slcore.errors import SlcoreError
from slcore.panel.panel import Panel

_EXCHANGE = "XNYS"
_USUAL_CLOSE = pd.Timedelta(hours=16)
_DAY = pd.Timedelta(days=1)
_TOPICS = list(TOPICS)


class Filed(NamedTuple):
    """The `topic` and `url` of the leading filing before a move, and when it was `accepted`.

    With no topic there was none, which is known only if the list `covers` those days.
    """

    covers: bool = False
    topic: str = ""
    accepted: pd.Timestamp | None = None
    url: str = ""


def is_filings(table: Any) -> bool:
    """Say whether something is a table of filings, as `load_filings` gives."""
    return isinstance(table, pd.DataFrame) and set(PUBLIC_COLUMNS) <= set(table.columns)


def dated(filings: Any) -> pd.DataFrame:
    """Check a caller's filings, and add each one's `date` in New York and whether it came `after_close`."""
    if not is_filings(filings) or filings["accepted"].dtype.kind != "M":
        raise SlcoreError("filings must be a table from `load_filings` or `read_filings`, with all its columns.")
    table = pd.DataFrame({name: filings[name].array for name in PUBLIC_COLUMNS})
    if table["accepted"].dt.tz is not None:
        table["accepted"] = table["accepted"].dt.tz_convert(ZONE).dt.tz_localize(None)
    dates = table["accepted"].dt.normalize()
    sessions = exchanges.sessions(_EXCHANGE, dates.min(), dates.max()) if len(table) else None
    closes = _USUAL_CLOSE if sessions is None else sessions.closing_times(dates)
    return table.assign(date=dates, after_close=table["accepted"] - dates >= closes)


def with_filings(panel: Panel, filings: Any) -> Panel:
    """Give a panel a caller's table of filings, if there is one. A ticker of another exchange is another company."""
    if filings is None:
        return panel
    table = dated(filings)
    american = panel.listings.index[panel.listings["exchange"].isin([_EXCHANGE, ""])]
    table = table[table["ticker"].isin(american)].copy()
    table["first_day"] = table["date"] + table["after_close"].astype(int) * _DAY
    topics = table["topic"].where(table["topic"].isin(TOPICS) & ~table["form"].str.endswith("/A"), OTHER)
    table["precedence"] = pd.Index(_TOPICS).get_indexer(topics)
    table = table.sort_values(["ticker", "accepted"]).astype({"ticker": object})  # which is quick to search
    coverage = {ticker: ends for ticker, ends in coverage_of(filings).items() if ticker in american}
    return replace(panel, filings=table.set_index("ticker"), filings_coverage=coverage)


def with_stored_filings(panel: Panel) -> Panel:
    """Give a panel of American stocks the filings that were downloaded, if there are any."""
    if panel.simulated or not (ciks := stored.ciks()) or not (panel.listings["exchange"] == _EXCHANGE).any():
        return panel
    return with_filings(panel, as_table(filter(None, map(stored.read, ciks))))


def filed_before(panel: Panel, ticker: str, first: pd.Timestamp, last: pd.Timestamp) -> Filed:
    """Find what a company filed that belongs to one of the sessions from `first` to `last`."""
    days = panel.calendar.days
    if panel.filings is None or not (row := days.searchsorted(first)):
        return Filed()
    eve, last = days[row - 1].normalize(), last.normalize()
    since, through = panel.filings_coverage.get(ticker, (pd.NaT, pd.NaT))
    covers = bool(since <= eve and last + _USUAL_CLOSE <= through)
    rows = panel.filings.index.slice_indexer(ticker, ticker)
    first_days = panel.filings["first_day"].to_numpy()[rows]
    found = rows.start + np.flatnonzero((first_days > eve.to_datetime64()) & (first_days <= last.to_datetime64()))
    if not len(found):
        return Filed(covers)
    lead = panel.filings.iloc[found[panel.filings["precedence"].to_numpy()[found].argmin()]]
    url = str(lead["url"])
    return Filed(covers, _TOPICS[lead["precedence"]], lead["accepted"], url if url.startswith(ARCHIVE) else "")


def filed_by_each(panel: Panel, tickers: Sequence[str], first: pd.Timestamp, last: pd.Timestamp) -> list[Filed]:
    """Find what each of these companies filed for those sessions."""
    return [filed_before(panel, ticker, first, last) for ticker in tickers]


def any_filed(found: Sequence[Filed]) -> bool | None:
    """Say whether any of some companies filed, or None if none is known to have, and a list is lacking."""
    if any(each.topic for each in found):
        return True
    return False if found and all(each.covers for each in found) else None
