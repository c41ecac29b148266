"""The ways in which vendors and people write one ticker."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from slcore.data.symbols import yahoo_symbol

AMERICA = "US"

# Each market under Yahoo's suffix, with the other codes that TradingView, Google, Stooq, EODHD and Reuters give it.
_MARKETS = {
    AMERICA: "NASDAQ NYSE AMEX ARCA NYSEARCA NYSEAMERICAN BATS CBOE OTC XNAS XNYS XASE ARCX O OQ N UN UW UQ",
    "L": "LSE LON XLON UK LN",
    "DE": "XETR XETRA ETR GY",
    "PA": "EPA XPAR FP",
    "AS": "AMS XAMS",
    "MI": "MIL BIT",
    "MC": "BME",
    "SW": "SIX SWX",
    "TO": "TSX XTSE",
    "AX": "ASX XASX AU",
    "NS": "NSE",
    "BO": "BSE BOM",
    "T": "TYO XTKS JP",
    "HK": "HKEX HKG XHKG",
    "SS": "SSE SHA SH",
    "SZ": "SZSE SHE",
    "KS": "KRX",
    "SA": "BMFBOVESPA BVMF",
}
_MARKET_OF = {code: market for market, codes in _MARKETS.items() for code in [market, *codes.split()]}
_OTHER_SUFFIXES = "BA BK BR CO F HE IR IS JK JO KL KQ LS ME MX NZ OL SI SR ST TA TW V VI WA"
_SUFFIXES = {*_MARKET_OF, *_OTHER_SUFFIXES.split()}

_BAR_LENGTH = re.compile(r", ?\d*[DWM]$|(?<=_[A-Z]{2})_[DWM]$| EQUITY$")
_PREFIXED = re.compile(r"([A-Z]{3,})(: ?|_)(.+)")
_SUFFIXED = re.compile(r"(.+)([._ :])([A-Z]+)")
_ABOUT_THE_FILE = re.compile(
    r"(?i)download|export|data|stocks?|shares?|fund|equity|quotes?|prices?|chart|histor(y|ical)|daily|weekly|monthly"
    r"|from|to|[\d()-]*"
)
_SHARE_CLASS = re.compile(r"(?<=[A-Z])[ ./_-]([ABC])$")


class Listing(NamedTuple):
    """A ticker without its exchange, and the market of that exchange, which is "" if none is named."""

    symbol: str
    market: str

    @property
    def joined(self) -> str:
        """Return the symbol with no mark before its share class, as in BRKB."""
        return _SHARE_CLASS.sub(r"\1", self.symbol)

    @property
    def without_class(self) -> str:
        """Return the symbol without its share class, as in BRK."""
        return _SHARE_CLASS.sub("", self.symbol)


def plain_ticker(ticker: str) -> str:
    """Spell a ticker so that case, a share class's dot and leading zeros make no difference."""
    return ticker.lstrip("0") if ticker.isdigit() else yahoo_symbol(ticker)


def listing(text: str) -> Listing:
    """Take apart a ticker such as NYSE:BRK.B, INFY.NS, aapl_us_d or "BATS_AAPL, 1D"."""
    symbol = (
        _BAR_LENGTH.sub("", unicodedata.normalize("NFKC", text).strip().upper()).removeprefix("$").removesuffix(".")
    )
    market = ""
    if (suffixed := _SUFFIXED.fullmatch(symbol)) and _names_market(suffixed[2], suffixed[3]):
        symbol = suffixed[1]
        market = suffixed[3]
    elif (prefixed := _PREFIXED.fullmatch(symbol)) and (prefixed[2] != "_" or prefixed[1] in _MARKET_OF):
        symbol = prefixed[3]
        market = prefixed[1]
    return Listing(plain_ticker(_SHARE_CLASS.sub(r"-\1", symbol)), _MARKET_OF.get(market, market))


def _names_market(mark: str, code: str) -> bool:
    """Say whether the `code` after this `mark` is an exchange. In NYSE:T and "KO BA" it is a ticker."""
    if mark == ".":
        return code in _SUFFIXES
    return code in _MARKET_OF and (len(code) > 2 if mark == ":" else code in ("US", "UK", "UN", "UW", "UQ", "LN"))


def tickers_in_labels(labels: Sequence[str]) -> list[str]:
    """Pick the word of each longer label that may be its ticker, or "". Words that most share are the vendor's."""
    split = [re.split(r"[ _]+|(?<=[a-z]{2})-|-(?=[a-z]{2})", label) for label in labels]
    counts = Counter(word for words in split for word in set(words))
    tickers = []
    for label, words in zip(labels, split, strict=True):
        own = [word for word in words if counts[word] == 1 or 2 * counts[word] <= len(split)]
        capitals = [word for word in own if word.isupper()]
        is_phrase = " " in label and not own[:1] == words[:1] == capitals[:1] and len(own) > 1
        by_contrast = "" if len(words) == 1 or is_phrase else next(iter(capitals or own), "")
        tickers.append(_ticker_in_file_name(label) or by_contrast)
    return tickers


def _ticker_in_file_name(label: str) -> str:
    """Find the ticker in a name whose other words only describe a file or name an exchange, or return ""."""
    words = re.split(r"[ _]+|(?<=[a-z]{2})-|-(?=[A-Za-z][a-z]|\d)", label)
    rest = [word for word in words if not _ABOUT_THE_FILE.fullmatch(word)]
    if len(rest) == len(words) or not all(map(str.isupper, rest)):
        return ""
    if len(rest) > 1 and len(rest[-2]) > 2 and rest[-2] in _MARKET_OF:  # as in US_XNYS_KO
        return rest[-1]
    # In 7203_JP_daily, the number is the ticker.
    return rest[0] if len(rest) == 1 and not (words[0].isdigit() and len(words[0]) <= 6) else ""
