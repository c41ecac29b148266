"""The ways in which vendors and people write one ticker."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from slcore.data.symbols import yahoo_symbol

AMERICA = "US"

# Each market under Yahoo's suffix, with the other codes that TradingView, Google, Stooq, EODHD and Reuters give it.
_MARKETS = {
    AMERICA: "NASDAQ NYSE AMEX ARCA NYSEARCA NYSEAMERICAN BATS CBOE OTC XNAS XNYS O OQ N UN UW UQ",
    "L": "LSE LON UK LN",
    "DE": "XETR XETRA ETR GY",
    "PA": "EPA FP",
    "AS": "AMS",
    "MI": "MIL BIT",
    "MC": "BME",
    "SW": "SIX SWX",
    "TO": "TSX",
    "AX": "ASX AU",
    "NS": "NSE",
    "BO": "BSE BOM",
    "T": "TYO JP",
    "HK": "HKEX HKG",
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
    symbol = _BAR_LENGTH.sub("", text.strip().upper()).removeprefix("$")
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
        tickers.append("" if len(words) == 1 or is_phrase else next(iter(capitals or own), ""))
    return tickers
