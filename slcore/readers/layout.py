"""What a table's columns are: one series, a series each, or a row per ticker and day."""

import dataclasses
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from slcore.errors import SlcoreError
from slcore.readers import adjustment, words
from slcore.readers.bars import MIN_ROWS, find_bar
from slcore.readers.date_formats import is_plain_date
from slcore.readers.dates import is_calendar
from slcore.readers.header import Label, read_labels
from slcore.readers.model import Log, NoPricesError, Options, Table, listing, option_name
from slcore.readers.numbers import is_numeric
from slcore.readers.price_column import ask_for_price, choose_price
from slcore.readers.ticker_column import encode, find_keys
from slcore.readers.words import PRICE_ROLES, Role


@dataclass(frozen=True)
class Layout:
    """Columns are given by index. `names` has each one's name, and `field` is that of the price, such as Close."""

    names: dict[int, str]
    series: dict[int, str]
    """The columns to read, with their tickers."""
    field: str = ""
    long: bool = False
    """Whether there is one column of values. The `keys` name each row's series. `adjusters` may adjust it."""
    keys: dict[Role, int] = dataclasses.field(default_factory=dict)
    adjusters: dict[Role, int] = dataclasses.field(default_factory=dict)


def find_layout(table: Table, times: np.ndarray, moments: np.ndarray, options: Options, log: Log) -> Layout:
    """Work out which columns hold the values, and of which series. Row i of the table is at `moments[times[i]]`."""
    labels = read_labels(table)
    dated = [index for index in labels if _holds_dates(table.columns[index], labels[index].name)]
    names = {index: label.name for index, label in labels.items() if index not in dated}
    numeric = {index: is_numeric(table.columns[index], name) for index, name in names.items()}
    numbers = {index: name for index, name in names.items() if numeric[index]}
    if not numbers:
        raise NoPricesError("No column holds numbers.", "Put the prices in columns beside the dates.")
    two_level = options.ticker_column is None and any(label.ticker for label in labels.values())
    days = np.unique(moments.astype("datetime64[D]"), return_inverse=True)[1].astype(np.int32)[times]
    keys = {} if two_level else find_keys(names, numeric, table.columns, days, options)
    several_series = two_level or not _is_one_series(numbers) or _has_repeats(numbers)
    if several_series and not keys and not options.column:
        _refuse_other_calendars(table, dated)
    if two_level:
        filled = {index: labels[index] for index in numbers}
        if empty := {label.ticker for label in labels.values()} - {label.ticker for label in filled.values()} - {""}:
            log.warnings.append(f"Skipped series without a value: {listing(sorted(empty))}.")
        return Layout(names, *_two_level(table, filled, options, log))

    wide = not keys and not _is_one_series(numbers) and options.column is None
    every = numbers
    numbers = {i: name for i, name in numbers.items() if _may_be_values(table, i, name, keys)}
    bar = None
    if wide or (options.column is None and not any(numbers.values())):
        security = encode(table.columns[next(iter(keys.values()))])[0] if keys else np.zeros(len(days))
        rows = np.flatnonzero(security == security[0])
        if len(rows) < MIN_ROWS:  # a file of one day has a bar for each stock
            rows = np.arange(len(days))
        bar = find_bar(table, every if wide else numbers, rows[np.argsort(moments[times[rows]])], options.decimal)
    if wide and not bar:
        return Layout(names, _wide(table, names, numeric, log))
    if bar and bar.close is None:
        cause = "The columns look like one stock's open, high, low and close, and none is named Close."
        raise ask_for_price(cause, bar.columns, numbers, table.columns)
    if bar and bar.close is not None:
        price = bar.close
        numbers = {}
        log.warnings.append(
            f"The columns look like open, high, low and close. Column {price + 1} was read as the close."
        )
    else:
        price = choose_price(numbers, table.columns, options)
        del numbers[price]
    field = "Close" if bar else names[price]
    _warn_of_empty_prices([name for index, name in names.items() if numeric[index] is None], field, log)
    if unknown := [name for name in numbers.values() if not words.role(name) and not options.column]:
        remarks = log.notes if words.vendor(field) and keys else log.warnings
        remarks.append(f"Only the column {field!r} was read, and not {listing(unknown)}.")
    _note_layout(names, keys, field, log)
    if (key := keys.get(Role.TICKER)) in every and not options.ticker_column and not words.role(every[key]):
        log.warnings.append(
            f"Took the numbers in {every[key]!r} for tickers. If not, set {option_name('ticker_column')}."
        )
    one_stock = words.role(field) or not field or _is_one_series(numbers)
    adjusters = _adjusters(numbers, field)
    adjusters |= _delisting_column(numbers, names.get(adjusters.get(Role.RETURN, price), field))
    return Layout(names, {price: table.subject if one_stock else field}, field, True, keys, adjusters)


