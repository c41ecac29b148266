"""A list of events from a table, a file or pasted text: a ticker, a date, and perhaps a group and other columns."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from slcore.data.spellings import plain_ticker
from slcore.errors import AmbiguousFileError, SlcoreError
from slcore.event_studies.timing import Close, event_days, holds_timing, is_mark, is_timing, with_colons
from slcore.panel.lookup import StockFinder
from slcore.readers import words
from slcore.readers.date_formats import clock_seconds, is_date, is_plain_date, parse_date
from slcore.readers.dates import local_midnights, read_stamps
from slcore.readers.lists import Sheet, from_frame, read_sheets, split_typed_lines
from slcore.readers.model import Answers, Log, Table, listing, with_file_name
from slcore.readers.numbers import is_missing, is_number, is_numeric, read_numbers

ALL_EVENTS, NO_GROUP = "All events", "No group"
MAX_GROUPS = 50
_SAMPLE = 200
_DATE = re.compile(r"(?i)date|datum|fecha|^(anndats|rdq)$")
_EVENT_DATE = re.compile(r"(?i)(event[ _]?)?date")
_ANNOUNCEMENT = re.compile(r"(?i)announce|^(ann[ _]?dat|rdq$)")
_MAY_BE_LABEL = re.compile(r"(?i)n[ad]|none|nil|#\d+")  # North America, North Dakota, no rating, a rank
_TICKER = re.compile(r"(?i)ticker|symbol|^firm$")
_MARKET = re.compile(r"(?i)market|bench|mkt|index")
_GROUP = re.compile(r"(?i)(event[ _]?)?(group(s|ing)?|category|type|class|label|gruppe|groupe|grupo)")
_BETWEEN_STOCKS = re.compile(r"(?i)[;|]|,(?! ?(?:inc|ltd|llc|plc|corp|co|l\.?p|n\.?v|s\.?a)\b\.?(?: *[,;|]|$))")
_DATE_OPTION = "date_column (--events-date-column)"
_NEEDS = "Give each event a row, under the headings ticker and date."


@dataclass(frozen=True)
class EventList:
    """A list of events, not yet matched with the prices.

    Attributes
    ----------
    table
        A row per event: `row` (its number in the list), `ticker`, `date`, `after_close`, `group`, and the `reason`
        why it cannot be studied, if any. Events that a detector picked also have `picked_from` and `picked_to`,
        the dates of the first and last return that it used. In a list that was read, `timed` says that an event
        has a time of day or a mark, and `by_close` that its date is the news's own day, and no name of a week or month.
    variables
        The list's other columns, row for row, as numbers or categories.
    source
        The names of its files, if it was read from any.
    """

    table: pd.DataFrame
    variables: pd.DataFrame = field(default_factory=pd.DataFrame)
    source: str = ""


def listed(tickers: Iterable[str], dates: Any, group: Any = ALL_EVENTS, **more: Any) -> pd.DataFrame:
    """The `table` of an `EventList`, for events that need no reading. Each value is one for all, or one per ticker."""
    events = pd.DataFrame({"ticker": list(tickers)}, dtype="str").assign(date=dates, group=group, **more)
    return events.assign(row=events.index + 1, date=pd.to_datetime(events["date"]), after_close=False, reason="")


def read_events(
    source: Any,
    tickers: pd.Index,
    log: Log,
    *,
    dayfirst: bool | None = None,
    group: str | None = None,
    close: Close | None = None,
    date_column: str | None = None,
    exchanges: pd.Series | None = None,
    answers: Answers | None = None,
) -> EventList:
    """Read the argument `events`: files, a DataFrame, or anything that makes one.

    `tickers` are those of the stocks that may be studied. They tell the column of tickers from one of names.
    `exchanges` has the code of each one's exchange, where that is known. `answers` may give a file its own `dayfirst`
    and `date_column`.
    """
    sheets = _sheets(source, log)
    exchanges = pd.Series("", tickers) if exchanges is None else exchanges.reindex(tickers, fill_value="")
    lists: list[EventList] = []
    for sheet in sheets:
        own = {"dayfirst": dayfirst, "date_column": date_column, **(answers or {}).get(sheet.file, {})}
        try:
            lists += filter(None, [_read(sheet, exchanges, own["dayfirst"], group, close, own["date_column"], log)])
        except SlcoreError as error:
            error.file = sheet.file
            if len({each.file for each in sheets}) > 1:
                with_file_name(sheet.file, error)
            raise
    if not lists:
        raise SlcoreError(f"The list of events has no rows with a date such as 2024-01-31. {_NEEDS}")
    if len(sheets) > 1:
        log.warnings.append(f"Joined the events in {len(lists)} of {len(sheets)} sheets or files.")
    table = pd.concat([each.table for each in lists], ignore_index=True)
    table["group"] = table["group"].replace("", NO_GROUP if (table["group"] != "").any() else ALL_EVENTS)
    files = ", ".join(dict.fromkeys(sheet.file for sheet in sheets if sheet.file))
    return EventList(table, pd.concat([each.variables for each in lists], ignore_index=True), files)


def _sheets(source: Any, log: Log) -> list[Sheet]:
    if isinstance(source, pd.Series):
        source = source.to_frame()
    if isinstance(source, pd.DataFrame):
        if {"event", "start", "end", "stocks"} <= set(source.columns):
            raise SlcoreError("To study detected events, pass the result of analyze itself in place of its table.")
        return [from_frame(source)]
    items = list(source) if isinstance(source, list | tuple) else [source]
    if items and all(isinstance(item, str | os.PathLike) or hasattr(item, "read") for item in items):
        return list(read_sheets(items, log))
    records = getattr(source, "to_dicts", None) or getattr(source, "to_pylist", None)  # of Polars, or of Arrow
    try:
        frame = pd.DataFrame(records() if records else source)
    except (TypeError, ValueError):
        raise SlcoreError(f"The events must be a table or a file. {_NEEDS}") from None
    return [from_frame(frame)]


def _read(
    sheet: Sheet,
    exchanges: pd.Series,
    dayfirst: bool | None,
    group: str | None,
    close: Close | None,
    wanted_dates: str | None,
    log: Log,
) -> EventList | None:
    """Read one sheet's events, or None if it has no dates. `exchanges` has an entry for each stock of the prices."""
    known = exchanges.index
    finder = StockFinder(known)
    header, cells = _split_header(sheet, known)
    names = {column: header[column] or f"column {column + 1}" for column in cells}
    if (date_column := _date_column(names, cells, wanted_dates, log)) is None:
        return None
    others = [column for column in cells if column != date_column and (cells[column] != "").any()]
    ticker_column = _ticker_column(header, cells, others, finder, log)
    others.remove(ticker_column)
    timings = {column: with_colons(header[column], cells[column]) for column in others}
    time_column, mark_column = _timing_columns(header, timings, date_column)
    free = [column for column in others if column not in (time_column, mark_column)]
    group_column = _group_column(header, cells, others if group or any(header) else free, group)
    if unused := [names[column] for column in free if column != group_column]:
        log.notes.append(
            f"The list's other columns can explain the CARs in a regression: {listing(unused)}. "
            "To compare groups, name their column group."
        )

    blank = pd.Series("", cells.index, dtype="str")
    stocks_in = {cell: _stocks_in(words.tidy(cell), finder) for cell in cells[ticker_column].unique()}
    tickers = cells[ticker_column].astype(object).map(stocks_in).explode().astype("str")
    exchange_of = {ticker: exchanges.get(finder.match(ticker).ticker) for ticker in tickers.unique()}
    typed = date_column in sheet.typed and sheet.typed[date_column].dtype.kind == "M"
    zone_is_unknown = close is None and not any(exchange_of.values())
    stamps, offsets = _stamps(cells[date_column], dayfirst, zone_is_unknown and not typed, log)
    rows = pd.DataFrame(
        {
            "row": cells.index + 1,
            "written": cells[date_column],
            "stamp": stamps,
            "offset": offsets,
            "time": blank if time_column is None else timings[time_column],
            "mark": blank if mark_column is None else timings[mark_column],
            "group": _each(cells.get(group_column, blank), words.tidy),
        }
    )
    events = rows.loc[tickers.index].assign(ticker=tickers.to_numpy()).reset_index(drop=True)
    events["exchange"] = events["ticker"].map(exchange_of)
    days = event_days(events, close, log)
    reason = ("not a date: " + events["written"].str[:40]).where(events["stamp"].isna(), "")
    table = days.assign(
        by_close=days["timed"] | (close is not None) | (not _may_name_periods(days["date"])),
        **events[["row", "ticker", "group"]],
        reason=reason.mask(events["written"] == "", "no date").mask(events["ticker"] == "", "no ticker"),
    )
    variables = {names[column]: _variable(sheet, cells, column) for column in reversed(others)}
    if with_na := [name for name, values in variables.items() if values.isin(["NA"]).any()]:
        log.notes.append(f"NA is read as a category of {listing(with_na)}. If it means missing, empty those cells.")
    return EventList(table, pd.DataFrame(dict(reversed(variables.items())), cells.index).loc[tickers.index])


