"""The stock markets under Yahoo's suffixes, and the names that brokers give them."""

import re
from functools import lru_cache
from typing import NamedTuple

from slcore.data.spellings import AMERICA, listing

ELSEWHERE = "ABROAD"
"""Stands for a market that is not in the table."""


class Market(NamedTuple):
    """A market's ISO 10383 code in `exchange_calendars`, the usual currency of its quotes, and its country.

    `exchanges` and `countries` are patterns of other names for the two.
    """

    calendar: str
    currency: str
    country: str
    exchanges: str = ""
    countries: str = ""


# Where a country has several, its main one comes first.
MARKETS = {
    AMERICA: Market(
        "XNYS", "USD", "US", "new york|nyse|cboe|nsdq?|nms|ngs|nyq|pink|iex|nasdaq", "united states|usa|vereinigte st"
    ),
    "AS": Market("XAMS", "EUR", "NL", "amsterdam|aeb|eam", "netherlands|niederlande"),
    "AX": Market("XASX", "AUD", "AU", "asx|sydney", "australi"),
    "BA": Market("XBUE", "ARS", "AR", "buenos aires", "argentin"),
    "BK": Market("XBKK", "THB", "TH", "thailand", "thailand"),
    "NS": Market("XBOM", "INR", "IN", "xnse|of india", "indi[ae]"),  # India's two keep the same days and hours
    "BO": Market("XBOM", "INR", "IN", "bse|bombay"),
    "BR": Market("XBRU", "EUR", "BE", "brussels|enext.be", "belgi"),
    "CO": Market("XCSE", "DKK", "DK", "copenhagen|cph", "denmark|dänemark"),
    "DE": Market("XETR", "EUR", "DE", "xet|ibis|deutsche b|tradegate|gettex", "germany|deutschland"),
    "F": Market("XFRA", "EUR", "DE", "frankfurt|fwb"),
    "HE": Market("XHEL", "EUR", "FI", "helsinki|hex", "finn?land"),
    "HK": Market("XHKG", "HKD", "HK", "hong kong|sehk", "hong ?kong"),
    "IR": Market("XDUB", "EUR", "IE", "irish|dublin", "ire?land"),
    "IS": Market("XIST", "TRY", "TR", "istanbul", "t[uü]rk"),
    "JK": Market("XIDX", "IDR", "ID", "indonesia", "indonesi"),
    "JO": Market("XJSE", "ZAc", "ZA", "johannesburg", "south africa|südafrika"),
    "KL": Market("XKLS", "MYR", "MY", "malaysia", "malaysia"),
    "KS": Market("XKRX", "KRW", "KR", "korea", "(south |süd)?korea"),
    "KQ": Market("XKRX", "KRW", "KR", "kosdaq"),
    "L": Market("XLON", "GBp", "GB", "london|lse", "united kingdom|uk$|great britain|vereinigtes k"),
    "LS": Market("XLIS", "EUR", "PT", "lisbon|bvl", "portugal"),
    "MC": Market("XMAD", "EUR", "ES", "madrid|bm$", "spain|spanien"),
    "ME": Market("XMOS", "RUB", "RU", "moscow|moex", "russ"),
    "MI": Market("XMIL", "EUR", "IT", "italiana|milan|bvme", "ital"),
    "MX": Market("XMEX", "MXN", "MX", "mexi", "mexi"),
    "NZ": Market("XNZE", "NZD", "NZ", "new zealand|nzx", "new zealand|neuseeland"),
    "OL": Market("XOSL", "NOK", "NO", "oslo|ose$", "norw"),
    "PA": Market("XPAR", "EUR", "FR", "paris|sbf", "france|frankreich"),
    "SA": Market("BVMF", "BRL", "BR", "xbsp|bovespa", "bra[sz]il"),
    "SI": Market("XSES", "SGD", "SG", "singapore|sgx", "singap"),
    "SR": Market("XSAU", "SAR", "SA", "saudi|tadawul", "saudi"),
    "SS": Market("XSHG", "CNY", "CN", "shanghai", "china"),
    "ST": Market("XSTO", "SEK", "SE", "stockholm|sfb|omx nordic", "sweden|schweden"),
    "SW": Market("XSWX", "CHF", "CH", "swiss|ebs|xvtx", "switzerland|schweiz"),
    "SZ": Market("XSHG", "CNY", "CN", "shenzhen"),  # it keeps Shanghai's days and hours
    "T": Market("XTKS", "JPY", "JP", "tokyo|tsej", "japan"),
    "TA": Market("XTAE", "ILA", "IL", "tel aviv|tase", "israel"),
    "TO": Market("XTSE", "CAD", "CA", "toronto|tse$", "[ck]anada"),
    "TW": Market("XTAI", "TWD", "TW", "taiwan|twse", "taiwan"),
    "V": Market("XTSE", "CAD", "CA", "venture|tsxv|xtsx"),
    "VI": Market("XWBO", "EUR", "AT", "wiener|vienna|vse", "austria|österreich"),
    "WA": Market("XWAR", "PLN", "PL", "warsaw|wse", "pol(and|en)"),
}
_HUNDREDTHS = {"GBp": "GBP", "GBX": "GBP", "ZAc": "ZAR", "ZAC": "ZAR", "ILA": "ILS"}


def in_major_units(currency: str) -> tuple[str, float]:
    """Give the currency of which a unit such as pence is a part, and what one unit is worth in it."""
    return (_HUNDREDTHS[currency], 0.01) if currency in _HUNDREDTHS else (currency, 1.0)


@lru_cache(maxsize=1024)
def market_named(exchange: str) -> str:
    """Find the market of an exchange's name or code, or return "" if it is unknown."""
    code = exchange.strip().upper()
    if code.isalpha() and (market := listing(f"{code}:TICKER").market) in MARKETS:
        return market
    # Nasdaq and NYSE have run exchanges in Europe, so America comes last.
    for market, known in sorted(MARKETS.items(), key=lambda pair: pair[0] == AMERICA):
        if code == known.calendar or re.search(rf"(?i)\b({known.exchanges})", exchange):
            return market
    return ""


@lru_cache(maxsize=1024)
def country_named(text: str) -> str:
    """Find the two letters of a country from its name or its code, or return "" if it is unknown."""
    named = (each.country for each in MARKETS.values() if each.countries and re.match(each.countries, text.lower()))
    return next(named, text if re.fullmatch("[A-Z]{2}", text) else "")


def home_market(country: str, currency: str) -> str:
    """Guess a stock's market from its country and the currency of its quotes. If they fit none, it is `ELSEWHERE`."""
    fitting = [
        (market, known.country)
        for market, known in MARKETS.items()
        if country in ("", known.country) and in_major_units(currency)[0] in ("", in_major_units(known.currency)[0])
    ]
    return fitting[0][0] if len({own for _, own in fitting}) == 1 else ELSEWHERE


def symbol_on(ticker: str, market: str) -> str:
    """Spell a ticker as Yahoo does on a market, as in MRK.DE or VOLV-B.ST."""
    symbol = listing(ticker).symbol
    if market == ELSEWHERE:
        return f"{ELSEWHERE}:{symbol}"
    if symbol.isdigit():
        symbol = symbol.zfill({"HK": 4, "KS": 6, "KQ": 6, "SZ": 6}.get(market, 0))
    return symbol if market == AMERICA else f"{symbol}.{market}"
