"""From a file's bytes to the tables that are to be read. The contents decide the format, not the name."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from slcore.errors import SlcoreError
from slcore.readers import inputs, parquet, shorthand, side_by_side, stata, vendors, words, workbook
from slcore.readers.date_formats import is_date
from slcore.readers.delimited import read_text
from slcore.readers.grid import Grid
from slcore.readers.model import Log, NoPricesError, Options, Table, listing, option_name
from slcore.readers.number_dates import with_number_dates
from slcore.readers.table_choice import are_years, choose_tables
from slcore.readers.tables import Block, find_blocks
from slcore.readers.words import Role

Builder = Callable[[Log], Table]

_DAY_IN_NAME = re.compile(r"(?<!\d)(\d{4}[-.]\d\d[-.]\d\d|\d\d[-.]?(?:\d\d|[A-Za-z]{3})[-.]?\d{4})(?!\d)")
_BSE_DAY = re.compile(r"(?i)^EQ(?:_ISINCODE_)?(\d\d)(\d\d)(\d\d)(?!\d)")


def is_text(data: bytes) -> bool:
    """Say whether the bytes are in none of the binary formats."""
    return not (parquet.is_parquet(data) or stata.is_stata(data) or workbook.is_workbook(data))


def open_file(data: bytes, encoding: str | None, log: Log) -> Table | list[Grid]:
    """Read a Parquet or Stata file as typed columns, and a text file or each sheet as a grid of text cells."""
    if not data or data.isspace():
        raise SlcoreError("The file is empty. Export it again.")
    if is_text(data):
        return [read_text(data, encoding, log)]
    if workbook.is_workbook(data):
        log.notes.append("An Excel workbook.")
        return workbook.read_sheets(data, log)
    log.notes.append("A Stata file." if stata.is_stata(data) else "A Parquet file.")
    return parquet.read_columns(stata.to_parquet(data) if stata.is_stata(data) else data)


def find_tables(name: str, data: bytes, options: Options, log: Log) -> list[tuple[str, Builder]]:
    """List a file's tables to read, each as its title ("" for the only one) and a function that cuts it out."""
    subject = _series_name(name)
    content = open_file(data, options.encoding, log)
    if isinstance(content, Table):
        content = replace(content, header=[shorthand.full_names(row, options, log) for row in content.header])
        table = replace(content, date_column=parquet.find_dates(content, options.date_column), subject=subject)
        return [("", lambda _: table)]
    blocks = []
    pieces = {}
    undated = []
    errors = []
    for cells in content:
        grid = with_number_dates(shorthand.with_full_names(cells, options, log), options.date_column, log)
        try:
            found = find_blocks(grid, options.date_column) or _dated_by_name(grid, name, log)
        except NoPricesError as error:
            found = []
            errors.append(error)
        # Series side by side may start on different rows, and so look like tables below one another.
        if found and not options.date_column and (own := side_by_side.split(grid)):
            found = found[:1]
            pieces[id(grid)] = own
        if not found and grid.filled().any():
            undated.append(grid.name)
        blocks += found
    if not blocks:
        yearly = (shorthand.with_dated_years(grid, log) for grid in content)
        blocks = [block for grid in yearly if grid for block in find_blocks(grid, options.date_column)]
        undated = [name for name in undated if name not in {block.grid.name for block in blocks}]
    if not blocks:
        raise errors[0] if errors else _no_dates()
    tables = choose_tables(blocks, options.table, log)
    if len(tables) > 1 and undated:
        log.warnings.append(f"Skipped sheets without dates: {listing(undated)}.")
    builders: list[tuple[str, Builder]] = []
    for title, block in tables.items():
        if id(block.grid) in pieces:
            log.notes.append("The series stand side by side, and were joined on their own dates.")
            builders += [(ticker, partial(_build_piece, piece, ticker)) for ticker, piece in pieces[id(block.grid)]]
        elif len(tables) > 1:
            builders.append((title, partial(block.build, subject if are_years(list(tables)) else title)))
        else:
            builders.append(("", partial(block.build, subject)))
    return builders


def _series_name(file: str) -> str:
    """Name a series after its file, less the period that a vendor adds."""
    stem = words.tidy(inputs.stem(file))
    matches = (re.fullmatch(pattern, stem) for pattern in vendors.FILE_NAMES)
    return next((match[1] for match in matches if match), stem or "prices")


def _no_dates() -> NoPricesError:
    """Make the error for a file in which no row has a date."""
    return NoPricesError(
        "There are no rows with dates.",
        "The file needs a column of dates such as 2024-01-31, and the prices beside it. "
        f"If it has one, name it with the option {option_name('date_column')}.",
    )


def _build_piece(grid: Grid, subject: str, log: Log) -> Table:
    """Cut out the table of one series, called `subject`, that stood side by side with others."""
    if not (blocks := find_blocks(grid)):
        raise _no_dates()
    return next(iter(choose_tables(blocks, None, log).values())).build(subject, log)


def _dated_by_name(grid: Grid, file: str, log: Log) -> list[Block]:
    """Find a table of one day's quotes whose date is only in its file's or sheet's name, and add a column of it."""
    names = _BSE_DAY.sub(r"20\3-\2-\1", f"{file} {grid.name}").replace("_", "-")
    days = list(filter(is_date, _DAY_IN_NAME.findall(names)))
    header = grid.row(0) if len(grid) else []
    roles = set(map(words.role, header))
    if not days or not roles & {Role.TICKER, Role.ID} or not roles & {*words.PRICE_ROLES} or Role.DATE in roles:
        return []
    log.notes.append("The date is taken from the name.")
    rows = ([days[-1], *row] for row in map(grid.row, range(1, len(grid))) if any(row))
    return find_blocks(Grid.from_rows([["Date", *header], *rows], grid.name, grid.separator), "Date")
