"""What the columns of brokers' and funds' files mean. A new heading goes into a line of HEADINGS."""

import re
from enum import Enum
from functools import lru_cache

from slcore.readers import words


class Field(Enum):
    """What a column holds."""

    SYMBOL = "symbol"
    NAME = "name"
    IDENTIFIER = "identifier"
    KIND = "kind"
    QUANTITY = "quantity"
    PRICE = "price"
    VALUE = "value"
    WEIGHT = "weight"
    AMOUNT = "amount"  # of money or of shares
    CURRENCY = "currency"
    VALUE_CURRENCY = "currency of the value"
    QUOTE_CURRENCY = "currency of the price"
    EXCHANGE = "exchange"
    COUNTRY = "country"
    RIGHT = "put or call"
    RATE = "exchange rate"  # the value times this is in the account's currency
    SIDE = "side"
    DETAIL = "level of detail"
    ACCOUNT = "account"
    ACTION = "action"
    PURCHASE = "purchase"  # a plain "Price" beside it is what was paid
    TRADE = "trade"  # only a table of trades has it


ANYONES_NAME = ("name", "naam", "nom", "nombre", "namn")
"""Headings of a column that may name the securities, or their owner."""
# Case, accents and punctuation do not count, and the best heading comes first. % is spelled "percent".
HEADINGS = [
    (Field.SYMBOL, "symbol symbols ticker tickers tickersymbol stocksymbol stockticker holdingticker issuerticker"),
    (Field.SYMBOL, "tradingsymbol symbolcusip symbolisin symboolisin symbool symbole simbolo kurzel epic tidm sym"),
    (Field.SYMBOL, "ric code codes stockcode securitycode stock stocks instrument financialinstrument watchlist"),
    (Field.SYMBOL, "emittententicker kortnamn"),
    (Field.NAME, "securityname investmentname companyname stockname holdingname instrumentname securitydescription"),
    (Field.NAME, "company description security holding holdings investment product produkt produit producto"),
    (Field.NAME, "holdingsname nameofissuer issuername prodotto bezeichnung wertpapier libelle asset issuer"),
    (Field.NAME, " ".join(ANYONES_NAME)),
    (Field.IDENTIFIER, "isin cusip sedol wkn identifier"),
    (Field.KIND, "assetclass securitytype assettype assetcategory instrumenttype producttype investmenttype kind"),
    (Field.KIND, "anlageklasse"),
    (Field.RIGHT, "putcall"),
    (Field.QUANTITY, "quantity qty shares sharesheld noofshares numberofshares sharecount units unitsheld position"),
    (Field.QUANTITY, "sharesparvalue nominal aantal anzahl stuck stucke stuckzahl menge quantite cantidad quantita"),
    (Field.QUANTITY, "nominale availunits volym antal sshprnamt"),
    (Field.PRICE, "currentprice lastprice marketprice markprice closeprice closingprice last ltp price shareprice"),
    (Field.PRICE, "slotkoers schlusskurs kurs koers cours precio prezzo"),
    (Field.VALUE, "marketvalue currentvalue positionvalue mktval mktvalue curval totalvalue holdingvalue value"),
    (
        Field.VALUE,
        "valuation waarde wert kurswert marktwert valeur valorisation valor valore controvalore marknadsvarde",
    ),
    (Field.WEIGHT, "weight weights weighting portfolioweight allocation percentofportfolio portfoliopercent"),
    (Field.WEIGHT, "percentofnetassets percentofnav percentoffund percentofaccount percentofacct percentofassets"),
    (Field.WEIGHT, "percentweight weightpercent percent percentage gewicht gewichtung anteil weging poids peso"),
    (Field.WEIGHT, "percentofmarketvalue wgtpercent"),
    (Field.AMOUNT, "amount"),
    (Field.CURRENCY, "currency currencyprimary ccy localcurrency wahrung valuta devise divisa moneda"),
    (Field.VALUE_CURRENCY, "marketvaluecurrency valuecurrency positioncurrency"),
    (Field.QUOTE_CURRENCY, "marketpricecurrency pricecurrency marketcurrency tradingcurrency marktwahrung"),
    (Field.QUOTE_CURRENCY, "quotecurrency"),
    (Field.EXCHANGE, "listingexchange primaryexchange mic exchange stockexchange borse marknad beurs bourse market"),
    (Field.COUNTRY, "issuercountrycode country countrycode location domicile standort land pays region"),
    (Field.RATE, "fxratetobase"),
    (Field.SIDE, "side longshort positiondirection"),
    (Field.DETAIL, "levelofdetail datadiscriminator"),
    (Field.ACCOUNT, "accountnumber account accountid clientaccountid accountname accountnamenumber accountno"),
    (Field.ACTION, "action transactiontype transaction transcode buysell activity activitytype ordertype type"),
    (Field.PURCHASE, "tradedate purchasedate dateacquired acquired buydate commission"),
    (Field.TRADE, "settlementdate settledate proceeds tradeprice tprice orderid tradeid transactionid"),
]
PLAIN_PRICES = ("price", "shareprice", "kurs", "koers", "cours", "precio", "prezzo")
"""Headings that do not say whether the price is today's."""
CURRENCIES = [
    "USD", "EUR", "GBP", "GBX", "JPY", "CHF", "CAD", "AUD", "NZD", "CNY", "HKD", "SGD", "INR", "KRW", "SEK", "NOK",
    "DKK", "BRL", "MXN", "ZAR", "PLN", "CZK",
]  # fmt: skip
SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "US$": "USD", "CA$": "CAD", "AU$": "AUD", "HK$": "HKD"}
"""The signs that only one currency has. $ and ¥ have several."""

_WORDS = [(word, field) for field, line in HEADINGS for word in line.split()]
_RANKS = {word: rank for rank, (word, _) in enumerate(_WORDS)}
_CODE = "|".join(CURRENCIES)
_PENCE = re.compile(r"GBp|\(p\)|(?i:\bpence\b)")
_UNIT = re.compile(rf"\s*[(\[].*[)\]]\s*$|[ _](?:(?:in|en)[ _])?(?:{_CODE})$", re.IGNORECASE)


@lru_cache(maxsize=4096)
def _rank(heading: str) -> int | None:
    """Return a heading's place in `HEADINGS`, with or without its unit, or None if it is not there."""
    if re.search(r"\d", heading):
        return None
    spellings = (words.key(text.replace("%", "percent")) for text in (heading, _UNIT.sub("", heading)))
    return next((_RANKS[spelling] for spelling in spellings if spelling in _RANKS), None)


def columns_of(row: list[str]) -> dict[Field, int]:
    """Find the column of each field that the cells of a row name."""
    ranked = sorted((rank, column) for column, cell in enumerate(row) if (rank := _rank(cell)) is not None)
    columns: dict[Field, int] = {}
    for rank, column in ranked:
        columns.setdefault(_WORDS[rank][1], column)
    return columns


def currency_in(text: str) -> str:
    """Return the code of the currency that a heading or an amount names, or ""."""
    if _PENCE.search(text):
        return "GBX"
    if code := re.search(rf"(?<![A-Z])({_CODE})(?![A-Z])", text.upper()):
        return code[1]
    return next((code for sign, code in SIGNS.items() if sign in text), "")
