"""The reader's steps, in order."""

import json
import warnings
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError, SlcoreWarning
from slcore.phrases import counted
from slcore.readers import assembly, inputs, limits, returns, words
from slcore.readers.dates import frequency
from slcore.readers.file_periods import join_periods
from slcore.readers.formats import find_tables
from slcore.readers.inputs import Source
from slcore.readers.model import KINDS, Answers, Log, Options, Table, ambiguous, listing, option_name, with_file_name
from slcore.readers.other_files import price_parts
from slcore.readers.parts import Part, panels, read_part
from slcore.readers.volume import is_volume, plain_close_column, split_adjusted, volume_column
from slcore.readers.words import Role

Kind = Literal["prices", "returns", "percent-returns", "log-returns", "percent-log-returns", "gross-returns"]


@dataclass(frozen=True)
class Reading:
    """Prices, with `notes` on how they were read and `warnings` that their user must see."""

    prices: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    kind: str = "prices"
    volume: pd.DataFrame | None = None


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
    date_column: str | None = None,
    ticker_column: str | None = None,
) -> pd.DataFrame:
    """Read prices from text, Excel, Parquet or Stata files, in whatever layout they have.

    The options decide where a file is ambiguous. Whatever was skipped, assumed or adjusted gives a `SlcoreWarning`.

    Parameters
    ----------
    source : path, open binary file, or list of these
        A path may be a folder or an archive.
    dayfirst : bool, optional
        Whether 01/02/2024 is 1 February.
    column : str, optional
        The column of values, by name or by number from 1, to be read as it stands. By default it is the adjusted
        close, or else the close, adjusted by any returns or factors beside it.
    duplicates : {"first", "last"}, optional
        Which value to keep when a ticker has several on one day.
    kind : {"prices", "returns", "percent-returns", "log-returns", "percent-log-returns", "gross-returns"}, optional
        What the values are. "returns" and "percent-returns" are simple returns. Returns are compounded to an index
        that starts at 100.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The text encoding, by its Python name.
    table : str, optional
        A sheet, or one of several stacked tables, by name or by number from 1.
    date_column, ticker_column : str, optional
        The column of dates, and that of a long table's tickers, by name or by number from 1.

    Returns
    -------
    pandas.DataFrame
        A sorted date index and a float column per ticker. Names, sectors and industries found in the file travel
        in its ``attrs``, where `analyze` finds them.

    Raises
    ------
    AmbiguousFileError
        If the file has several readings. It names the option that picks one.
    SlcoreError
        If the file cannot be read.

    Examples
    --------
    >>> import io, slcore
    >>> file = io.BytesIO(b"Date,Ticker,Close\\n2024-01-02,KO,59.82\\n2024-01-03,KO,59.96\\n")
    >>> slcore.read_prices(file)["KO"].tolist()
    [59.82, 59.96]

    References
    ----------
    The layouts, vendors and limits are listed in docs/reference/files.md.
    """
    options = Options(dayfirst, column, duplicates, kind, decimal, encoding, table, date_column, ticker_column)
    reading = read_files(source, **vars(options))
    for message in reading.warnings:
        warnings.warn(message, SlcoreWarning, stacklevel=2)
    return reading.prices


def read_volume(source: Source | list[Source], **options: Any) -> pd.DataFrame:
    """Read the shares traded, from files of prices that have a column for them, or from a table of volumes alone.

    Where the files' prices show a split, the volumes are adjusted for it.

    Parameters
    ----------
    source : path, open binary file, or list of these
        As in `read_prices`.
    **options
        The keywords of `read_prices`.

    Returns
    -------
    pandas.DataFrame
        A date index and a column per ticker.

    Examples
    --------
    >>> import io, slcore
    >>> file = io.BytesIO(b"Date,Ticker,Close,Volume\\n2024-01-02,KO,59.82,1632\\n2024-01-03,KO,59.96,1483\\n")
    >>> slcore.read_volume(file)["KO"].tolist()
    [1632.0, 1483.0]

    References
    ----------
    The names of such columns are listed in docs/reference/files.md.
    """
    reading = read_files(source, None, True, **options | {"kind": options.get("kind") or "prices"})
    if reading.volume is not None:
        return reading.volume
    values = reading.prices.stack().dropna()
    if not (is_volume(options.get("column") or "") or ((values % 1 == 0).mean() > 0.9 and values.median() > 1000)):
        raise SlcoreError(
            "These files have no column of volume, and their values are no counts of shares. Export it too."
        )
    return reading.prices


