"""News after the close, and estimation windows without the firm's other events."""

import datetime
import io
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from slcore.errors import AmbiguousFileError
from tests.event_studies.made_up import DAYS, levels, returns, study
from tests.readers.helpers import xlsx

CHANGES = returns(["A", "B", "C", "AMC", "BMO", "AAPL", "JPM"])
PRICES = levels(CHANGES)
WORLD = levels(returns(["AAPL", "GSK.L", "7203.T"]))
UNKNOWN = levels(returns(["ZQA", "ZQB", "ZQC"]))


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
    assert days_0(events)[0] == [11, 12, 15]


@pytest.mark.parametrize(
    "times",
    [
        ["7am", "4 p.m."],
        [700, 1630],
        ["07.00", "16.30"],
        ["070000", "163000"],
        [datetime.time(7), datetime.time(16, 30)],
    ],
    ids=str,
)
def test_a_time_is_read_however_it_is_written(times):
    events = pd.DataFrame({"ticker": ["A", "B"], "date": pd.Timestamp("2021-02-11"), "time": times})
    assert days_0(events)[0] == days_0(io.BytesIO(xlsx(events, index=False)))[0] == [11, 12]


def test_years_under_the_heading_time_are_no_times():
    assert days_0("ticker,date,time\nA,2021-02-11,2019\nB,2021-02-11,2020")[0] == [11, 11]


def test_the_moved_study_is_that_of_the_next_days():
    late = study(PRICES, [("A", "2021-02-11 16:30"), ("B", "2021-02-13 18:00")], close="16:00")
    assert late.windows.equals(study(PRICES, [("A", "2021-02-12"), ("B", "2021-02-15")]).windows)
    assert late.by_event["date"].dt.day.tolist() == [11, 13] and late.by_event["after_close"].all()
    assert "News at or after 16:00 counts from the next trading day." in late.to_latex()


def test_stamps_are_converted_to_the_exchanges_clock():
    local = pd.to_datetime(["2021-02-11 15:30", "2021-03-16 16:30", "2021-02-11 19:00", "2021-02-11 21:00"])
    events = pd.DataFrame({"ticker": ["A", "B", "C", "AMC"], "date": local.tz_localize("America/New_York")})
    assert days_0(events, close="16:00")[0] == [11, 17, 12, 12]
    for zone in ("UTC", "Asia/Tokyo"):
        elsewhere = events.assign(date=events["date"].dt.tz_convert(zone))
        for close in ("16:00 America/New_York", datetime.time(16, tzinfo=ZoneInfo("America/New_York"))):
            assert days_0(elsewhere, close=close)[0] == [11, 17, 12, 12]
            assert days_0(elsewhere.to_csv(index=False), close=close)[0] == [11, 17, 12, 12]
            assert days_0(elsewhere)[0] == days_0(elsewhere, close="16:00")[0] == [11, 17, 12, 12]


def day_0(ticker, stamp, prices=WORLD, **options):
    return f"{study(prices, [(ticker, stamp)], **options).by_event['day_0'][0]:%m-%d}"


@pytest.mark.parametrize(
    ("ticker", "stamp", "expected"),
    [
        ("AAPL", "2020-11-25 14:00", "11-25"),
        ("AAPL", "2020-11-27 14:00", "11-30"),  # the day after Thanksgiving ends at 13:00
        ("AAPL", "2020-11-24 20:30Z", "11-24"),
        ("AAPL", "2020-10-20 20:30Z", "10-21"),  # in summer time
        ("AAPL", "2020-11-24 1:05 PM PT", "11-25"),
        ("AAPL", "2020-11-24 21:00 Europe/Paris", "11-24"),
        ("GSK.L", "2020-11-24 16:15", "11-24"),
        ("GSK.L", "2020-11-24 11:45 ET", "11-25"),
        ("GSK.L", "2020-12-24 13:00", "12-25"),
        ("7203.T", "2020-11-24 06:30Z", "11-25"),
        ("7203.T", "2020-11-24 23:00Z", "11-25"),
        ("7203.T", "2020-11-24 00:00Z", "11-24"),
        ("AAPL", "2020-11-24 00:00Z", "11-24"),
    ],
)
def test_each_stock_has_its_exchanges_close_of_that_day(ticker, stamp, expected):
    assert day_0(ticker, stamp) == expected


def test_a_close_that_is_given_overrides_the_exchanges():
    assert day_0("AAPL", "2020-11-27 14:00", close="16:00") == "11-27"


@pytest.mark.parametrize("stamp", ["2020-11-24 16:30", "2020-11-24 07:00Z"])
def test_an_unknown_close_is_asked_for_where_it_matters(stamp):
    with pytest.raises(AmbiguousFileError, match="--close") as asked:
        day_0("ZQA", stamp, UNKNOWN)
    assert asked.value.option == "close"
    assert {day_0("ZQA", stamp, UNKNOWN, close=close) for close in asked.value.choices} == {"11-24", "11-25"}


