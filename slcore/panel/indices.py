"""Which columns of the prices are indices and not stocks, and what is known of each."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from slcore.data import sample
from slcore.data.companies import are_american
from slcore.data.markets import MARKETS, in_major_units
from slcore.data.symbols import MARKET
from slcore.errors import SlcoreError
from slcore.panel.arguments import as_prices

# By Yahoo's symbol: the name, the exchange and whether dividends are left out. An earlier one is the better market.
_KNOWN = {
    "^SP500TR": ("the S&P 500", "XNYS", False),
    MARKET: ("the S&P 500", "XNYS", True),
    "^NDX": ("the Nasdaq-100", "XNYS", True),
    "^IXIC": ("the Nasdaq Composite", "XNYS", True),
    "^RUT": ("the Russell 2000", "XNYS", True),
    "^DJI": ("the Dow", "XNYS", True),
    "^STOXX": ("the STOXX Europe 600", "", True),
    "^STOXX50E": ("the Euro STOXX 50", "", True),
    "^FTSE": ("the FTSE 100", "XLON", True),
    "^GDAXI": ("the DAX", "XETR", False),
    "^FCHI": ("the CAC 40", "XPAR", True),
    "^AEX": ("the AEX", "XAMS", True),
    "^IBEX": ("the IBEX 35", "XMAD", True),
    "^SSMI": ("the SMI", "XSWX", True),
    "^GSPTSE": ("the S&P/TSX Composite", "XTSE", True),
    "^BVSP": ("the Ibovespa", "BVMF", False),
    "^N225": ("the Nikkei 225", "XTKS", True),
    "^HSI": ("the Hang Seng", "XHKG", True),
    "^KS11": ("the KOSPI", "XKRX", True),
    "^NSEI": ("the Nifty 50", "XBOM", True),
    "^BSESN": ("the Sensex", "XBOM", True),
    "^AXJO": ("the S&P/ASX 200", "XASX", True),
}
_OTHER_SPELLINGS = {
    **dict.fromkeys(["GSPC", "SPX", "^SPX", "$SPX", ".SPX", ".INX", "SPXINDEX", "SP500", "S&P500"], MARKET),
    **dict.fromkeys(["SP500TR", "SPXT", "SPXTINDEX"], "^SP500TR"),
}
_NOT_OF_STOCKS = re.compile(r"\^(.*V[IX].*|OVX|GVZ|MOVE|SKEW|IRX|FVX|TNX|TYX)")  # volatilities and yields
_LEAST_YIELD = 0.005  # a year: half the lowest that the S&P 500 has paid


@dataclass(frozen=True, eq=False)
class Index:
    """An index's `levels` on its own dates. Its `name` fits into a sentence, and its `ticker` is that of its column.

    `lacks_dividends` is true of a known price index. `exchange` and `currency` are "" if they are unknown.
    """

    name: str
    levels: pd.Series
    ticker: str = ""
    lacks_dividends: bool = False
    exchange: str = ""
    currency: str = ""


def index_of(levels: pd.Series, has_dividends: bool | None = None) -> Index:
    """Make an index of levels that are named by its ticker. `has_dividends` is what their source says, if anything."""
    ticker = str(levels.name)
    symbol = _symbol(ticker)
    name, exchange, lacks_dividends = _KNOWN.get(symbol, (ticker, "", False))
    levels = levels[(levels > 0) & (levels < np.inf)]
    if has_dividends is not None:
        lacks_dividends = not has_dividends
    elif symbol == MARKET:
        lacks_dividends = not _outgrows_price_index(levels)
    currencies = (market.currency for market in MARKETS.values() if market.calendar == exchange)
    currency = in_major_units(next(currencies, "EUR" if symbol.startswith("^STOXX") else ""))[0]
    return Index(name, levels, ticker, lacks_dividends, exchange, currency)


def index_columns(tickers: pd.Index) -> list[str]:
    """List the columns that are indices beside stocks, the best market first. A table of indices alone has none."""
    found = [ticker for ticker in tickers if _symbol(ticker).startswith("^")]
    if "SPX" in found and not are_american(list(tickers)):  # in London it is a company
        found.remove("SPX")
    others = len(tickers) - len(found)
    if not others or len(found) > max(others, 2):
        return []
    places = {symbol: place for place, symbol in enumerate(_KNOWN)}
    return sorted(found, key=lambda ticker: places.get(_symbol(ticker), len(places)))


def is_of_stocks(ticker: str) -> bool:
    """Say whether an index could be a market, which one of volatility or of yields cannot."""
    return not _NOT_OF_STOCKS.fullmatch(_symbol(ticker))


def as_levels(market: Any) -> pd.Series:
    """Check a caller's Series or one-column table of index levels, and return it as a named Series."""
    if isinstance(market, pd.DataFrame):
        if market.shape[1] != 1:
            raise SlcoreError(f"The market has {market.shape[1]} columns. Give the one that holds the index's levels.")
        market = market.iloc[:, 0]
    if not isinstance(market.index, pd.DatetimeIndex) or market.dtype.kind not in "fiu" or market.empty:
        raise SlcoreError("The market must hold the levels of an index as numbers, with dates as its index.")
    name = market.name[-1] if isinstance(market.name, tuple) else market.name
    levels = market.rename(str(name or "the index"))
    if (levels < 0).sum() > levels.count() / 10:
        raise SlcoreError(f"The market, {levels.name}, is often negative, like a return. Give the levels of the index.")
    return as_prices(levels).iloc[:, 0]


def _symbol(ticker: str) -> str:
    """Spell an index's ticker as Yahoo does."""
    plain = ticker.upper().replace(" ", "")
    return _OTHER_SPELLINGS.get(plain, plain)


def _outgrows_price_index(levels: pd.Series) -> bool:
    """Say whether levels of the S&P 500 gain steadily on the sample's, as an adjusted download saved to a file does."""
    ratio = np.log(levels / sample.index().reindex(levels.index)).dropna()
    if len(ratio) < 2:
        return False
    years = (ratio.index[-1] - ratio.index[0]).days / 365.25
    is_steady = (ratio.diff().abs() < 0.002).mean() > 0.9
    return bool(is_steady and ratio.iloc[-1] - ratio.iloc[0] > _LEAST_YIELD * years)
