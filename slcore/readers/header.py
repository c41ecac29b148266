"""The ticker and the field that a header gives each column."""

import re
from itertools import takewhile
from typing import NamedTuple

from slcore.readers import words
from slcore.readers.model import Table
from slcore.readers.numbers import is_number
from slcore.readers.words import FIELD_ROLES, Role


class Label(NamedTuple):
    """`name` is the column's own name. `ticker` is set if the header also names its stock."""

    name: str
    ticker: str = ""


def read_labels(table: Table) -> dict[int, Label]:
    """Read a table's header into a label for each column but the dates, by column index."""
    columns = [index for index in range(len(table.columns)) if index != table.date_column]
    rows = [(row[table.date_column], [row[index].strip() for index in columns]) for row in table.header]
    rows = [(date_cell, cells) for date_cell, cells in rows if any(cells) and not _is_comment(cells)]
    rows = [row for row in rows if not _is_units(row[1])] or rows[:1]
    if not rows:
        return {index: Label("") for index in columns}
    # A row that names a code and a price is the header of a long table, whatever explains it in the rows below.
    if long := next((cells for _, cells in rows if _is_long(cells)), None):
        return {index: Label(words.tidy(cell)) for index, cell in zip(columns, long, strict=True)}
    fields = max((cells for _, cells in reversed(rows)), key=_field_share)
    if _field_share(fields) <= 0.5 or len(rows) == 1:
        names = max(reversed(rows), key=_name_score)[1]
        labels = _after_preamble(names) or _joined(list(map(words.tidy, names)))
    else:
        # Bloomberg gives each field twice, as Last Price and as PX_LAST.
        others = [row for row in reversed(rows) if row[1] is not fields]
        date_cell, tickers = max([row for row in others if _field_share(row[1]) < 1] or others, key=_name_score)
        labels = _two_levels(fields, tickers, date_cell)
    return {index: Label(*map(words.tidy, label)) for index, label in zip(columns, labels, strict=True)}


def _is_comment(cells: list[str]) -> bool:
    """Say whether a header row names no series, being a "# Source: ..." line, Excel's "sep=;" or a Markdown fence."""
    return bool(re.match(r"#\s|sep=|```", cells[0])) and not any(cells[1:])


def _is_long(cells: list[str]) -> bool:
    """Say whether a header row names both a permanent code and a price, as that of a long table does."""
    meanings = {words.meaning(cell) for cell in cells[:200] if not words.looks_like_ticker(cell)}
    return Role.PERMANENT in meanings and any(words.role(cell) in words.PRICE_ROLES for cell in cells[:200])


def _after_preamble(names: list[str]) -> list[Label] | None:
    """Split names that end in a ticker, on a last line or after words that all share: "Close in USD: AAPL"."""
    lines = [re.split(r"\s*[\r\n|]+\s*", name) for name in names]
    pairs = [Label(" ".join(own[:-1]), own[-1]) if len(own) > 1 else Label(own[0]) for own in lines]
    split = [pair for pair in pairs if pair.ticker]
    if len(split) * 2 > len(list(filter(None, names))) and not any(_is_remark(pair.ticker) for pair in split):
        shared = len({pair.name for pair in split}) * 2 <= len(split)
        priced = any(words.role(pair.name) in words.PRICE_ROLES and " " not in pair.ticker for pair in split)
        if shared or priced:
            return pairs
    texts = [words.tidy(name) for name in names]
    places = zip(*(text.split()[:-1] for text in texts if text), strict=False)
    preamble = " ".join(own[0] for own in takewhile(lambda own: len(set(own)) == 1, places))
    worded = any(words.role(word) in words.PRICE_ROLES for word in preamble.split() if word.lower() != "value")
    if len(set(filter(None, texts))) < 2 or " " not in preamble or not (worded or preamble[-1] in ":-–"):
        return None
    labels = [Label(preamble.rstrip(" :-–"), text[len(preamble) + 1 :]) if text else Label("") for text in texts]
    return None if any(_is_remark(label.ticker) for label in labels) else labels


def _is_remark(text: str) -> bool:
    """Say whether a piece of a column's name is a unit or a known word, and so is no ticker."""
    return not words.looks_like_ticker(text) and (words.is_unit(text) or words.role(text) is not None)


def _is_units(cells: list[str]) -> bool:
    """Say whether a header row gives only units, such as USD or (in %)."""
    entries = [cell for cell in cells if cell]
    # USD, EUR, GBP, each once, are the series of a table of exchange rates.
    currencies = len(set(entries)) == len(entries) > 1 and all(map(words.looks_like_ticker, entries))
    return all(map(words.is_unit, entries)) and not currencies


def _field_share(cells: list[str]) -> float:
    """Return the share of a header row's entries that are known column names, or 0 if it names no field."""
    entries = [cell for cell in cells if cell]
    roles = [words.role(cell) for cell in entries]
    if all(map(words.looks_like_ticker, entries)) and "HIGH" not in entries:
        return 0
    return sum(role is not None for role in roles) / len(entries) if set(roles) & {*FIELD_ROLES} else 0


def _name_score(row: tuple[str, list[str]]) -> tuple[bool, bool, bool, int]:
    """Rate a header row, given as (cell above the dates, other cells), as the series' names. Higher is better."""
    date_cell, cells = row
    corner = words.role(date_cell)
    entries = [cell for cell in cells if cell]
    distinct = len(set(entries))
    has_decimals = any(is_number(cell) and not cell.isdigit() for cell in entries)
    headed_as_tickers = corner is Role.TICKER
    headed_as_dates = corner is Role.DATE and distinct * 2 > len(cells)
    return headed_as_tickers, headed_as_dates, not has_decimals, distinct


def _two_levels(fields: list[str], tickers: list[str], date_cell: str) -> list[Label]:
    """Label each column from a row of fields and a row of tickers. `date_cell` is the latter's cell over the dates."""
    if any(words.role(field) in (Role.TICKER, Role.ID) for field in fields):
        return [Label(field) for field in fields]
    if all(tickers):
        fields = _fill_merged(fields)
    repeats = len(set(filter(None, fields))) < len(list(filter(None, fields)))
    # "Source, Yahoo" above the header names no stock. A lone name over all the fields does.
    lone = (not date_cell or words.role(date_cell) is Role.DATE) and len(set(_fill_merged(tickers))) == 1
    one_stock = lone or words.role(date_cell) is Role.TICKER
    if not repeats and not one_stock:
        return [Label(field) for field in fields]
    return [Label(field, ticker) for field, ticker in zip(fields, _fill_merged(tickers), strict=True)]


def _fill_merged(cells: list[str]) -> list[str]:
    """Fill each empty cell from its left, since a merged cell is stored in its first column only."""
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(cell or filled[-1])
    return filled


def _joined(names: list[str]) -> list[Label]:
    """Split names such as AAPL_Close, if most of them are like that."""
    pairs = [words.split_field(name) for name in names]
    found = [pair for pair in pairs if pair]
    priced = any(words.role(field) in words.PRICE_ROLES for _, field in found if field.lower() != "value")
    if not priced or len(found) * 2 <= len([name for name in names if name]):
        return [Label(name) for name in names]
    if any(words.role(name) in (Role.TICKER, *words.PRICE_ROLES) for name in names if len(name) > 4):
        return [Label(name) for name in names]
    return [Label(pair[1], pair[0]) if pair else Label(name) for name, pair in zip(names, pairs, strict=True)]
