"""A stand-in for Yahoo and the list of members, under the real yfinance client. No request leaves the process.

with StandIn(prices) as yahoo:
    yahoo.fail("rate limit", after=3)
    download(prices.columns, label="Test")
"""

import json
import math
import os
import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass
from http.cookiejar import Cookie
from unittest import mock
from urllib.parse import unquote, urlsplit

import curl_cffi
import numpy as np
import pandas as pd
import yfinance as yf
from curl_cffi import requests

from slcore.data import member_list, members

MARKET = "^GSPC"
TOTAL_RETURN = "^SP500TR"
MEMBERS = "the list of members"


def _error(code, description):
    return json.dumps({"chart": {"result": None, "error": {"code": code, "description": description}}})


REPLIES = {
    "rate limit": (429, "Too Many Requests"),
    "failing": (503, "<html>Service Unavailable</html>"),
    "failing in json": (500, _error("Internal Server Error", "Something broke")),
    "maintenance": (200, "<html>Will be right back</html>"),
    "malformed": (200, '{"chart": {"result": [{"meta": {}}], "error": null}}'),
    "no such ticker": (404, _error("Not Found", "No data found for this symbol")),
}
FAULTS = ("offline", "time-out", "truncated", *REPLIES)


class NetworkEscape(BaseException):
    """libcurl was about to send a request. yfinance would swallow an ordinary exception."""


@dataclass
class _Fault:
    kind: str
    ticker: str | None
    after: int
    times: float


