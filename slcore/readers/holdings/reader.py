"""Reading holdings from a file or from typed text."""

import re
import warnings

import pandas as pd

from slcore.errors import SlcoreError, SlcoreWarning
from slcore.phrases import some
from slcore.readers import numbers
from slcore.readers.holdings.amounts import with_amounts
from slcore.readers.holdings.headings import Field
from slcore.readers.holdings.kinds import is_in_capitals, is_symbol
from slcore.readers.holdings.model import Hints, Position, check_size, summed
from slcore.readers.holdings.positions import identify
from slcore.readers.holdings.privacy import without_titles
from slcore.readers.holdings.sections import find_sections, rows_of, with_positions
from slcore.readers.holdings.typed import read_lines
from slcore.readers.inputs import Source
from slcore.readers.lists import Sheet, read_sheets
from slcore.readers.model import Log

_NO_TABLE = (
    "No table of holdings was found. Head its columns Symbol and Quantity, Value or Weight, "
    "or write one ticker on each line."
)


def read_holdings(source: Source) -> pd.DataFrame:
    """Read a broker's or a fund's file of positions, or a list of tickers, as a row per holding.

    Parameters
    ----------
    source
        A path or an open file, in any format that `read_prices` takes.

    Returns
    -------
    pandas.DataFrame
        Accounts and lots are summed. `ticker` is as written, or missing, and `kind` is "stock", "cash", "option",
        "bond" or "other". `weight` is a fraction of the whole. `quantity`, `value` and `weight` are NaN where
        unknown, and texts are "". `currency` is that of the value. `exchange`, `country` and `quote_currency` tell
        apart companies that share a ticker.

    Raises
    ------
    SlcoreError
        If the file has no table of positions, as a history of trades has none, or its amounts are unclear.

    Examples
    --------
    >>> import io, slcore
    >>> file = io.StringIO("Symbol,Quantity,Market Value\\nKO,100,6000\\nJPM,10,2000")
    >>> slcore.read_holdings(file)["weight"].tolist()
    [0.75, 0.25]

    References
    ----------
    docs/reference/holdings.md describes the layouts and headings that are read.
    """
    return summed(positions_in_file(source, Hints()))


def parse_holdings(text: str, hints: Hints | None = None) -> pd.DataFrame:
    """Read typed lines such as "AAPL 40%", "KO, 120 shares" or "Bank of America" into the columns of `read_holdings`.

    Bare numbers are weights if all are fractions such as 0.4, and otherwise numbers of shares. Where they add up to
    100, or stand beside amounts of another kind, an `AmountError` asks for their unit.
    """
    return summed(read_lines(dict(enumerate(text.splitlines())), hints or Hints()))


def positions_in_file(source: Source, hints: Hints) -> list[Position]:
    """Read each lot of a file. Messages on its contents omit its name, where brokers put the account's number."""
    log = Log()
    sheets = list(read_sheets(source, log, called="The file of holdings"))
    check_size(sum(len(sheet.cells) for sheet in sheets))
    for warning in log.warnings:
        without_names = re.sub(r":? ['\"].*", ".", warning)  # a sheet may be named after an account
        warnings.warn(without_names, SlcoreWarning, stacklevel=3)
    sections = with_positions([section for sheet in sheets for section in find_sections(sheet)])
    tables = [(section, own) for section in sections if (own := identify(section))]
    if not sections:
        positions = [position for sheet in sheets for position in _without_headings(sheet, hints)]
    elif all(sum(map(bool, section.headings)) == 1 for section in sections):
        lists = ({row: section.cell(row, Field.SYMBOL) for row in own} for section, own in tables)
        positions = [position for lines in lists for position in read_lines(lines, hints)]
    elif tables and hints.amounts:
        positions = with_amounts(tables)
    else:
        positions = [position for _, own in tables for position in own.values()]
    if not positions:
        raise SlcoreError("The file holds no tickers. Write one on each line, or export the positions again.")
    return positions


def _without_headings(sheet: Sheet, hints: Hints) -> list[Position]:
    """Read a sheet that has no headings: a list of stocks, a stock and an amount per row, or one column of tickers."""
    rows = rows_of(sheet)
    if sheet.separator == " ":
        rows = {number: [" ".join(row).strip()] for number, row in rows.items()}
    filled = [[cell for cell in row if cell] for row in rows.values()]
    knows = hints.knows or is_in_capitals
    columns = {column for row in rows.values() for column, cell in enumerate(row) if cell and knows(cell)}
    are_pairs = all(len(row) == 1 or (len(row) == 2 and re.match(r"\W*\d", row[1])) for row in filled)
    if hints.knows and len(columns) == 1 and len(rows) > 1 and not are_pairs:
        cells = {number: row[min(columns)] for number, row in rows.items()}
        tickers = {number: cell for number, cell in cells.items() if knows(cell) or is_in_capitals(cell)}
        return read_lines(tickers, hints)
    are_stocks = all(knows(cell) or not numbers.is_number(cell) for row in filled for cell in row)
    is_table = len(rows) > 1 and any(len(row) > 1 and not all(map(is_symbol, row)) for row in filled)
    if not are_pairs and (is_table or not are_stocks):
        raise SlcoreError(_NO_TABLE)
    lines = {number: "\t".join(row) for number, row in rows.items()}
    listed = without_titles(lines, hints)
    if skipped := [str(number + 1) for number in lines if number not in listed]:
        told = f"Skipped as a title or an account: line {some(skipped)}. If that is a stock, write its ticker."
        warnings.warn(told, SlcoreWarning, stacklevel=5)
    positions = read_lines(listed, hints)
    if any(len(position.name.split()) > 8 for position in positions):
        raise SlcoreError(_NO_TABLE)
    return positions
