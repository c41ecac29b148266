"""The reader's steps, in order."""

import warnings
from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError, SlcoreWarning
from slcore.phrases import counted
from slcore.readers import assembly, inputs, limits, returns, words
from slcore.readers.dates import frequency, read_dates
from slcore.readers.formats import read_table
from slcore.readers.inputs import Source
from slcore.readers.layout import find_layout
from slcore.readers.melted import keep_price_rows
from slcore.readers.model import KINDS, Log, Options, ambiguous, listing, option_name
from slcore.readers.numbers import read_numbers
from slcore.readers.ticker_column import read_tickers

Kind = Literal["prices", "returns", "percent-returns", "log-returns"]


@dataclass(frozen=True)
class Reading:
    """Prices, with `notes` on how they were read and `warnings` that their user must see."""

    prices: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    kind: str = "prices"


def read_prices(
    source: Source | list[Source],
    *,
    dayfirst: bool | None = None,
    column: str | None = None,
    duplicates: Literal["first", "last"] | None = None,
    kind: Kind | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    table: str | None = None,
) -> pd.DataFrame:
    """Read CSV, TSV, Excel or Parquet files into a sorted date index and a float column per ticker.

    `source` is a path, a folder, an open binary file, or a list of these. The options settle what the
    file does not; `AmbiguousFileError` names the one that is needed.

    dayfirst: whether 01/02/2024 is 1 February.
    column: the column of prices. By default the adjusted close, else the close.
    duplicates: which value to keep when a ticker has several on one day.
    kind: what the values are. Returns are compounded to an index that starts at 100.
    decimal: the decimal mark.
    encoding: the text encoding, by its Python name.
    table: a sheet, or one of several stacked tables, by name or by number from 1.

    Whatever was skipped or assumed is reported as a `SlcoreWarning`.
    """
    reading = _read(source, Options(dayfirst, column, duplicates, kind, decimal, encoding, table))
    for message in reading.warnings:
        warnings.warn(message, SlcoreWarning, stacklevel=2)
    return reading.prices


def read_files(
    source: Source | list[Source],
    *,
    dayfirst: bool | None = None,
    column: str | None = None,
    duplicates: Literal["first", "last"] | None = None,
    kind: Kind | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    table: str | None = None,
) -> Reading:
    """As `read_prices`, but with the notes and warnings returned beside the prices."""
    return _read(source, Options(dayfirst, column, duplicates, kind, decimal, encoding, table))


def _read(source: Source | list[Source], options: Options) -> Reading:
    log = Log()
    frames, kinds, logs, size = [], {}, [], 0
    for name, data in inputs.contents(source, log):
        logs.append((name, Log()))
        try:
            frame, kind = _read_one(name, data, options, logs[-1][1])
        except SlcoreError as error:
            error.args = (f"{name}: {error}",)
            raise
        frames.append(frame)
        kinds[kind] = name
        size += frame.size
        limits.check(size, limits.MAX_PRICES, "prices (series × dates)")
    _gather(logs, log)
    if len(kinds) > 1:
        found = " and ".join(f"{name} seems to hold {kind}" for kind, name in kinds.items())
        raise ambiguous(f"The files must hold one kind of value, but {found}.", "kind", KINDS)
    (kind,) = kinds
    prices = assembly.join(frames, options.duplicates, log)
    if kind != "prices":
        prices = returns.compound(prices, kind)
        message = f"Read as {KINDS[kind].lower()}, not prices, and compounded to an index from {returns.BASE:g}."
        if options.kind:
            log.notes.append(message)
        else:
            log.warnings.append(f"{message} If that is wrong, set the option {option_name('kind')}.")
    prices = _without_blanks(prices, log)
    index = pd.DatetimeIndex(prices.index)
    _warn_of_far_dates(index, log)
    log.notes.append(
        f"{prices.shape[1]:,} series on {counted(len(index), 'date')}, {frequency(index)}, "
        f"from {index[0]:%Y-%m-%d} to {index[-1]:%Y-%m-%d}."
    )
    return Reading(prices, log.notes, log.warnings, kind)


def _read_one(name: str, data: bytes, options: Options, log: Log) -> tuple[pd.DataFrame, str]:
    table, options = keep_price_rows(read_table(data, options, log), options, log)
    times, moments = read_dates(table.columns[table.date_column], table.rows, options.dayfirst, log)
    days = moments.astype("datetime64[D]").astype(np.int32)[times]
    layout = find_layout(table, days, words.tidy(inputs.stem(name)) or "prices", options, log)
    names = list(layout.series.values())
    limits.check(len(names), limits.MAX_SERIES, "series")
    numbers = read_numbers(table, layout.series, options.decimal, log)
    if layout.ticker_column is None:
        values = assembly.from_wide(moments[times], names, numbers.values, options.duplicates, log)
    else:
        series, tickers = read_tickers(table.columns[layout.ticker_column], table.rows, log)
        values = assembly.from_long(times, moments, series, tickers, numbers.values[0], options.duplicates, log)
    if numbers.percent and options.kind in ("returns", "log-returns"):
        values = values / 100
    return values, options.kind or returns.find_kind(values, layout.field, table.title, numbers.percent, log)


def _gather(logs: list[tuple[str, Log]], log: Log) -> None:
    """Say each thing once, however many files it is true of."""
    if len(logs) == 1:
        log.notes += logs[0][1].notes
        log.warnings += logs[0][1].warnings
        return
    log.notes.append(f"Joined {len(logs):,} files.")
    notes = Counter(note for _, own in logs for note in own.notes)
    log.notes += [n if count == len(logs) else f"{counted(count, 'file')}: {n}" for n, count in notes.items()]
    files: dict[str, list[str]] = {}
    for name, own in logs:
        for message in own.warnings:
            files.setdefault(message, []).append(name)
    log.warnings += [f"{listing(names, most=3)}: {message}" for message, names in files.items()]


def _without_blanks(prices: pd.DataFrame, log: Log) -> pd.DataFrame:
    known = ~np.isnan(prices.to_numpy())
    rows, columns = known.any(axis=1), known.any(axis=0)
    if not rows.any():
        raise SlcoreError("There is no number in the price columns. Check the export.")
    if not columns.all():
        log.warnings.append(f"Skipped series without a value: {listing(list(prices.columns[~columns]))}.")
    if len(lone := prices.columns[known.sum(axis=0) == 1]) and len(prices) > 2:
        log.warnings.append(f"Only one value, perhaps under a mistyped ticker: {listing(list(lone))}.")
    if not rows.all():
        log.notes.append(f"Dropped {counted(int((~rows).sum()), 'date')} without any value.")
    return prices if rows.all() and columns.all() else prices.loc[rows, columns]


def _warn_of_far_dates(index: pd.DatetimeIndex, log: Log) -> None:
    steps = np.diff(index.to_numpy()) / np.timedelta64(1, "D")
    if len(steps) > 2 and steps.max() > max(180, 6 * np.median(steps)):
        before, after = index[steps.argmax()], index[steps.argmax() + 1]
        log.warnings.append(f"There is no date between {before:%Y-%m-%d} and {after:%Y-%m-%d}. Check both.")