def _may_be_values(table: Table, index: int, name: str, keys: dict[Role, int]) -> bool:
    """Say whether a numeric column could hold prices, being no key, no security code and no row number."""
    code = words.meaning(name) in (Role.PERMANENT, Role.ISSUE)
    return index not in keys.values() and not code and not _counts_rows(table, index, name)


def _adjusters(numbers: dict[int, str], field: str) -> dict[Role, int]:
    """Choose the best column of each kind that can adjust the price column `field`, if that is a raw price."""
    if words.role(field) not in (Role.CLOSE, Role.PRICE, None) or Role.ADJUSTED in map(words.role, numbers.values()):
        return {}
    worst_first = sorted(numbers, key=lambda index: (bool(words.vendor(numbers[index])), -words.rank(numbers[index])))
    best = {}
    for index in worst_first:
        role = words.meaning(numbers[index])
        if role is not None and role in adjustment.ROLES:
            best[role] = index
    return best


def _delisting_column(numbers: dict[int, str], field: str) -> dict[Role, int]:
    """Choose the column of delisting returns, if any. It is without dividends if `field` is, as RETX takes DLRETX."""

    def lacks_dividends(name: str) -> bool:
        return words.key(name).endswith(("retx", "withoutdividends"))

    found = [index for index, name in numbers.items() if words.meaning(name) is Role.DELISTING]
    found.sort(key=lambda index: lacks_dividends(numbers[index]) != lacks_dividends(field))
    return {Role.DELISTING: found[0]} if found else {}


def _note_layout(names: dict[int, str], keys: dict[Role, int], field: str, log: Log) -> None:
    """Note in the log which column gave the values and, in a long table, which named the series."""
    if not keys:
        log.notes.append(f"One series, from the column {field!r}.")
        return
    index, what = (keys[Role.PERMANENT], "series") if Role.PERMANENT in keys else (keys[Role.TICKER], "tickers")
    log.notes.append(f"Long layout: {what} from {names[index] or f'column {index + 1}'!r}, values from {field!r}.")


def _is_one_series(numbers: dict[int, str]) -> bool:
    """Say whether the names are fields such as Open and Close, and not tickers."""
    roles = [words.role(name) for name in numbers.values()]
    fields = [role for role in roles if role in words.FIELD_ROLES]
    coded = sum(bool(words.vendor(name)) for name in numbers.values()) > 1  # PRC beside RET is no stock
    worded = [words.role(n) for n in numbers.values() if not words.looks_like_ticker(n) or (coded and words.vendor(n))]
    if None in roles and len(fields) == 1 and any(words.same(name, "value") for name in numbers.values()):
        return False  # Value beside Growth is an investment style.
    if set(worded) & {*PRICE_ROLES}:
        return len(fields) > 1 or roles.count(None) < 3 or Role.CLOSE in worded or Role.ADJUSTED in worded
    if set(roles) & {*PRICE_ROLES} and None not in roles:
        return bool(worded) or "HIGH" in numbers.values() or not {"LOW", "OPEN"} & {*numbers.values()}
    return roles.count(Role.QUOTE) >= 3 or (Role.QUOTE in worded and None not in roles)


def _has_repeats(numbers: dict[int, str]) -> bool:
    """Say whether two columns have the same name."""
    return len(set(numbers.values())) < len(numbers)