def read_files(
    source: Source | list[Source], answers: Answers | None = None, with_volume: bool = False, **keywords: Any
) -> Reading:
    """Read files as `read_prices` does, but return the notes and warnings beside the prices.

    `answers` are options for single files, which hold in place of the `keywords` there. `with_volume` reads any column
    of shares traded too.
    """
    options = Options(**keywords)
    log = Log()
    parts, files = _read_parts(source, options, answers or {}, log, with_volume)
    try:
        reading = _assemble(parts, options, log)
    except SlcoreError as error:
        if len(files) == 1:
            with_file_name(files[0], error)
        raise
    if (volume := _beside(parts, "volume", options)) is None:
        return reading
    if (plain := _beside(parts, "plain", options)) is not None:
        volume = split_adjusted(volume, plain.abs(), reading.prices)
    return replace(reading, volume=volume, notes=[*reading.notes, "The volume was read too."])


def _add_volume(part: Part, table: Table, options: Options) -> None:
    """Read the shares traded beside a table's prices, and the plain closes if its prices are others."""
    names = [name for row in table.header for name in row]
    columns = {"volume": volume_column(names), "plain": plain_close_column(names)}
    if columns["plain"] == part.field and not part.adjusters:
        del columns["plain"]
    for field, column in columns.items():
        if column and columns["volume"] and columns["volume"] != part.field:
            with suppress(SlcoreError):  # the prices are good without it
                own = read_part(table, replace(options, column=column, kind="prices"), Log())
                part.beside[field] = replace(own, source=part.source, is_named_column=True, adjusters={})


def _beside(parts: list[Part], field: str, options: Options) -> pd.DataFrame | None:
    """Join what the tables have of a field beside their prices, or return None if that cannot be done."""
    if not (own := [part.beside[field] for part in parts if field in part.beside]):
        return None
    try:
        join_periods(own, Log())
        return _assemble(own, replace(options, kind="prices", duplicates=options.duplicates or "last"), Log()).prices
    except SlcoreError:
        return None


def _read_parts(
    source: Source | list[Source], options: Options, answers: Answers, log: Log, with_volume: bool
) -> tuple[list[Part], list[str]]:
    """Read every table of prices in the source. Return the tables, and the names of the files that held them."""
    parts: list[Part] = []
    faults = []
    logs = []
    size = 0
    for name, data in inputs.contents(source, log):
        own = Log()
        own_options = replace(options, **answers.get(name, {}))
        tables = []
        try:
            tables = find_tables(name, data, own_options, own)
        except SlcoreError as error:
            faults.append((name, error.with_traceback(None)))
        for title, build in tables:
            place = f"{name}: {title}" if title else name
            table_log = Log()
            try:
                table = build(table_log)
                parts.append(read_part(table, own_options, table_log))
            except SlcoreError as error:
                faults.append((place, error.with_traceback(None)))
                continue
            parts[-1].source = place
            parts[-1].is_named_column = own_options.column is not None
            if with_volume:
                _add_volume(parts[-1], table, own_options)
            logs.append((parts[-1], name, title, table_log, own))
            size += parts[-1].values.size
            limits.check(size, limits.MAX_PRICES, "prices (series × dates)")
    parts = price_parts(parts, faults, log)
    join_periods(parts, log)
    kept = set(map(id, parts))
    files = dict[int, tuple[str, Log]]()
    for part, name, title, table_log, own in logs:
        if id(part) in kept:
            files[id(own)] = name, own
            own.notes = list(dict.fromkeys(own.notes + table_log.notes))
            own.warnings += [f"{title}: {warning}" if title else warning for warning in table_log.warnings]
    _merge_logs(list(files.values()), log)
    if len(parts) > 1:
        log.notes = [note.replace("One series,", "One series each,") for note in log.notes]
    return parts, [name for name, _ in files.values()]


