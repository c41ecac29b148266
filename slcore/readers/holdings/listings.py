"""What a row says of where its security trades, and of the currency of its value."""

import re
import unicodedata

from slcore.data.markets import ELSEWHERE, MARKETS, country_named, market_named
from slcore.readers.holdings.headings import Field, currency_in
from slcore.readers.holdings.sections import Section

_ISIN = re.compile(r"([A-Z]{2})[A-Z0-9]{9}\d")
_NO_ONE_EXCHANGE = re.compile(r"(?i)smart|value|otc|other|unknown|no market.*|\W*")


def exchange_of(section: Section, row: int, country: str) -> str:
    """Return the market that a row names. An unknown one is that of its `country` if that is known, or else ""."""
    text = section.cell(row, Field.EXCHANGE)
    if _NO_ONE_EXCHANGE.fullmatch(text):
        return ""
    if market := market_named(text):
        return market
    is_abroad = country not in ("", "US") and not country_named(text)
    return (
        next((market for market, known in MARKETS.items() if known.country == country), ELSEWHERE) if is_abroad else ""
    )


def country_of(section: Section, row: int) -> str:
    """Return a security's country from its ISIN, or else from a column of countries or of markets."""
    for each in (Field.IDENTIFIER, Field.SYMBOL):
        if isin := _ISIN.fullmatch(section.cell(row, each)):
            return isin[1]
    market = section.cell(row, Field.EXCHANGE)
    return country_named(section.cell(row, Field.COUNTRY)) or ("" if market_named(market) else country_named(market))


def value_currency(section: Section, row: int) -> str:
    """Return the currency of a row's value, as far as its heading, its own cell or a column of currencies says."""
    of_value = (
        _code(section.cell(row, Field.VALUE_CURRENCY))
        or currency_in(section.heading(Field.VALUE))
        or currency_in(section.cell(row, Field.VALUE))
    )
    if section.has(Field.VALUE):
        return (
            of_value
            or _account_currency(section)
            or _code(section.cell(row, Field.CURRENCY))
            or _of_price(section, row)
        )
    return _of_price(section, row) or _code(section.cell(row, Field.CURRENCY))


def quote_currencies(section: Section, rows: list[int]) -> list[str]:
    """List the currency in which each row's security trades, or "".

    A plain column of currencies that has the same one for all may be a fund's or an account's, and so tells nothing.
    """
    plain = [_code(section.cell(row, Field.CURRENCY)) for row in rows]
    is_of_quotes = len(set(plain) - {""}) > 1 or not section.has(Field.VALUE, Field.WEIGHT, Field.AMOUNT)
    return [_of_price(section, row) or (code if is_of_quotes else "") for row, code in zip(rows, plain, strict=True)]


def _of_price(section: Section, row: int) -> str:
    """Return the currency that a row's price is said to be in."""
    stated = _code(section.cell(row, Field.QUOTE_CURRENCY))
    return stated or currency_in(section.heading(Field.PRICE)) or currency_in(section.cell(row, Field.PRICE))


def _account_currency(section: Section) -> str:
    """Return the one currency that other headings name, in a table with no prices of which the values could be."""
    named = set(map(currency_in, section.headings)) - {""}
    return named.pop() if len(named) == 1 and not section.has(Field.PRICE) else ""


def _code(cell: str) -> str:
    """Read a cell that holds a currency's code. Pence are GBX."""
    stated = unicodedata.normalize("NFKC", cell).rstrip(".")
    code = "GBX" if stated == "GBp" else stated.upper()
    return code if re.fullmatch("[A-Z]{3}", code) else ""