def _wide(table: Table, names: dict[int, str], numeric: dict[int, bool | None], log: Log) -> dict[int, str]:
    """Choose the columns of a wide table that are series, name them, and warn of those that are skipped."""
    series = {}
    skipped = []
    empty = []
    unnamed = not any(names.values())
    for index, name in names.items():
        if numeric[index] is None:
            if name:
                empty.append(name)
        elif not numeric[index] or words.is_not_a_price(name) or _counts_rows(table, index, name):
            skipped.append(name or f"column {index + 1}")
        else:
            series[index] = name or f"column {index + 1}"
    if not series:
        raise NoPricesError(f"No column holds prices: there are only {listing(skipped)}.", "Add the closing prices.")
    if skipped:
        log.warnings.append(f"Skipped columns that do not hold prices: {listing(skipped)}.")
    if empty:
        log.warnings.append(f"Skipped empty columns: {listing(empty)}.")
    if unnamed and len(series) == 1:
        series = dict.fromkeys(series, table.subject)
    elif nameless := [name for index, name in series.items() if not names[index]]:
        log.warnings.append(f"Columns without a name were read as series: {listing(nameless)}.")
    log.notes.append("Wide layout: a column per series.")
    return series


def _two_level(table: Table, labels: dict[int, Label], options: Options, log: Log) -> tuple[dict[int, str], str]:
    """Choose each ticker's price column under a two-row header. Return the tickers by column, and the price's name."""
    fields: dict[str, dict[int, str]] = {}
    for index, label in labels.items():
        fields.setdefault(label.ticker, {})[index] = label.name
    skipped = list(fields.pop("", {}).values())
    series = {}
    for ticker, own in fields.items():
        if options.column is None and all(words.role(name) in (Role.COUNT, Role.ID) for name in own.values()):
            skipped.append(ticker)
        else:
            series[choose_price(own, table.columns, options)] = ticker
    if not series:
        raise NoPricesError("No column holds prices.", "Add the closing prices.")
    if skipped:
        log.warnings.append(f"Skipped, for lack of a ticker or a price: {listing(skipped)}.")
    used = list(Counter(labels[index].name for index in series))
    if len({words.role(name) for name in used}) > 1:
        log.warnings.append(f"The series do not all have the same price column: {listing(used)}.")
    log.notes.append(f"A column per ticker and field, with values from {listing(used)}.")
    return series, used[0]


def _counts_rows(table: Table, index: int, name: str) -> bool:
    """Say whether a column only numbers the rows, as pandas and R write one."""
    if not (name in ("", "#", "X") or name.casefold() in ("index", "n", "obs", "level_0")):
        return False
    cells = [str(cell) for cell in table.columns[index][:200].to_pylist()]
    if not all(cell.isdecimal() for cell in cells):
        return False
    steps = np.diff([float(cell) for cell in cells])
    consecutive = not len(steps) or (np.abs(steps) == 1).mean() > 0.9
    unnamed_before_dates = not name and index < table.date_column
    return consecutive or unnamed_before_dates


def _holds_dates(column: pa.Array, name: str) -> bool:
    """Say whether a column holds dates, by its type or its first cells."""
    if words.role(name) in (Role.TICKER, Role.ID):
        return False
    if pa.types.is_temporal(column.type) or pa.types.is_floating(column.type):
        return is_calendar(column)
    cells = [str(cell) for cell in column[:5].to_pylist() if cell]
    return bool(cells) and all(map(is_plain_date, cells))


def _refuse_other_calendars(table: Table, dated: list[int]) -> None:
    """Refuse a table if one of its further columns of dates, `dated`, is a calendar of other series.

    Reading all series on the first column's dates would misplace those.
    """
    own = table.columns[table.date_column]
    for index in dated:
        other = table.columns[index]
        if not other.equals(own) and len(other.unique()) * 2 > len(own.unique()):
            raise SlcoreError(
                f"Columns {table.date_column + 1} and {index + 1} hold different dates. "
                "Keep one column of dates, or name each of them Date."
            )


def _warn_of_empty_prices(empty: list[str], field: str, log: Log) -> None:
    """Warn if a column of closes is among the `empty` ones, so that `field` was read in its place."""
    if lost := [name for name in empty if words.role(name) in (Role.ADJUSTED, Role.CLOSE)]:
        log.warnings.append(f"There are no numbers in {listing(lost)}, so {field!r} was read.")
