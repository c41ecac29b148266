"""What column names mean, in the words of the usual vendors and languages."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache


class Role(Enum):
    DATE = "date"
    TICKER = "ticker"
    ID = "id"
    ADJUSTED = "adjusted close"
    CLOSE = "close"
    PRICE = "price"
    RETURN = "return"
    QUOTE = "another price of the day"
    COUNT = "not a price"


PRICE_ROLES = (Role.ADJUSTED, Role.CLOSE, Role.PRICE, Role.RETURN)
"""Best first."""
FIELD_ROLES = (*PRICE_ROLES, Role.QUOTE, Role.COUNT)

_WORDS = {
    Role.DATE: """date dates datetime tradedate tradingdate pricedate datadate dlycaldt caldt
        asof asofdate observationdate timestamp time day month week period dt datum fecha data
        tarih dato 日期 交易日期 日付 날짜 일자 дата""",
    Role.TICKER: """ticker tickers symbol symbols tickersymbol stocksymbol sym symb tic ric
        stock stocks security instrument asset tscode symbole simbolo тикер 代码 股票代码 銘柄 銘柄コード
        종목코드""",
    Role.ID: """permno gvkey isin cusip sedol wkn figi code stockcode securityid stockid assetid
        secid name company companyname series variable id permco cik conid rowid row no nr
        unnamed0""",
    Role.ADJUSTED: """adjclose adjustedclose closeadj closeadjusted adjusted adjprice
        adjustedprice adjclosing adjustedcloseprice adjcloseprice adjustedclosingprice
        priceadjusted totalreturnindex totreturnindexgrossdvds 調整後終値 수정종가""",
    Role.CLOSE: """close closelast closeprice closingprice closing priceclose pxlast prc prccd
        dlyprc dlyclose schluss schlusskurs cloture cierre chiusura fechamento slot slotkoers
        zamkniecie kapanis закрытие
        收盘 收盘价 收盤價 終値 종가""",
    Role.PRICE: """price prices last lastprice nav value settle kurs zuletzt dernier cours prix
        ultimo precio preco prezzo koers цена""",
    Role.RETURN: """return returns ret dlyret dailyreturn dailyreturns monthlyreturn totalreturn
        simplereturn logreturn logreturns logret pctreturn returnpct percentreturn rendite""",
    Role.QUOTE: """open high low openprice highprice lowprice adjopen adjhigh adjlow pxopen
        pxhigh pxlow bid ask vwap prevclose previousclose openprc bidlo askhi erster eroffnung
        hoch tief ouverture ouv haut bas plushaut plusbas apertura abertura maximo minimo maxima
        minima massimo otwarcie najwyzszy najnizszy открытие макс мин
        开盘 开盘价 最高 最高价 最低 最低价 始値 高値
        安値 시가 고가 저가""",
    Role.COUNT: """volume vol adjvolume pxvolume totalvolume tradingvolume volumen volumi
        wolumen stuecke stucke umsatz turnover trades transactions shares shrout
        sharesoutstanding marketcap openint openinterest dividend dividends dividendamount
        exdividend divcash stocksplits splits splitratio splitfactor splitcoefficient
        capitalgains change chg pctchange changepct changepercent repaired year quarter weekday
        объем 成交量 成交额 出来高 거래량""",
}
_UNIT = r"(?i:usd|eur|gbp|gbx|jpy|chf|cad|aud|cny|hkd|inr|krw|sek|nok|dkk|brl|pln)|[A-Z]{0,2}[$€£¥₹₩₽]|%"
_BRACKETS = re.compile(r"\s*[(\[].*[)\]]\s*$")
_UNIT_CELL = re.compile(rf"(?:in )?(?:{_UNIT})|[(\[].*[)\]]|(?i:units?|shares|-+|float\d*|double|number)")
_UNIT_ENDING = re.compile(rf"[ _](?:in )?(?:{_UNIT})$")
_NOT_A_PRICE = re.compile(r"(?i:volume|([ _]id|_vol)$|^unnamed: ?\d|^(qty|quantity)$)|[a-z]I[Dd]$")
_SEPARATORS = re.compile(r"[ _.:|/-]+")


def _key(name: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFKD", name).casefold() if letter.isalnum())


_ROLES = {_key(word): role for role, words in _WORDS.items() for word in words.split()}
_RANKS = {word: rank for rank, word in enumerate(_ROLES)}


@lru_cache(maxsize=4096)
def role(name: str) -> Role | None:
    """What a column of this name holds, or None for any other name, such as a ticker."""
    bare = _UNIT_ENDING.sub("", _BRACKETS.sub("", name))
    return _ROLES.get(_key(name)) or _ROLES.get(_key(re.sub(r"^\d\. ", "", bare)))


def rank(name: str) -> int:
    """Orders names of one role from the most to the least telling."""
    return _RANKS.get(_key(name), len(_RANKS))


def same(first: str, second: str) -> bool:
    return first == second or _key(first) == _key(second) != ""


def is_unit(cell: str) -> bool:
    return bool(_UNIT_CELL.fullmatch(cell))


def looks_like_ticker(name: str) -> bool:
    """LOW, OPEN and DAY are stocks as well as words. Capitals and brevity mark the stock."""
    return bool(re.fullmatch(r"[A-Z]{1,4}", name))


def is_not_a_price(name: str) -> bool:
    if looks_like_ticker(name):
        return name in ("ID", "VOL")
    return role(name) in (Role.COUNT, Role.ID, Role.DATE) or bool(_NOT_A_PRICE.search(name))


def split_field(name: str) -> tuple[str, str] | None:
    """(ticker, field) from a joined name such as AAPL.Adjusted, Close_AAPL or ('Close', 'AAPL')."""
    if role(name):
        return None
    if pair := re.fullmatch(r"\('(.+)', '(.+)'\)", name) or re.fullmatch(r"(.+?) *\((.+)\)", name):
        cuts = [(pair[1], pair[2])]
    else:
        cuts = [(name[: gap.start()], name[gap.end() :]) for gap in _SEPARATORS.finditer(name[:80])]
    readings = [(a, b) for cut in cuts for a, b in (cut, cut[::-1]) if a and role(b) in FIELD_ROLES]
    return max(readings, key=lambda pair: (not looks_like_ticker(pair[1]), len(pair[1])), default=None)


def tidy(name: str) -> str:
    """A name without control characters, invisible marks or spare white space."""
    name = re.sub(r"\x1b\[[0-9;]*m|[\u200b\u200e\u200f\ufeff]", "", unicodedata.normalize("NFC", name))
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", name).split())
