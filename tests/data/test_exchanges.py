"""Tickers find their exchanges, and exchanges their closes, as the exchanges publish them."""

import pandas as pd
import pytest
from exchange_calendars import get_calendar_names

from slcore.data.exchanges import last_settled, listings, sessions
from slcore.data.markets import MARKETS


def test_a_bare_ticker_is_american_only_among_american_ones():
    found = listings(["AAPL", "JPM", "GSK.L", "NSE:INFY", "BTC-USD", "^GSPC"])
    assert found["exchange"].tolist() == ["XNYS", "XNYS", "XLON", "XBOM", "", ""]
    assert found["currency"].tolist() == ["USD", "USD", "GBp", "INR", "", ""]
    assert listings(["ZQA", "ZQB"])["exchange"].tolist() == ["", ""]
    assert listings(["ZQA"], from_yahoo=True)["exchange"].tolist() == ["XNYS"]


def test_every_exchange_has_a_calendar():
    assert {market.calendar for market in MARKETS.values()} <= set(get_calendar_names())


@pytest.mark.parametrize(
    ("exchange", "closes"),
    [
        ("XNYS", {"2020-11-25": "16:00", "2020-11-26": "16:00", "2020-11-27": "13:00", "2020-11-28": "16:00"}),
        ("XLON", {"2020-12-23": "16:30", "2020-12-24": "12:30", "2020-12-31": "12:30"}),
        ("XTKS", {"2024-11-01": "15:00", "2024-11-05": "15:30"}),
        ("XBOM", {"1990-03-01": "15:30", "2000-03-01": "15:30"}),  # its holidays are recorded from 1997
    ],
)
def test_a_day_has_its_own_close_or_else_the_usual_one(exchange, closes):
    dates = pd.Series(pd.to_datetime(list(closes)))
    found = sessions(exchange, dates.min(), dates.max()).closing_times(dates)
    assert found.tolist() == [pd.Timedelta(f"{close}:00") for close in closes.values()]


@pytest.mark.parametrize(
    ("now", "session"),
    [
        ("2024-01-10 07:00+09:00", "2024-01-09"),
        ("2024-01-09 16:10-05:00", "2024-01-08"),
        ("2024-11-29 14:00-05:00", "2024-11-29"),
        ("2024-01-15 20:00-05:00", "2024-01-12"),
    ],
)
def test_a_session_counts_once_it_has_closed_and_settled(now, session):
    assert last_settled("XNYS", pd.Timestamp(now)) == pd.Timestamp(session)