def test_an_unknown_close_is_not_needed_for_mornings_marks_or_stocks_without_prices():
    rows = "ticker,date,time,when\nZQA,2020-11-24,07:00,\nZQB,2020-11-24,15:00,post\nLOST,2020-11-24,16:30,"
    found = study(UNKNOWN, io.StringIO(rows))
    assert found.by_event["day_0"].dt.day.tolist() == [24, 25]
    assert "News at or after the close counts from the next trading day." in found.method


def test_utc_stays_as_written_under_a_close_of_no_known_zone():
    found = study(UNKNOWN, [("ZQA", "2020-11-24 20:30Z")], close="16:00")
    assert found.by_event["after_close"].all() and "compared with 16:00 as they are written" in found.warnings[0]


@pytest.mark.parametrize(
    ("heading", "expected"), [("release_time", [11, 12]), ("period", [11, 11]), ("group", [11, 11])]
)
def test_pre_and_post_are_marks_only_under_a_heading_on_timing(heading, expected):
    assert days_0(f"ticker,date,{heading}\nA,2021-02-11,pre\nB,2021-02-11,post")[0] == expected


def test_the_time_beside_the_chosen_date_counts_and_an_unread_one_is_named():
    days, said = days_0("ticker,entered,date,time\nA,18:00,2021-02-11,07:00\nB,18:00,2021-02-11,teatime")
    assert days == [11, 11] and "'teatime' cannot be read as a time of day" in said


@pytest.mark.parametrize("cell", ["A,JPM", "A; JPM", "A JPM", "A/JPM", "['A', 'JPM']"])
def test_several_stocks_in_a_cell_are_an_event_each(cell):
    events = pd.DataFrame({"date": ["2021-02-11", "2021-02-18"], "added": [cell, "C"], "size": [1.5, 2.5]})
    found = study(PRICES, events)
    assert found.by_event["ticker"].tolist() == ["A", "JPM", "C"]
    assert found.by_event["day_0"].dt.day.tolist() == [11, 11, 18]
    assert found.variables["size"].tolist() == [1.5, 1.5, 2.5]


def test_a_name_with_a_comma_or_a_share_class_is_one_stock():
    found = study(PRICES, [(stock, "2021-02-11") for stock in ("A", "Acme, Inc.", "C B", "ZZZ,B")])
    assert found.by_event["ticker"].tolist() == ["A", "B"]
    assert found.left_out["ticker"].tolist() == ["Acme, Inc.", "C B", "ZZZ"]


@pytest.mark.parametrize(
    ("file", "days"), [("events-pre-post.csv", [13, 13, 19]), ("events-several-in-a-cell.csv", [12, 18, 18])]
)
def test_lists_as_people_keep_them(reference, file, days):
    prices = pd.read_csv(reference / "faults/unit-flip.csv", index_col=0, parse_dates=True).drop(columns="AAA")
    found = study(prices, reference / "faults" / file, "constant-mean", market=None).by_event
    assert found["ticker"].tolist() == ["BBB", "CCC", "DDD"]
    assert found["day_0"].tolist() == [pd.Timestamp(2023, 4, day) for day in days]


def test_a_list_without_times_is_told_that_close_does_nothing():
    days, said = days_0("AMC,2021-02-11\nBMO,2021-02-11", close="16:00")
    assert days == [11, 11] and "close has no effect" in said


def test_a_clean_estimation_window_lacks_the_days_around_the_firms_other_events():
    events = [("A", DAYS[300]), ("A", DAYS[200]), ("A", DAYS[33]), ("B", DAYS[120]), ("C", DAYS[300])]
    found, usual = study(PRICES, events, clean_estimation=True), study(PRICES, events)
    assert found.left_out["date"].tolist() == [DAYS[33]]
    rows = np.r_[35:199, 202:285]
    fit = sm.OLS(CHANGES["A"].iloc[rows], sm.add_constant(CHANGES["M"].iloc[rows])).fit()
    expected = CHANGES["A"].iloc[295:311] - fit.predict(sm.add_constant(CHANGES["M"].iloc[295:311]))
    assert found.abnormal_returns.iloc[0].tolist() == pytest.approx(expected.tolist(), abs=1e-12)
    assert found.by_event["estimation_rows"].tolist() == [len(rows), 184 - 3, 104, 250]
    assert found.by_event.iloc[2:].equals(usual.by_event.iloc[2:])
    assert "other events" in found.method and "window of 2 events, which leaves 181" in " ".join(found.notes)


def test_an_event_with_no_clean_days_is_left_out_and_says_why():
    found = study(PRICES, [("A", DAYS[row]) for row in range(200, 301, 3)], clean_estimation=True, estimation=60)
    assert found.left_out["reason"].iloc[-1].startswith("too few days free of other events for estimation: 0 usable")
