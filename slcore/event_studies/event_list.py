"""A list of events from a table, a file or pasted text: a ticker, a date and perhaps a group."""

import os
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd
import pyarrow as pa

from slcore.errors import SlcoreError
from slcore.event_studies.cells import Sheet, from_frame, read_sheets
from slcore.event_studies.observed import match
from slcore.event_studies.summary import EVERY
from slcore.readers import words
from slcore.readers.date_formats import is_date, is_plain_date, parse_date
from slcore.readers.dates import read_dates
from slcore.readers.model import Log, listing

NO_GROUP = "No group"
_SAMPLE = 200
_DATE = re.compile(r"(?i)date|datum|fecha|^(anndats|rdq)$")
_TICKER = re.compile(r"(?i)ticker|symbol|^firm$")
_MARKET = re.compile(r"(?i)market|bench|mkt|index")
_GROUP = re.compile(r"(?i)(event[ _]?)?(group(s|ing)?|category|type|class|label|gruppe|groupe|grupo)")
_NEEDS = "Give each event a row, under the headings ticker and date."


def read_events(
    source: Any, known: pd.Index, log: Log, dayfirst: bool | None = None, group: str | None = None
) -> pd.DataFrame:
    """`row`, `ticker`, `date`, `group` and `reason`, which says why a row cannot be read.

    `known` holds the prices' tickers, which tell the column of tickers from one of names.
    """
    if isinstance(source, pd.Series):
        source = source.to_frame()
    items = source if isinstance(source, list | tuple) else [source]
    if len(items) and all(isinstance(item, str | os.PathLike) or hasattr(item, "read") for item in items):
        sheets = [sheet for sheet in read_sheets(source, log) if sheet.cells.size]
    elif isinstance(source, pd.DataFrame):
        if {"event", "start", "end", "stocks"} <= set(source.columns):
            raise SlcoreError("To study detected events, pass the result of analyze itself in place of its table.")
        sheets = [from_frame(source)]
    else:
        try:
            sheets = [from_frame(pd.DataFrame(source))]
        except (TypeError, ValueError):
            raise SlcoreError(f"The events must be a table or a file. {_NEEDS}") from None
    tables = [table for sheet in sheets if (table := _read(sheet, known, log, dayfirst, group)) is not None]
    if not tables:
        raise SlcoreError(f"The list of events has no rows with a date such as 2024-01-31. {_NEEDS}")
    if len(sheets) > 1:
        log.warnings.append(f"Joined the events in {len(tables)} of {len(sheets)} sheets or files.")
    events = pd.concat(tables, ignore_index=True)
    return events.assign(group=events["group"].replace("", NO_GROUP if (events["group"] != "").any() else EVERY))


def listed(tickers: Iterable[str], dates: Any, group: Any = EVERY, **more: Any) -> pd.DataFrame:
    """The table of `read_events`, for events that need no reading."""
    events = pd.DataFrame({"ticker": list(tickers)}, dtype="str").assign(date=dates, group=group, reason="", **more)
    return events.assign(row=events.index + 1, date=pd.to_datetime(events["date"]))


def _read(sheet: Sheet, known: pd.Index, log: Log, dayfirst: bool | None, group: str | None) -> pd.DataFrame | None:
    header, cells = _split(sheet, known)
    if (dated := _date_column(header, cells)) is None:
        return None
    rest = [column for column in cells if column != dated and (cells[column] != "").any()]
    named = _ticker_column(header, cells, rest, known)
    rest.remove(named)
    if group is not None:
        chosen = [column for column in rest if header[column].casefold() == str(group).casefold()]
        if not chosen:
            raise SlcoreError(f"The events have no column {group!r} to group by. They have {listing(header)}.")
    else:
        chosen = [column for column in rest if _GROUP.fullmatch(header[column])]
        chosen = sorted(chosen, key=lambda column: header[column].casefold() != "group")[:1]
        if not any(header) and len(rest) == 1:
            chosen = rest
    if unused := [header[column] or f"column {column + 1}" for column in rest if column not in chosen]:
        log.notes.append(f"Not used from the list: {listing(unused)}. To compare groups, name their column group.")
    groups = cells[chosen[0]] if chosen else pd.Series("", cells.index)
    tickers, texts = _each(cells[named], words.tidy), cells[dated]
    dates = _dates(texts, dayfirst, log)
    reason = ("not a date: " + texts.str[:40]).where(dates.isna(), "").mask(texts == "", "no date")
    reason = reason.mask(tickers == "", "no ticker")
    table = {"ticker": tickers, "date": dates, "group": _each(groups, words.tidy), "reason": reason}
    return pd.DataFrame({"row": cells.index + 1, **table})


