"""One ticker's history from Yahoo, and what each failure of yfinance means."""

import re
import shutil
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, date, datetime, timedelta, tzinfo
from pathlib import Path

import numpy as np
import pandas as pd
import peewee
import yfinance as yf
from yfinance.exceptions import YFRateLimitError, YFTickerMissingError

from slcore.data import exchanges, total_return
from slcore.data.store import History
from slcore.data.symbols import MARKET
from slcore.errors import SlcoreError

# yfinance drops the status and the code of Yahoo's error reply, and passes on only its description.
_NO_DATA = re.compile(r"no data|delisted|doesn't exist|not found", re.IGNORECASE)
_COOKIE = "A3"  # the name under which yfinance looks for Yahoo's cookie among those that it saved
_downloads = 0  # under way in this process
_users_hide_exceptions: bool
_users_folder: Path | None
_client_lock = threading.Lock()


class YahooError(SlcoreError):
    """A request that gave no prices."""


class OfflineError(YahooError):
    def __init__(self) -> None:
        super().__init__("Yahoo cannot be reached. Check your network connection or proxy, then try again.")


class TimedOutError(YahooError):
    def __init__(self) -> None:
        super().__init__("Yahoo did not answer in time. Try again later.")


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
        folder = _client_folder()
        if folder is None:
            message = f"yfinance cannot use its own cache ({error}). Delete its folder py-yfinance, or free some space."
        else:
            message = (
                f"yfinance cannot use its files in {folder} ({error}). "
                "Delete that folder, free some space, or set SLCORE_CACHE_DIR to another folder."
            )
        super().__init__(message)


@contextmanager
def configured(folder: Path) -> Iterator[None]:
    """Make yfinance raise its errors and keep its own files in `folder`.

    Both settings are process-wide, so the user's are put back when the last of any concurrent downloads ends.
    If yfinance does not tell where its files are, they could not be put back, and so they are not moved.
    """
    global _downloads, _users_hide_exceptions, _users_folder
    with _client_lock:
        if not _downloads:
            _users_hide_exceptions = yf.config.debug.hide_exceptions
            _users_folder = _client_folder()
        _downloads += 1
    try:
        with _client_lock:
            yf.config.debug.hide_exceptions = False
            if _users_folder is not None and (folder != _client_folder() or not folder.is_dir()):
                _move_files(folder)
        yield
    finally:
        with _client_lock:
            _downloads -= 1
            if not _downloads:
                yf.config.debug.hide_exceptions = _users_hide_exceptions
                if _users_folder is not None:
                    _move_files(_users_folder)
                _forget_replies()  # or the user's own call would be given our error reply


# The next three functions use private names of yfinance. Any release may drop those, so none is required.


def _client_folder() -> Path | None:
    """Return the folder of yfinance's databases, or None if this yfinance does not tell."""
    try:
        return Path(yf.cache._TzDBManager.get_location())
    except (AttributeError, TypeError):
        return None


def _move_files(folder: Path) -> None:
    """Close yfinance's databases. It opens them again in `folder`, which it makes if need be."""
    yf.set_tz_cache_location(str(folder))
    # yfinance would go on using the databases that it first opened, even once they are deleted.
    with suppress(AttributeError):
        yf.cache._TzCacheManager._tz_cache = None
    with suppress(AttributeError):
        yf.cache._CookieCacheManager._Cookie_cache = None


def _forget_replies() -> None:
    """Clear the replies that yfinance keeps in memory, errors included, if it keeps them where 1.9 does."""
    with suppress(AttributeError):
        yf.data.YfData.cache_get.cache_clear()


def _delete_files() -> None:
    """Delete the files that yfinance keeps for slcore: a cookie and time zones, which Yahoo sends again."""
    with _client_lock:
        folder = _client_folder()
        if _downloads and folder is not None:  # otherwise they are the user's own
            _move_files(folder)
            shutil.rmtree(folder, ignore_errors=True)