class StandIn:
    """Serves `prices` as the adjusted closes, and `close` (by default the same) as the plain ones.

    `index` and `total_return` are the levels of ^GSPC and ^SP500TR. By default the index is the column ^GSPC, or
    else the mean plain close, and it pays no dividends.

    All may be replaced while it is active. `served` lists the histories sent but for ^SP500TR, `requests` every URL
    asked for and `sleeps` the back-off pauses. `bodies[ticker] = (status, text)` sends a reply verbatim,
    and `currencies[ticker]` names any but the US dollar.
    `MEMBERS` stands for the list's page there and in `fail`. By default the page has the members already known.
    """

    def __init__(self, prices, *, close=None, index=None, total_return=None, zone="America/New_York"):
        self.prices, self.close, self.zone = prices, close, zone
        self.index, self.total_return = index, total_return
        self.served, self.requests, self.sleeps = [], [], []
        self.bodies, self.currencies, self.volume = {}, {}, {}
        self._faults = []

    def fail(self, kind, *, ticker=None, after=0, times=float("inf")):
        """Inject one of FAULTS, for one `ticker` or all, `after` that many more histories (the index is one).

        `times` counts requests, and yfinance repeats a refused request once.
        """
        if kind not in FAULTS:
            raise ValueError(f"{kind!r} is not one of {FAULTS}")
        self._faults.append(_Fault(kind, ticker, len(self.served) + after, times))

    def heal(self):
        self._faults.clear()

    def __enter__(self):
        def request(session, method, url, params=None, **_):
            return self._answer(session, url, params or {})

        with ExitStack() as stack:
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            stack.enter_context(mock.patch.object(curl_cffi.Curl, "perform", side_effect=NetworkEscape))
            stack.enter_context(mock.patch.object(requests.Session, "request", request))
            stack.enter_context(mock.patch("slcore.data.download.sleep", self.sleeps.append))
            if (ban := os.environ.pop("SLCORE_OFFLINE", None)) is not None:
                stack.callback(os.environ.__setitem__, "SLCORE_OFFLINE", ban)
            _reset_client(folder)
            stack.callback(_reset_client, folder)
            self._undo = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._undo.close()

    def _answer(self, session, url, params):
        self.requests.append(url)
        path = unquote(urlsplit(url).path)
        ticker = path.partition("/chart/")[2] or params.get("symbols")
        if url == member_list.URL:
            ticker = MEMBERS
        fault = self._fault(ticker)
        if fault == "offline":
            raise requests.exceptions.DNSError("Could not resolve host")
        if fault == "time-out":
            raise requests.exceptions.Timeout("Operation timed out")
        if fault in REPLIES:
            return _response(url, *REPLIES[fault])
        if "fc.yahoo.com" in url:
            session.cookies.jar.set_cookie(_cookie())
            return _response(url, 404, "")
        if path.endswith("getcrumb"):
            return _response(url, 200, "crumb")
        if path.endswith("/quote"):
            return _response(url, 200, '{"quoteResponse": {"result": [], "error": null}}')
        if ticker is None:
            return _response(url, 200, "<html></html>")
        if ticker in self.bodies:
            return _response(url, *self.bodies[ticker])
        if ticker == MEMBERS:
            return _response(url, 200, known_members().to_csv(index=False))
        return _response(url, *self._chart(ticker, params, fault == "truncated"))

    def _fault(self, ticker):
        for fault in self._faults:
            if fault.ticker in (None, ticker) and len(self.served) >= fault.after and fault.times > 0:
                fault.times -= ticker is not None
                return fault.kind
        return None

    def _series(self, frame, ticker):
        for name in frame.columns:
            if ticker in (name, name.replace(".", "-")):
                return frame[name]
        return None

    def _closes(self, ticker):
        """Give the plain and the adjusted closes, or None for each. Like Yahoo, it never adjusts an index."""
        plain = self.prices if self.close is None else self.close
        if ticker not in (MARKET, TOTAL_RETURN):
            return self._series(plain, ticker), self._series(self.prices, ticker)
        choices = [self.index, plain.get(MARKET), plain.mean(axis=1)]
        if ticker == TOTAL_RETURN:
            choices = [self.total_return, plain.get(TOTAL_RETURN), *choices]
        levels = next(choice for choice in choices if choice is not None)
        return levels, levels

    def _chart(self, ticker, params, truncated):
        close, adjusted = self._closes(ticker)
        if adjusted is None:
            return REPLIES["no such ticker"]
        opens = (adjusted.index + pd.Timedelta(hours=9, minutes=30)).tz_localize(self.zone)
        stamps = opens.as_unit("s").asi8
        listed = np.flatnonzero(adjusted.ffill().notna() & adjusted.bfill().notna())
        rows = listed[stamps[listed] >= params["period1"]] if "period1" in params else listed[-1:]
        if ticker == MARKET and not len(rows):
            rows = listed[-1:]  # The real index has a recent bar, however old the test's prices are.
        if not len(rows):
            return 400, _error("Bad Request", "Data doesn't exist for these dates")
        if "period1" in params:
            if ticker != TOTAL_RETURN:
                self.served.append(ticker)
            rows = rows[len(rows) // 2 :] if truncated else rows

        def numbers(series):
            return [None if math.isnan(value) else value for value in series.to_numpy(float)[rows].tolist()]

        quote = dict.fromkeys(["open", "high", "low", "close"], numbers(close))
        result = {
            "meta": {
                "symbol": ticker,
                "currency": self.currencies.get(ticker, "USD"),
                "instrumentType": "EQUITY",
                "exchangeTimezoneName": self.zone,
                "validRanges": ["1d", "max"],
            },
            "timestamp": stamps[rows].tolist(),
            "indicators": {
                "quote": [
                    {**quote, "volume": numbers(self.volume[ticker]) if ticker in self.volume else [0] * len(rows)}
                ],
                "adjclose": [{"adjclose": numbers(adjusted)}],
            },
        }
        return 200, json.dumps({"chart": {"result": [result], "error": None}})


def known_members():
    """The latest known members, in the columns of the public list."""
    known = members.membership()
    table = members.directory().set_axis(["Security", "GICS Sector", "GICS Sub-Industry"], axis=1)
    table["Date added"] = [known.spells[ticker][-1].start for ticker in table.index]
    table["CIK"] = [known.issuers.get(ticker, 0) for ticker in table.index]
    return table.rename_axis("Symbol").reset_index()


def _response(url, status, text):
    response = requests.Response()
    response.url, response.status_code, response.ok = url, status, status < 400
    response.content = text.encode()
    return response


def _cookie():
    expires = int(time.time()) + 86400
    return Cookie(0, "A3", "x", None, False, ".yahoo.com", True, True, "/", True, True, expires, False, None, None, {})


def _reset_client(folder):
    """Forget yfinance's process-wide session, memo and SQLite caches."""
    yf.data.YfData.cache_get.cache_clear()
    yf.data.SingletonMeta._instances.clear()
    yf.base._tz_info_fetch_ctr = 0
    yf.set_tz_cache_location(folder)
    yf.cache._TzCacheManager._tz_cache = None
    yf.cache._CookieCacheManager._Cookie_cache = None
    yf.cache._ISINCacheManager._isin_cache = None
