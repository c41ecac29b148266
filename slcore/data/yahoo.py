"""One ticker's history from Yahoo, and what each failure of yfinance means."""

import re
import shutil
import threading
import traceback
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import yfinance as yf
from yfinance.exceptions import YFRateLimitError, YFTickerMissingError

from slcore.data.store import History
from slcore.data.symbols import MARKET
from slcore.errors import SlcoreError

_NO_DATA = re.compile(r"no data|delisted|doesn't exist|not found", re.IGNORECASE)
_client_folder: Path | None = None
_client_lock = threading.Lock()


class YahooError(SlcoreError):
    """A request that gave no prices."""


class OfflineError(YahooError):
    def __init__(self) -> None:
        super().__init__("Yahoo cannot be reached. Check your network connection or proxy, then try again.")


class RateLimitedError(YahooError):
    def __init__(self) -> None:
        super().__init__("Yahoo is rate limiting this address. Wait some minutes, then try again.")


class FailingError(YahooError):
    def __init__(self) -> None:
        super().__init__("Yahoo is failing: it sent an error in place of prices. Try again later.")


class NoDataError(YahooError):
    def __init__(self) -> None:
        super().__init__("Yahoo has no prices for this ticker in this period. Check its spelling and suffix.")


class ClientError(SlcoreError):
    """yfinance failed on this computer's own files, which is no fault of Yahoo's."""

    def __init__(self, error: Exception) -> None:
        super().__init__(
            f"yfinance cannot use its files in {_client_folder} ({error}). "
            "Delete that folder, free some space, or set SLCORE_CACHE_DIR to another folder."
        )


def configure(folder: Path, afresh: bool = False) -> None:
    """Make yfinance raise its errors and keep its own files in `folder`. Both are process-wide.

    `afresh` deletes those files. They hold only a cookie and time zones, which Yahoo sends again.
    """
    global _client_folder
    with _client_lock:
        yf.config.debug.hide_exceptions = False
        if afresh or folder != _client_folder or not folder.is_dir():
            yf.set_tz_cache_location(str(folder))  # this closes the databases
            if afresh:
                shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(exist_ok=True)
            # yfinance would go on using the databases that it first opened, even once they are deleted.
            yf.cache._TzCacheManager._tz_cache = None
            yf.cache._CookieCacheManager._Cookie_cache = None
            _client_folder = folder


def fetch(ticker: str, start: date) -> History:
    """Both closes for every finished day from `start` on."""
    try:
        bars = _bars(ticker, start)
    except NoDataError:
        # yfinance reports some outages as missing tickers. The index is never missing.
        if ticker == MARKET or not is_up():
            raise FailingError from None
        raise
    days = bars.index.tz_localize(None).normalize()
    today = pd.Timestamp.now(bars.index.tz).tz_localize(None).normalize()
    closes = bars[["Close", "Adj Close"]].to_numpy(dtype=float)
    closes = np.where(np.isfinite(closes), closes, np.nan)
    keep = (days < today) & ~days.duplicated() & ~np.isnan(closes).all(axis=1)
    if not keep.any():
        raise NoDataError
    dates = days[keep].to_numpy().astype("datetime64[D]")
    return History(dates, closes[keep, 0], closes[keep, 1], start, datetime.now(UTC))


def is_up() -> bool:
    """Whether Yahoo sends the index."""
    try:
        _bars(MARKET, date.today() - timedelta(days=14))
    except (NoDataError, FailingError):
        return False
    return True


def _bars(ticker: str, start: date, mend: bool = True) -> pd.DataFrame:
    # yfinance remembers error replies for ever, so without this a retry would send no request.
    yf.data.YfData.cache_get.cache_clear()
    try:
        bars = yf.Ticker(ticker).history(start=start.isoformat(), auto_adjust=False, actions=False)
    except Exception as error:  # A malformed reply can raise anything from inside yfinance.
        if not _is_local(error):
            raise _meaning(error) from error
        if mend and _client_folder:
            with suppress(OSError):
                configure(_client_folder, afresh=True)
            return _bars(ticker, start, mend=False)
        raise ClientError(error) from error
    if bars.empty:
        raise NoDataError
    return bars


def _is_local(error: Exception) -> bool:
    """Whether it arose in yfinance's databases, or on the cookie that it loaded from them."""
    return any(
        frame.f_globals.get("__name__") in ("yfinance.cache", "peewee") or "_load_cookie" in frame.f_code.co_name
        for frame, _ in traceback.walk_tb(error.__traceback__)
    )


def _meaning(error: Exception) -> YahooError:
    if isinstance(error, YFRateLimitError):
        return RateLimitedError()
    if isinstance(error, YFTickerMissingError):
        reason = getattr(error, "yahoo_reason", None)
        return NoDataError() if reason is None or _NO_DATA.search(reason) else FailingError()
    # curl_cffi's HTTP and JSON errors are OSErrors too, but Yahoo did answer.
    status = getattr(getattr(error, "response", None), "status_code", None) or 0
    if status == 404:
        return NoDataError()
    if isinstance(error, OSError) and status < 400 and not isinstance(error, ValueError):
        return OfflineError()
    return FailingError()