def _each(cells: pd.Series, change: Callable[[str], str]) -> pd.Series:
    codes, distinct = pd.factorize(cells)
    return pd.Series([change(cell) for cell in distinct.tolist()], dtype="str").take(codes).set_axis(cells.index)


def _entries(cells: pd.Series) -> list[str]:
    return cells[cells != ""].iloc[:_SAMPLE].tolist()


def _mostly(cells: pd.Series, test: Callable[[str], bool], share: float = 0.5) -> bool:
    entries = _entries(cells)
    return 0 < share * len(entries) <= sum(map(test, entries))


def _names_date(name: str) -> bool:
    return words.role(name) is words.Role.DATE or bool(_DATE.search(name))


def _split_header(sheet: Sheet, known: pd.Index) -> tuple[list[str], pd.DataFrame]:
    """The header, blank if there is none, and the rows under it, indexed by their place in the file."""
    cells = split_typed_lines(sheet)
    if sheet.header:
        return sheet.header, cells
    cells = cells[(cells != "").any(axis=1)]
    top = cells.iloc[:30].to_numpy().tolist()
    undated = [at for at, row in enumerate(top) if not any(map(is_date, row)) and sum(map(bool, row)) > 1]
    # A heading such as PEG may be a ticker too, but it does not stand among the tickers.
    stocks = cells.iloc[1 : _SAMPLE + 1].apply(lambda column: known.isin(column).sum())
    ticker_columns = [column for column in cells if stocks[column] == stocks.max()]
    undated = [at for at in undated if not known.isin([top[at][column] for column in ticker_columns]).any()]
    heads = [at for at, row in enumerate(top) if _names_both(row, known)]
    heads = heads or [at for at in undated if any(map(_names_date, top[at]))]
    heads = heads or [at for at in undated if any(map(_names_tickers, top[at]))]
    heads = heads or [at for at in undated if at == 0 and not re.search(r"\d\d", "".join(top[0]))]
    return (top[heads[0]], cells.iloc[heads[0] + 1 :]) if heads else ([""] * cells.shape[1], cells)


