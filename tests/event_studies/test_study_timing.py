"""News after the close, and estimation windows without the firm's other events."""

import datetime
import io
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from tests.event_studies.made_up import DAYS, levels, returns, study

CHANGES = returns(["A", "B", "C", "AMC", "BMO"])
PRICES = levels(CHANGES)


def days_0(events, **options):
    found = study(PRICES, io.StringIO(events) if isinstance(events, str) else events, **options)
    return found.by_event["day_0"].dt.day.tolist(), " ".join(found.notes + found.warnings)


@pytest.mark.parametrize("close", ["16:00", "4:00 PM", datetime.time(16)], ids=str)
@pytest.mark.parametrize(
    "events",
    [
        "A,2021-02-11 15:59\nB,2021-02-11 16:00\nC,2021-02-12 17:30",
        "ticker,date,time\nA,2021-02-11,7:00 AM\nB,2021-02-11,4:05 PM\nC,2021-02-12,16:00:00",
        "ticker,when,date\nA,BMO,2021-02-11\nB,AMC,2021-02-11\nC,amc,2021-02-12",
        "BMO,A,2021-02-11\nAMC,B,2021-02-11\nAMC,C,2021-02-12",
        "ticker,date,t\nA,2021-02-11,time-not-supplied\nB,2021-02-11,After Market Close\nC,2021-02-12,time-after-hours",
        "ticker,date,call\nA,2021-02-11 20:00,BMO\nB,2021-02-11 09:00,AMC\nC,2021-02-12 20:00,",
    ],
    ids=range(6),
)
def test_news_at_or_after_the_close_has_the_next_trading_day(events, close):
    days, said = days_0(events, close=close)
    assert days == [11, 12, 15] and "2 events at or after the close, 16:00" in said
    days, said = days_0(events)
    assert days == [11, 11, 12] and 'set close to "16:00"' in said


def test_the_moved_study_is_that_of_the_next_days():
    late = study(PRICES, [("A", "2021-02-11 16:30"), ("B", "2021-02-13 18:00")], close="16:00")
    assert late.windows.equals(study(PRICES, [("A", "2021-02-12"), ("B", "2021-02-15")]).windows)
    assert late.by_event["date"].dt.day.tolist() == [11, 13] and late.by_event["after_close"].all()
    assert "News at or after 16:00 counts from the next trading day." in late.to_latex()


def test_stamps_are_converted_only_to_a_named_zone():
    local = pd.to_datetime(["2021-02-11 15:30", "2021-03-16 16:30", "2021-02-11 19:00", "2021-02-11 21:00"])
    events = pd.DataFrame({"ticker": ["A", "B", "C", "AMC"], "date": local.tz_localize("America/New_York")})
    assert days_0(events, close="16:00")[0] == [11, 17, 12, 12]
    for zone in ("UTC", "Asia/Tokyo"):
        elsewhere = events.assign(date=events["date"].dt.tz_convert(zone))
        for close in ("16:00 America/New_York", datetime.time(16, tzinfo=ZoneInfo("America/New_York"))):
            assert days_0(elsewhere, close=close)[0] == [11, 17, 12, 12]
            assert days_0(elsewhere.to_csv(index=False), close=close)[0] == [11, 17, 12, 12]
    days, said = days_0(events.assign(date=events["date"].dt.tz_convert("UTC")), close="16:00")
    assert days[0] == 12 and "Times in UTC were compared with 16:00 as they are written" in said


def test_a_list_without_times_is_told_that_close_does_nothing():
    days, said = days_0("AMC,2021-02-11\nBMO,2021-02-11", close="16:00")
    assert days == [11, 11] and "close has no effect" in said


def test_a_clean_estimation_window_lacks_the_windows_of_the_firms_other_events():
    events = [("A", DAYS[300]), ("A", DAYS[200]), ("A", DAYS[33]), ("B", DAYS[120]), ("C", DAYS[300])]
    found, usual = study(PRICES, events, clean_estimation=True), study(PRICES, events)
    assert found.left_out["date"].tolist() == [DAYS[33]]
    rows = np.r_[44:195, 211:285]
    fit = sm.OLS(CHANGES["A"].iloc[rows], sm.add_constant(CHANGES["M"].iloc[rows])).fit()
    expected = CHANGES["A"].iloc[295:311] - fit.predict(sm.add_constant(CHANGES["M"].iloc[295:311]))
    assert found.abnormal_returns.iloc[0].tolist() == pytest.approx(expected.tolist(), abs=1e-12)
    assert found.by_event["estimation_rows"].tolist() == [len(rows), 184 - 16, 104, 250]
    assert found.by_event.iloc[2:].equals(usual.by_event.iloc[2:])
    assert "other events" in found.method and "window of 2 events, which leaves 168" in " ".join(found.notes)


def test_an_event_with_no_clean_days_is_left_out_and_says_why():
    found = study(PRICES, [("A", DAYS[row]) for row in range(200, 301, 10)], clean_estimation=True, estimation=60)
    assert found.left_out["reason"].iloc[-1].startswith("too few days free of other events for estimation: 0 usable")