def fetch(ticker: str, start: date) -> History:
    """Fetch both closes for every settled session from `start` on. Call it inside `configured`."""
    try:
        bars, currency = _bars(ticker, start)
    except NoDataError:
        # yfinance reports some outages as missing tickers. The index is never missing.
        if ticker == MARKET or not is_up():
            raise FailingError from None
        raise
    days = bars.index.tz_localize(None).normalize()
    closes = bars[["Close", "Adj Close"]].to_numpy(dtype=float)
    closes = np.where(np.isfinite(closes), closes, np.nan)
    keep = (days <= _last_final_day(ticker, bars.index.tz)) & ~days.duplicated() & ~np.isnan(closes).all(axis=1)
    if not keep.any():
        raise NoDataError
    dates = days[keep].to_numpy().astype("datetime64[D]")
    volume = bars["Volume"].to_numpy(dtype=float)[keep]
    return History(dates, closes[keep, 0], closes[keep, 1], start, datetime.now(UTC), currency=currency, volume=volume)


def _last_final_day(ticker: str, zone: tzinfo) -> pd.Timestamp:
    """Find the last day whose bar is final: today once its session has settled, and otherwise yesterday."""
    now = pd.Timestamp.now(zone)
    yesterday = now.tz_localize(None).normalize() - pd.Timedelta(days=1)
    listed_like = "SPY" if ticker in (MARKET, total_return.SYMBOL) else ticker
    exchange = exchanges.listings([listed_like], from_yahoo=True)["exchange"].iloc[0]
    return max(yesterday, exchanges.last_settled(exchange, now) or yesterday)


def is_up() -> bool:
    """Ask Yahoo for the index's latest days, and say whether it sends them."""
    try:
        _bars(MARKET, date.today() - timedelta(days=14))
    except (NoDataError, FailingError, TimedOutError):
        return False
    return True


def _bars(ticker: str, start: date, retry: bool = True) -> tuple[pd.DataFrame, str]:
    """Ask yfinance for a ticker's daily bars and their currency. With `retry`, its own files are deleted on a fault."""
    # yfinance remembers error replies for ever, so without this a retry would send no request.
    _forget_replies()
    try:
        client = yf.Ticker(ticker)
        bars = client.history(start=start.isoformat(), auto_adjust=False, actions=False)
        currency = "" if bars.empty else client.get_history_metadata().get("currency") or ""
    except Exception as error:  # A malformed reply can raise anything from inside yfinance.
        if not _is_local(error):
            raise _classify(error) from error
        if retry:
            _delete_files()
            return _bars(ticker, start, retry=False)
        raise ClientError(error) from error
    if bars.empty:
        raise NoDataError
    return bars, currency


def _is_local(error: Exception) -> bool:
    """Say whether an error arose in yfinance's databases, or on the cookie that it loaded from them."""
    lacks_cookie = isinstance(error, KeyError) and error.args == (_COOKIE,)
    return lacks_cookie or isinstance(error, peewee.PeeweeException | sqlite3.Error)


def _classify(error: Exception) -> YahooError:
    """Translate an exception from yfinance into the error that says what went wrong with Yahoo."""
    if isinstance(error, YFRateLimitError):
        return RateLimitedError()
    if isinstance(error, YFTickerMissingError):
        reason = getattr(error, "yahoo_reason", None)
        return NoDataError() if reason is None or _NO_DATA.search(reason) else FailingError()
    # yfinance sends through curl_cffi or requests. Each has a class Timeout, and neither is the builtin.
    if any(kind.__name__ in ("Timeout", "TimeoutError") for kind in type(error).__mro__):
        return TimedOutError()
    # curl_cffi's HTTP and JSON errors are OSErrors too, but Yahoo did answer.
    status = getattr(getattr(error, "response", None), "status_code", None) or 0
    if status == 404:
        return NoDataError()
    if isinstance(error, OSError) and status < 400 and not isinstance(error, ValueError):
        return OfflineError()
    return FailingError()