def _names_tickers(name: str) -> bool:
    return words.role(name) is words.Role.TICKER or bool(_TICKER.search(name))


def _names_both(row: list[str], known: pd.Index) -> bool:
    """Say whether a row has a heading for the tickers and another for the dates, whatever else it holds."""
    names = [cell for cell in row if cell not in known]
    tickers = [name for name in names if _names_tickers(name)]
    dates = [name for name in names if _names_date(name) and name not in tickers]
    return bool(tickers and dates) and not any(map(is_plain_date, row[: row.index(dates[0])]))


def _date_column(names: dict[int, str], cells: pd.DataFrame, wanted: str | None, log: Log) -> int | None:
    """Find the column of the events' dates. Among several, say which is taken, or ask if no heading decides."""
    dated = [column for column in cells if _holds_dates(names[column], cells[column])]
    if not dated:
        return None
    choices = {names[column]: f"{names[column]}, such as {_entries(cells[column])[0][:40]}" for column in dated}
    if wanted is not None:
        chosen = [column for column in dated if words.same(names[column], wanted) or wanted == str(column + 1)]
        if not chosen:
            raise _which_dates(f"The events have no column of dates named {wanted!r}.", choices)
        return chosen[0]
    if len(dated) == 1:
        return dated[0]
    named = [column for column in dated if _names_date(names[column])]
    best = [column for column in named if _EVENT_DATE.fullmatch(names[column])]
    if not best and len(named) == 1 and _ANNOUNCEMENT.search(names[named[0]]):
        best = named
    if len(best) != 1:
        raise _which_dates("The events have several columns of dates.", choices)
    others = listing([names[column] for column in dated if column != best[0]])
    log.notes.append(
        f"The events are dated by the column {names[best[0]]!r}, and not by {others}. "
        f"To change that, set {_DATE_OPTION}."
    )
    return best[0]