def _each(cells: pd.Series, change: Any) -> pd.Series:
    codes, distinct = pd.factorize(cells)
    return pd.Series(pd.array([change(cell) for cell in distinct.tolist()], "str").take(codes), cells.index)


def _names_date(name: str) -> bool:
    return words.role(name) is words.Role.DATE or bool(_DATE.search(name))


def _split(sheet: Sheet, known: pd.Index) -> tuple[list[str], pd.DataFrame]:
    """The header, blank if there is none, and the rows under it, indexed by their place in the file."""
    cells = sheet.recut()
    if sheet.header:
        return sheet.header, cells
    cells = cells[(cells != "").any(axis=1)]
    top = cells.iloc[:30].to_numpy().tolist()
    undated = [at for at, row in enumerate(top) if not any(map(is_date, row)) and sum(map(bool, row)) > 1]
    undated = [at for at in undated if not known.isin(top[at]).any()]
    heads = [at for at in undated if any(map(_names_date, top[at]))]
    heads = heads or [at for at in undated if at == 0 and not re.search(r"\d\d", "".join(top[0]))]
    return (top[heads[0]], cells.iloc[heads[0] + 1 :]) if heads else ([""] * cells.shape[1], cells)


def _date_column(header: list[str], cells: pd.DataFrame) -> int | None:
    def mostly(column: int, test: Any) -> bool:
        entries = cells[column][cells[column] != ""].iloc[:_SAMPLE].tolist()
        return 0 < len(entries) <= (10 if _names_date(header[column]) else 2) * sum(map(test, entries))

    named = [column for column in cells if _names_date(header[column]) and mostly(column, is_date)]
    found = named or [column for column in cells if mostly(column, is_plain_date)]
    found = found or [column for column in cells if mostly(column, lambda cell: len(cell) == 8 and is_date(cell))]
    best = [column for column in found if re.fullmatch(r"(?i)(event[ _]?)?date", header[column])] or found
    if len(best) > 1:
        names = listing([header[column] or f"column {column + 1}" for column in best])
        raise SlcoreError(f"The events have several columns of dates: {names}. Name the one to use date.")
    return best[0] if best else None


def _ticker_column(header: list[str], cells: pd.DataFrame, columns: list[int], known: pd.Index) -> int:
    def merit(column: int) -> tuple[bool, bool, bool, int]:
        name, found = header[column], int((match(cells[column].iloc[:_SAMPLE], known) >= 0).sum())
        named = words.role(name) is words.Role.TICKER or bool(_TICKER.search(name))
        stocks = not (_MARKET.search(name) and name != "index") and not _GROUP.fullmatch(name)
        return stocks, found > 0, named, found

    if not columns:
        raise SlcoreError(f"The events have dates but no tickers. {_NEEDS}")
    return max(columns, key=merit)


def _dates(texts: pd.Series, dayfirst: bool | None, log: Log) -> pd.Series:
    """NaT where a cell is no date. A bare number among dates of another form is a damaged date."""
    forms = _each(texts, lambda cell: spelling.form if (spelling := parse_date(cell)) else "")
    usual = forms[forms != ""].mode()[0]
    good, own = texts[forms.isin([usual, "text", "digits"])], Log()
    codes, moments = read_dates(pa.array(good.tolist(), pa.string()), good.index.tolist(), dayfirst, own)
    days = moments.astype("datetime64[D]")
    log.notes += own.notes
    log.warnings += own.warnings
    if (moments != days).any():
        log.notes.append("Times of day are ignored, so news after the close moves the price on day +1.")
    return pd.Series(days[codes].astype("datetime64[s]"), good.index).reindex(texts.index)
