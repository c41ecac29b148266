"""The rows of a table of positions: which are holdings, and what each is."""

import re
import unicodedata
from dataclasses import replace

from slcore.readers import numbers
from slcore.readers.holdings import kinds
from slcore.readers.holdings.headings import Field, currency_in
from slcore.readers.holdings.model import Position
from slcore.readers.holdings.sections import AMOUNTS, Section

_TOTAL = r"((sub|grand|account|portfolio) ?)?(totals?|totaal|totale|summe|gesamt|sum)"
_ACCOUNT_NUMBER = re.compile(r"\S*(\d{7}|(XX|\*\*|\.\.\.)-?\d{3})\S*")
_MOST_WORDS = 8
"""In a name that has no amount beside it. A longer text is a footnote."""


def identify(section: Section) -> dict[int, Position]:
    """Return the positions by their row, as yet without amounts. Totals, titles and footnotes are left out."""
    rows = [row for row in _own_rows(section) if _is_position(section, row)]
    if any(section.cell(row, Field.DETAIL).lower() == "summary" for row in rows):
        rows = [row for row in rows if section.cell(row, Field.DETAIL).lower() != "lot"]
    has_symbols = any(kinds.is_symbol(section.cell(row, Field.SYMBOL)) for row in rows)
    return {row: _position(section, row, has_symbols) for row in rows}


def is_bare_sum(section: Section, row: int) -> bool:
    """Say whether a row has a value but no code, quantity or price, where others do. It may be an account's total."""
    symbol = section.cell(row, Field.SYMBOL)
    has_code = kinds.is_identifier(symbol) or (kinds.is_symbol(symbol) and not _ACCOUNT_NUMBER.search(symbol))
    has_more = any(section.cell(row, each) for each in (Field.IDENTIFIER, Field.QUANTITY, Field.PRICE))
    return not has_code and not has_more and section.has(Field.QUANTITY)


def _own_rows(section: Section) -> list[int]:
    """List the rows up to the headings of some other table, which follow a gap and have words for amounts."""
    amounts = [each for each in (*AMOUNTS, Field.PRICE) if each in section.columns]
    rows: list[int] = []
    for row, cells in section.rows.items():
        follows_gap = row - 1 not in section.rows and bool(rows)
        has_words = any(section.cell(row, each) for each in amounts) and not re.search(r"\d", "".join(cells))
        if follows_gap and has_words:
            break
        rows.append(row)
    return rows


def _is_position(section: Section, row: int) -> bool:
    """Say whether a row is a holding."""
    symbol = section.cell(row, Field.SYMBOL)
    name = section.cell(row, Field.NAME)
    if not (symbol or name or section.cell(row, Field.IDENTIFIER)) or _is_total(section, row):
        return False
    if any(numbers.is_number(section.cell(row, each)) for each in AMOUNTS):
        return True
    if _ACCOUNT_NUMBER.search(symbol) and not kinds.is_identifier(symbol):
        return False
    if kinds.is_in_capitals(symbol):
        return True
    if section.has(*AMOUNTS):
        return kinds.is_symbol(symbol) and sum(map(bool, section.rows[row])) > 1
    return bool(symbol or Field.SYMBOL not in section.columns) and len((symbol or name).split()) <= _MOST_WORDS


def _is_total(section: Section, row: int) -> bool:
    """Say whether a row adds up others. TotalEnergies and a total market fund have a ticker or a quantity."""
    symbol = section.cell(row, Field.SYMBOL)
    label = symbol or section.cell(row, Field.NAME)
    if re.fullmatch(rf"{_TOTAL}:?", label, re.IGNORECASE):
        return label != "SUM" and not (label == "TOTAL" and section.cell(row, Field.PRICE))
    if kinds.is_symbol(symbol) or section.cell(row, Field.QUANTITY):
        return False
    return bool(re.search(rf"^{_TOTAL}\b(?!.*\b(fund|etf|index|se|sa)\b)|\b{_TOTAL}:?$", label, re.IGNORECASE))


def _position(section: Section, row: int, has_symbols: bool) -> Position:
    """Read what a row holds. Only the column of symbols can give a ticker."""
    symbol = section.cell(row, Field.SYMBOL)
    name = section.cell(row, Field.NAME)
    lacks_symbol = has_symbols and (not symbol or kinds.is_identifier(symbol))
    kind = kinds.kind_of(symbol, name, section.cell(row, Field.KIND), lacks_symbol)
    position = Position(name=name, kind=kind, currency=_currency(section, row))
    if kind == "cash":  # its description may name the account
        is_ticker = kinds.is_symbol(symbol.strip("$*")) and not _ACCOUNT_NUMBER.search(symbol)
        return replace(position, ticker=symbol if is_ticker else "", name="Cash", identifier=position.currency)
    if is_bare_sum(section, row):
        return replace(position, name="Unnamed", kind="other")
    if kinds.is_identifier(symbol) or not symbol:
        identifier = symbol or section.cell(row, Field.IDENTIFIER)
        return replace(position, name=name or identifier, identifier=identifier)
    if kind == "option" or kinds.is_symbol(symbol.strip("$*")):
        return replace(position, ticker=symbol)
    return replace(position, name=name or symbol)


def _currency(section: Section, row: int) -> str:
    """Return the currency of a row's value: that of its heading, of its own cell, or of the column of currencies."""
    stated = unicodedata.normalize("NFKC", section.cell(row, Field.CURRENCY)).rstrip(".")
    code = "GBX" if stated == "GBp" else stated.upper()
    return (
        currency_in(section.heading(Field.VALUE))
        or currency_in(section.cell(row, Field.VALUE))
        or (code if re.fullmatch("[A-Z]{3}", code) else "")
        or currency_in(section.cell(row, Field.PRICE))
    )