def _which_dates(cause: str, choices: Mapping[Any, str]) -> AmbiguousFileError:
    """Make the error that asks which column of dates to study. `choices` has a label for each column's name."""
    error = AmbiguousFileError(
        f"{cause} Set {_DATE_OPTION} to one of {listing(list(choices))}.", "date_column", choices
    )
    error.cause = cause
    return error


def _holds_dates(name: str, cells: pd.Series) -> bool:
    """Say whether a column holds dates. Without a heading that says so, they must not pass for other numbers."""
    if _names_date(name):
        return _mostly(cells, is_date, 0.1)
    return _mostly(cells, lambda cell: is_plain_date(cell) or (len(cell) == 8 and cell.isdigit() and is_date(cell)))


class _Evidence(NamedTuple):
    """That a column holds the stocks' tickers. The fields are compared in order."""

    not_market_or_group: bool
    any_in_prices: bool
    named_as_tickers: bool
    not_timing_marks: bool  # AMC and BMO are tickers too
    distinct_in_prices: int  # a column of each event's market repeats one name
    not_numbers: bool


def _evidence(name: str, entries: list[str], finder: StockFinder) -> _Evidence:
    distinct = list(dict.fromkeys(stock for entry in dict.fromkeys(entries) for stock in _stocks_in(entry, finder)))
    found = sum(len(finder.spelled(entry)) == 1 for entry in distinct)
    first = distinct[:50]
    mostly_companies = 2 * sum(finder.match(entry).ticker is not None for entry in first) > len(first)
    market = _MARKET.search(name) and name != "index" if name else all(map(_names_market, entries))
    return _Evidence(
        not market and not _GROUP.fullmatch(name),
        found > 0 or mostly_companies,
        _names_tickers(name),
        not all(map(is_timing, entries)),
        found,
        not all(map(is_number, entries)),
    )


def _ticker_column(header: list[str], cells: pd.DataFrame, columns: list[int], finder: StockFinder, log: Log) -> int:
    if not columns:
        raise SlcoreError(f"The events have dates but no tickers. {_NEEDS}")
    evidence = {column: _evidence(header[column], _entries(cells[column]), finder) for column in columns}
    best = max(columns, key=evidence.__getitem__)
    name, example = header[best] or f"column {best + 1}", _entries(cells[best])[0]
    named = evidence[best].named_as_tickers or words.role(name) is words.Role.ID
    unlike_a_ticker = is_number(example) or (header[best] and plain_ticker(example) != example)
    if unlike_a_ticker and not evidence[best].any_in_prices and not named:
        raise SlcoreError(
            f"The events have dates but no tickers: no entry of {name!r}, such as {example[:40]!r}, is a column of "
            f"the prices. {_NEEDS}"
        )
    alternatives = [c for c in columns if c != best and evidence[c].any_in_prices and evidence[c].not_timing_marks]
    if alternatives and not any(header):
        other = alternatives[0]
        log.notes.append(
            f"The tickers are those in {name}. Column {other + 1} names {_entries(cells[other])[0][:40]!r}: "
            "if that is the market, set market to it."
        )
    elif alternatives and not named:
        log.warnings.append(
            f"The stocks in the column {name!r} are studied, and not those in {header[alternatives[0]]!r}. "
            "To choose, name a column ticker."
        )
    return best


def _stocks_in(cell: str, finder: StockFinder) -> list[str]:
    """Split a cell that lists several stocks. A name such as "Tesla, Inc." or a ticker such as BRK B is one."""
    words_in_cell = re.findall(r"[^\s,;|/&+\[\]'\"]+", cell)
    if len(words_in_cell) < 2 or finder.match(cell).ticker:
        return [cell]
    ends_in_class = re.fullmatch(r"\w+[ /][ABC]", cell)
    if not ends_in_class and all(word.isupper() and finder.spelled(word) for word in words_in_cell):
        return words_in_cell
    parts = [part for piece in _BETWEEN_STOCKS.split(cell) if (part := piece.strip(" []'\""))]
    return parts if any(finder.match(part).ticker for part in parts) else [cell]


