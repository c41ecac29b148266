"""What a position is: a stock, cash, an option, a bond or something else."""

import re
from functools import lru_cache

from slcore.readers.holdings.headings import CURRENCIES

# How files call each kind in a column of asset classes. The first that fits wins. A fund has prices as a stock has.
_CLASSES = {
    "option": r"option|^f?opt$|^war$|warrant",
    "other": r"future|^fut$|forward|swap|^fx$|^other$",
    "stock": r"equit|stock|^stk$|share|\betfs?\b|mutual|^funds?$|\badr\b|reit|aktie",
    "cash": r"cash|money market|currency",
    "bond": r"bond|fixed income|bill|treasury|anleihe",
}
_SYMBOL = re.compile(r"[$^]?\w[\w.&=:/-]{0,23}( [A-Z]{1,2}){0,2}( (?i:equity))?")
_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d")
_CUSIP = re.compile(r"\d{3}[A-Z0-9]{5}\d")
_OPTION_SYMBOL = re.compile(r"\d{6}[CP]\d|\d\d/\d\d/\d{2,4} \$?[\d.]+ [CP]|\d\d[A-Z]{3}\d\d [\d.]+ [CP]$")
_OPTION_NAME = re.compile(r"(?i)^(call|put)\b.*\d|\d.*\b(call|put)\b(?!.*\b(etf|fund)\b)|\b[CP]\d+\.\d+ \d\d[A-Z]{3}\d")
_CASH_SYMBOL = re.compile(r"(?i)\$+cash\w*|cash[_:-]\w+|\w+[_:-]cash|.*\*\*")  # ** marks a sweep account
_MONEY_FUND = re.compile(r"[A-Z]{3}XX")
_CASH_NAME = re.compile(
    r"(?i)\bcash\b|money market|\bsweep\b|pending activity|^(u\.?s\.? dollars?|euros?|pound sterling)$|liquidit"
)
_BOND_NAME = re.compile(r"(?i)\b(treasury|treas|t-bill|bills?|bonds?|notes?|gilt|cd)\b|\d%")


def is_symbol(text: str) -> bool:
    """Say whether a text has the form of one ticker, such as BRK B, NYSE:KO or AAPL UW."""
    return bool(_SYMBOL.fullmatch(text)) and not is_identifier(text)


def is_in_capitals(text: str) -> bool:
    """Say whether a text has the form of a ticker and no small letters, which a heading or a name would have."""
    return is_symbol(text) and text.isupper()


def is_identifier(text: str) -> bool:
    """Say whether a text is an ISIN or a CUSIP."""
    return bool(_ISIN.fullmatch(text) or _CUSIP.fullmatch(text))


@lru_cache(maxsize=256)
def stated_kind(asset_class: str) -> str | None:
    """Return the kind that a cell in a column of asset classes names, if it names one."""
    return next((kind for kind, pattern in _CLASSES.items() if re.search(pattern, asset_class.lower())), None)


def kind_of(symbol: str, name: str = "", asset_class: str = "", lacks_symbol: bool = False) -> str:
    """Tell a position's kind from its asset class, or else from its symbol and name.

    `lacks_symbol` says that it has no ticker, in a table whose other rows do.
    """
    if _OPTION_SYMBOL.search(symbol):
        return "option"
    if _CASH_SYMBOL.fullmatch(symbol) or _MONEY_FUND.fullmatch(symbol):
        return "cash"
    if stated := stated_kind(asset_class):
        return stated
    if symbol.upper() in ("CASH", *CURRENCIES):  # CASH and NOK are also companies' tickers
        is_money = _CASH_NAME.search(name) if name else symbol.upper() in ("CASH", "USD", "EUR", "GBP")
        return "cash" if is_money or name.upper() == symbol.upper() else "stock"
    if is_symbol(symbol):
        return "stock"
    text = f"{symbol} {name}".strip()
    if _OPTION_NAME.search(name) or _OPTION_NAME.search(symbol):
        return "option"
    if _CASH_NAME.search(text):
        return "cash"
    if _BOND_NAME.search(text) and not re.search(r"(?i)\b(etf|fund|inc)\b[^%]*$", text):
        return "bond"
    return "other" if lacks_symbol else "stock"