def _assemble(parts: list[Part], options: Options, log: Log) -> Reading:
    """Join the tables that were read into one panel of prices, compounding them if they hold returns."""
    found, directory = panels(parts, options, log)
    kinds = {values.kind: values.part.source for values in found}
    if len(kinds) > 1:
        each = " and ".join(f"{name} seems to hold {kind}" for kind, name in kinds.items())
        raise ambiguous(f"The files must hold one kind of value, but {each}.", "kind", KINDS)
    (kind,) = kinds
    prices = assembly.join([values.panel for values in found], options.duplicates, log)
    if len(prices) == 1 and len(parts[0].securities) > 1:
        raise SlcoreError(
            f"There is only one date, {prices.index[0]:%Y-%m-%d}, and a change needs many. "
            "Export a range of dates, or give all the days' files together."
        )
    if not options.kind and not all(values.part.headings.say_simple for values in found):
        kind = returns.simple_or_log(prices, kind)
    if kind != "prices":
        prices = returns.compound(prices, kind, log)
        message = f"Read as {KINDS[kind].lower()}, not prices, and compounded to an index from {returns.BASE:g}."
        if options.kind:
            log.notes.append(message)
        else:
            log.warnings.append(f"{message} If that is wrong, set the option {option_name('kind')}.")
    prices = _without_blanks(prices, log)
    if kind != "prices" or any(values.zeros_are_losses for values in found):
        prices = _with_total_losses(prices)
    index = pd.DatetimeIndex(prices.index)
    _warn_of_far_dates(index, log)
    log.notes.append(
        f"{prices.shape[1]:,} series on {counted(len(index), 'date')}, {frequency(index)}, "
        f"from {index[0]:%Y-%m-%d} to {index[-1]:%Y-%m-%d}."
    )
    if delisted := prices.columns.intersection([ticker for values in found for ticker in values.delisted]).tolist():
        last_days = {ticker: f"{prices[ticker].last_valid_index():%Y-%m-%d}" for ticker in delisted}
        prices.attrs["slcore.delistings"] = json.dumps(last_days)
    if all(words.role(part.field) is Role.ADJUSTED for part in parts):
        prices.attrs["slcore.split_adjusted"] = True
    if directory:  # As text, which pandas can copy cheaply and can save.
        prices.attrs["slcore.directory"] = directory
    return Reading(prices, log.notes, list(dict.fromkeys(log.warnings)), kind)


def _with_total_losses(prices: pd.DataFrame) -> pd.DataFrame:
    """Keep at 0 the prices that a return of −100% ended, and record in `attrs` that such zeros are losses."""
    lost = (prices.ffill() == 0) & ~(prices.bfill() > 0)
    if lost.any(axis=None):
        prices = prices.mask(lost, 0.0)
        prices.attrs["slcore.last_zeros"] = "loss"
    return prices


def _merge_logs(logs: list[tuple[str, Log]], log: Log) -> None:
    """Add the files' notes and warnings to `log`, each once, however many files it is true of."""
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
    """Drop the series and the dates that have no value, and warn of series that have only one."""
    known = ~np.isnan(prices.to_numpy())
    rows = known.any(axis=1)
    columns = known.any(axis=0)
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
    """Warn of a gap in the dates that is long enough to suggest a mistyped year."""
    steps = np.diff(index.to_numpy()) / np.timedelta64(1, "D")
    if len(steps) > 2 and steps.max() > max(180, 6 * np.median(steps)):
        before = index[steps.argmax()]
        after = index[steps.argmax() + 1]
        log.warnings.append(f"There is no date between {before:%Y-%m-%d} and {after:%Y-%m-%d}. Check both.")