def _timing_columns(header: list[str], cells: dict[int, pd.Series], date_column: int) -> tuple[int | None, int | None]:
    """Find the column of the news's times and that of its marks. Of several, it is the first after the dates."""
    in_order = sorted(cells, key=lambda column: (column < date_column, abs(column - date_column)))
    entries = {column: _entries(cells[column]) for column in in_order}
    timing = [column for column in in_order if holds_timing(header[column], entries[column])]
    times = (column for column in timing if any(clock_seconds(cell) is not None for cell in entries[column]))
    marks = (column for column in timing if any(map(is_mark, cells[column].unique())))
    return next(times, None), next(marks, None)


def _may_name_periods(dates: pd.Series) -> bool:
    """Say whether dates may stand for weeks or months: all are on one weekday, or start or end a month."""
    days = dates.dropna().dt
    return bool(days.day_of_week.nunique() == 1 or (days.is_month_start | days.is_month_end).all())


def _names_market(cell: str) -> bool:
    return cell.startswith("^") or bool(re.search(r"(?i)\b(market|benchmark|mkt|index)\b", cell))


def _group_column(header: list[str], cells: pd.DataFrame, columns: list[int], wanted: str | None) -> int | None:
    if wanted is not None:
        chosen = [
            column for column in columns if (header[column] or f"column {column + 1}").casefold() == wanted.casefold()
        ]
        if not chosen:
            raise SlcoreError(f"The events have no column {wanted!r} to group by. They have {listing(header)}.")
        return chosen[0]
    if not any(header) and len(columns) == 1:
        return columns[0] if _looks_like_groups(cells[columns[0]]) else None
    named = [column for column in columns if _GROUP.fullmatch(header[column])]
    return min(named, key=lambda column: header[column].casefold() != "group", default=None)


def _looks_like_groups(cells: pd.Series) -> bool:
    """Say whether a column with no heading holds labels or codes, and not a measurement or a remark on each event."""
    entries = cells[cells != ""]
    distinct = entries.nunique()
    if distinct > MAX_GROUPS:
        return False
    if 2 * distinct <= len(entries) or not _mostly(entries, is_number):
        return True
    return distinct <= 10 and not entries.str.contains(r"[.,]\d|%").any()  # up to deciles


def _stamps(texts: pd.Series, dayfirst: bool | None, may_be_midnights: bool, log: Log) -> tuple[pd.Series, pd.Series]:
    """Each cell's date and time as written, or NaT, and its seconds ahead of UTC, or NaN.

    A bare number among dates of another form is a damaged date.
    """
    forms = _each(texts, lambda cell: parsed.form if (parsed := parse_date(cell)) else "")
    good = texts[forms.isin([forms[forms != ""].mode()[0], "text", "digits"])]
    codes, moments, offsets = read_stamps(pa.array(good.tolist(), pa.string()), good.index.tolist(), dayfirst, log)
    hours = (moments - moments.astype("datetime64[D]")) / np.timedelta64(1, "h")
    if may_be_midnights and (offsets == 0).all() and len(set(hours)) <= 2 and np.ptp(hours) in (0, 1, 23):
        moments = local_midnights(moments, log)
    stamps = pd.DataFrame({"moment": moments[codes], "offset": offsets[codes]}, good.index).reindex(texts.index)
    return stamps["moment"], stamps["offset"]


def _variable(sheet: Sheet, cells: pd.DataFrame, column: int) -> pd.Series:
    """A column as floats if most of its entries are numbers, and otherwise as categories. NaN is a missing value."""
    typed = sheet.typed.get(column)
    if typed is not None and typed.dtype.kind in "fiub":
        return pd.Series(typed.to_numpy(float, na_value=np.nan)).replace([np.inf, -np.inf], np.nan)
    if typed is not None and isinstance(typed.dtype, pd.CategoricalDtype):
        return typed
    texts = pa.array(cells[column].tolist(), pa.large_string())
    if is_numeric(texts):
        table = Table([], [texts], -1, range(len(texts)), separator=sheet.separator)
        for mark in (None, "."):  # 1.234 alone could be either, and the difference is only one of scale
            try:
                return pd.Series(read_numbers(table, {0: ""}, mark, Log()).values[0], cells.index)
            except AmbiguousFileError:
                continue
            except SlcoreError:
                break
    labels = _each(cells[column], _label)
    return labels.mask(labels == "").astype("category")


def _label(cell: str) -> str:
    """Read a cell of a column of text. It is empty only for a mark that cannot be a category's name, such as #N/A."""
    return "" if is_missing(cell) and not _MAY_BE_LABEL.fullmatch(cell) else words.tidy(cell)
