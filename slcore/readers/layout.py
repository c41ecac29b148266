"""What a table's columns are: one series, a series each, or a row per ticker and day."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from slcore.errors import SlcoreError
from slcore.readers import words
from slcore.readers.bars import bar_columns
from slcore.readers.dates import is_calendar
from slcore.readers.header import Label, read_labels
from slcore.readers.model import Log, Options, Table, listing
from slcore.readers.numbers import is_numeric
from slcore.readers.price_column import ask_for_price, choose_price
from slcore.readers.spellings import is_plain_date
from slcore.readers.ticker_column import find_ticker_column
from slcore.readers.words import PRICE_ROLES, Role


@dataclass(frozen=True)
class Layout:
    series: dict[int, str]
    """The columns to read, with their tickers. A long table has one, and a `ticker_column`."""
    field: str = ""
    ticker_column: int | None = None


def find_layout(table: Table, days: np.ndarray, default_name: str, options: Options, log: Log) -> Layout:
    labels = read_labels(table)
    numeric = {index: is_numeric(table.columns[index]) for index in labels}
    dated = [index for index in labels if _holds_dates(table.columns[index])]
    numeric |= dict.fromkeys(dated, False)
    if not any(numeric.values()):
        raise SlcoreError("No column holds numbers. Put the prices in columns beside the dates.")
    names = {index: label.name for index, label in labels.items() if index not in dated}
    numbers = {index: name for index, name in names.items() if numeric[index]}
    two_level = any(label.ticker for label in labels.values())
    ticker_column = None if two_level else find_ticker_column(names, numeric, table.columns, days)
    if ticker_column is None and (two_level or not _is_one_series(numbers) or _has_repeats(numbers)):
        _refuse_other_calendars(table, dated)
    if two_level:
        filled = {index: labels[index] for index in numbers}
        if empty := {label.ticker for label in labels.values()} - {label.ticker for label in filled.values()}:
            log.warnings.append(f"Skipped series without a value: {listing(sorted(empty))}.")
        return _two_level(table, filled, options, log)
    if ticker_column is None and not _is_one_series(numbers) and options.column is None:
        if not (bar := bar_columns(table, numbers, options.decimal)):
            return _wide(table, names, numeric, default_name, log)
        cause = "The columns look like one stock's open, high, low and close, and none is named Close."
        raise ask_for_price(cause, bar, numbers, table.columns)

    numbers = {i: name for i, name in numbers.items() if i != ticker_column and not _counts_rows(table, i, name)}
    price = choose_price(numbers, table.columns, options)
    field = numbers.pop(price)
    _warn_of_empty_prices([name for index, name in names.items() if numeric[index] is None], field, log)
    if unknown := [name for name in numbers.values() if not words.role(name) and not options.column]:
        log.warnings.append(f"Only the column {field!r} was read, and not {listing(unknown)}.")
    if ticker_column is None:
        log.notes.append(f"One series, from the column {field!r}.")
        one_stock = words.role(field) or not field or _is_one_series(numbers)
        return Layout({price: default_name if one_stock else field}, field)
    log.notes.append(f"Long layout: tickers from {names[ticker_column]!r}, values from {field!r}.")
    return Layout({price: field}, field, ticker_column)


def _is_one_series(numbers: dict[int, str]) -> bool:
    """Whether the names are fields such as Open and Close, and not tickers."""
    roles = [words.role(name) for name in numbers.values()]
    fields = [role for role in roles if role in words.FIELD_ROLES]
    worded = [words.role(name) for name in numbers.values() if not words.looks_like_ticker(name)]
    if None in roles and len(fields) == 1 and any(words.same(name, "value") for name in numbers.values()):
        return False  # Value beside Growth is an investment style.
    if set(worded) & {*PRICE_ROLES}:
        return len(fields) > 1 or roles.count(None) < 3 or Role.CLOSE in worded or Role.ADJUSTED in worded
    if set(roles) & {*PRICE_ROLES} and None not in roles:
        return bool(worded) or "HIGH" in numbers.values() or not {"LOW", "OPEN"} & {*numbers.values()}
    return roles.count(Role.QUOTE) >= 3 or (Role.QUOTE in worded and None not in roles)


def _has_repeats(numbers: dict[int, str]) -> bool:
    return len(set(numbers.values())) < len(numbers)


def _wide(table: Table, names: dict[int, str], numeric: dict[int, bool | None], default_name: str, log: Log) -> Layout:
    series, skipped, empty = {}, [], []
    unnamed = not any(names.values())
    for index, name in names.items():
        if numeric[index] is None:
            empty += [name] if name else []
        elif not numeric[index] or words.is_not_a_price(name) or _counts_rows(table, index, name):
            skipped.append(name or f"column {index + 1}")
        else:
            series[index] = name or f"column {index + 1}"
    if not series:
        raise SlcoreError(f"No column holds prices: there are only {listing(skipped)}. Add the closing prices.")
    if skipped:
        log.warnings.append(f"Skipped columns that do not hold prices: {listing(skipped)}.")
    if empty:
        log.warnings.append(f"Skipped empty columns: {listing(empty)}.")
    if unnamed and len(series) == 1:
        series = dict.fromkeys(series, default_name)
    elif nameless := [name for index, name in series.items() if not names[index]]:
        log.warnings.append(f"Columns without a name were read as series: {listing(nameless)}.")
    log.notes.append("Wide layout: a column per series.")
    return Layout(series)


def _two_level(table: Table, labels: dict[int, Label], options: Options, log: Log) -> Layout:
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
        raise SlcoreError("No column holds prices. Add the closing prices.")
    if skipped:
        log.warnings.append(f"Skipped, for lack of a ticker or a price: {listing(skipped)}.")
    used = list(Counter(labels[index].name for index in series))
    if len({words.role(name) for name in used}) > 1:
        log.warnings.append(f"The series do not all have the same price column: {listing(used)}.")
    log.notes.append(f"A column per ticker and field, with values from {listing(used)}.")
    return Layout(series, used[0])


def _counts_rows(table: Table, index: int, name: str) -> bool:
    """A column such as the row numbers that pandas and R write."""
    if not (name in ("", "#", "X") or name.casefold() in ("index", "n", "obs", "level_0")):
        return False
    cells = [str(cell) for cell in table.columns[index][:200].to_pylist()]
    if not all(cell.isdecimal() for cell in cells):
        return False
    steps = np.diff([float(cell) for cell in cells])
    return not len(steps) or (np.abs(steps) == 1).mean() > 0.9 or (not name and index < table.date_column)


def _holds_dates(column: pa.Array) -> bool:
    if pa.types.is_temporal(column.type) or pa.types.is_floating(column.type):
        return is_calendar(column)
    cells = [str(cell) for cell in column[:5].to_pylist() if cell]
    return bool(cells) and all(map(is_plain_date, cells))


def _refuse_other_calendars(table: Table, dated: list[int]) -> None:
    """Terminals export each series beside its own dates. The first dates would misplace the rest."""
    own = table.columns[table.date_column]
    for index in dated:
        other = table.columns[index]
        if not other.equals(own) and len(other.unique()) * 2 > len(own.unique()):
            raise SlcoreError(
                f"Columns {table.date_column + 1} and {index + 1} hold different dates. "
                "Keep one column of dates, or save each series in a file of its own."
            )


def _warn_of_empty_prices(empty: list[str], field: str, log: Log) -> None:
    if lost := [name for name in empty if words.role(name) in (Role.ADJUSTED, Role.CLOSE)]:
        log.warnings.append(f"There are no numbers in {listing(lost)}, so {field!r} was read.")
