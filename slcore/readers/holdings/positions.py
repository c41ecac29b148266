"""The rows of a table of positions: which are holdings, and what each is."""

import re
from dataclasses import replace

from slcore.readers import numbers
from slcore.readers.holdings import kinds, listings, privacy
from slcore.readers.holdings.headings import Field
from slcore.readers.holdings.model import Position
from slcore.readers.holdings.sections import AMOUNTS, Section

UNNAMED = "Unnamed"
_TOTAL = r"((sub|grand|account|portfolio) ?)?(totals?|totaal|totale|summe|gesamt|sum)"
_DATE = re.compile(r"\d{1,4}([/.-])\d\d?\1\d{2,4}")
_WIDE = 5
"""In a table of this many columns, a row with nothing but a symbol is a label."""
_MOST_WORDS = 8
"""In a name that has no amount beside it. A longer text is a footnote."""


def identify(section: Section) -> dict[int, Position]:
    """Return the positions by their row, as yet without amounts. Totals, titles and footnotes are left out."""
    rows = [row for row in _own_rows(section) if _is_position(section, row)]
    if any(section.cell(row, Field.DETAIL).lower() == "summary" for row in rows):
        rows = [row for row in rows if section.cell(row, Field.DETAIL).lower() != "lot"]
    has_symbols = any(kinds.is_symbol(section.cell(row, Field.SYMBOL)) for row in rows)
    keeps_names = privacy.names_are_of_securities(section, rows)
    return {
        row: replace(_position(section, row, has_symbols, keeps_names), quote_currency=quote_currency)
        for row, quote_currency in zip(rows, listings.quote_currencies(section, rows), strict=True)
    }


def is_bare_sum(section: Section, row: int) -> bool:
    """Say whether a row has a value but no code, quantity or price, where others do. It may be an account's total."""
    symbol = section.cell(row, Field.SYMBOL)
    has_code = kinds.is_identifier(symbol) or (kinds.is_symbol(symbol) and not privacy.has_account_number(symbol))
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
    if _DATE.fullmatch(symbol):  # a lot of the position above it
        return False
    if any(numbers.is_number(section.cell(row, each)) for each in AMOUNTS):
        return True
    says_more = any(section.cell(row, each) for each in section.columns if each is not Field.SYMBOL)
    is_label = not says_more and len(section.headings) >= _WIDE and section.has(Field.PRICE, Field.VALUE)
    if is_label or privacy.names_account(symbol):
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


def _position(section: Section, row: int, has_symbols: bool, keeps_names: bool) -> Position:
    """Read what a row holds. Only the column of symbols can give a ticker."""
    symbol = section.cell(row, Field.SYMBOL)
    name = section.cell(row, Field.NAME)
    asset_class = section.cell(row, Field.KIND)
    identifier = symbol if kinds.is_identifier(symbol) else section.cell(row, Field.IDENTIFIER)
    lacks_symbol = has_symbols and (not symbol or kinds.is_identifier(symbol))
    is_option = section.cell(row, Field.RIGHT).lower() in ("put", "call", "p", "c")
    kind = "option" if is_option else kinds.kind_of(symbol, name, asset_class, lacks_symbol)
    currency = listings.value_currency(section, row)
    if kind == "cash":  # its description may name the account
        is_ticker = kinds.is_symbol(symbol.strip("$*")) and not privacy.has_account_number(symbol)
        return Position(symbol if is_ticker else "", "Cash", kind, currency=currency, identifier=currency)

    is_ticker = kind == "option" or (kinds.is_symbol(symbol.strip("$*")) and not privacy.has_account_number(symbol))
    ticker = symbol if is_ticker and symbol != identifier else ""
    if not keeps_names or privacy.names_account(name):
        name = ""
    if not ticker and not privacy.names_account(symbol):
        name = name or symbol or identifier
    is_known_security = (
        ticker or identifier or not lacks_symbol or kinds.stated_kind(asset_class) not in (None, "other")
    )
    if is_bare_sum(section, row) or not is_known_security or not (ticker or name):
        return Position(name=UNNAMED, kind=kind if kind in ("bond", "option") else "other", currency=currency)
    country = listings.country_of(section, row)
    exchange = listings.exchange_of(section, row, country)
    return Position(ticker, name, kind, currency=currency, identifier=identifier, exchange=exchange, country=country)
