"""Tickers as Yahoo spells them."""

import re

from slcore.errors import SlcoreError

MARKET = "^GSPC"

_SYMBOL = re.compile(r"\^?[A-Z0-9][A-Z0-9.=&_-]{0,23}")
_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}[0-9]")
# A dot before A, B or C marks a share class. Any other suffix is an exchange.
_SHARE_CLASS = re.compile(r"(?<=[A-Z])[./]([ABC])(?=$|\.)")


def yahoo_symbol(ticker: str) -> str:
    """Spell a ticker as Yahoo does, so that BRK.B becomes BRK-B and GSK.L keeps its dot."""
    return _SHARE_CLASS.sub(r"-\1", ticker.strip().upper())


def is_symbol(symbol: str) -> bool:
    """Say whether Yahoo could have such a symbol. An ISIN is none, though yfinance would look it up."""
    return bool(_SYMBOL.fullmatch(symbol)) and not _ISIN.fullmatch(symbol)


def rate_symbol(currency: str) -> str:
    """Spell the exchange rate that gives a currency's value in US dollars."""
    return f"{currency}USD=X"


def parse_tickers(text: str) -> list[str]:
    """List the distinct tickers in `text`, which separates them by commas, semicolons or white space."""
    words = [word.strip("\"'$") for word in re.split(r"[\s,;]+", text)]
    symbols = {yahoo_symbol(word): word for word in words if word}
    for symbol, word in symbols.items():
        if not is_symbol(symbol):
            raise SlcoreError(f"{word[:40]!r} is not a ticker. Use Yahoo's spelling, as in AAPL or GSK.L.")
    if not symbols:
        raise SlcoreError("No tickers were given. Type at least one, as in AAPL, BRK-B, GSK.L.")
    return list(symbols)
