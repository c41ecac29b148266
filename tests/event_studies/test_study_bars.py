"""Weekly, monthly and quarterly prices, however their rows are dated."""

import numpy as np
import pandas as pd
import pytest

import slcore
from tests.event_studies.made_up import levels, returns, study

DAYS = pd.bdate_range("1996-01-01", "2015-12-31")
CHANGES = returns("ABCD", DAYS)
DAILY = levels(CHANGES)
EVENTS = [("A", "2012-09-20"), ("B", "2013-07-01"), ("C", "2014-01-31"), ("D", "2011-05-04")]
SHORT = {"estimation": 60, "gap": 2, "before": 2, "after": 2}
FRIDAYS = DAILY.resample("W-FRI").last()
WEEKLY_FACTORS = returns(["SMB", "HML"], FRIDAYS.index, 1).assign(RF=0.0, **{"Mkt-RF": FRIDAYS["M"].pct_change()})


def shifted(prices, days):
    return prices.set_axis(prices.index + pd.Timedelta(days=days))


def figures(found):
    return found.abnormal_returns.to_numpy()


@pytest.mark.parametrize(
    ("rule", "unit", "dated"),
    [
        *[("MS", "M", "first"), ("BMS", "M", "first"), ("ME", "M", "last"), ("BME", "M", "last")],
        *[("QS", "Q", "first"), ("QE", "Q", "last"), ("W-MON", "W", "first"), ("W-FRI", "W", "last")],
    ],
)
def test_day_0_is_the_period_that_holds_the_event(rule, unit, dated):
    closes = DAILY.groupby(DAYS.to_period(unit)).last()
    prices = closes.set_axis(pd.date_range(DAYS[0], periods=len(closes), freq=rule))
    abnormal = closes.pct_change().sub(closes["M"].pct_change(), axis=0)
    expected = [abnormal.loc[pd.Period(date, unit), ticker] for ticker, date in EVENTS]
    other_dating = closes["M"].set_axis(closes.index.asfreq("D", "end").to_timestamp())
    for market in ("M", prices["M"], DAILY["M"], DAILY[["M"]], other_dating):
        found = study(prices, EVENTS, "market-adjusted", market, **SHORT)
        assert found.by_event["AR_day_0"].tolist() == pytest.approx(expected)
        assert f"dated by its {dated} day" in found.notes[0] and not found.warnings


def test_first_and_last_days_of_the_month_give_one_study():
    sample = slcore.sample_prices()
    events = [("PFE", "2020-11-09"), ("MRK", "2004-09-30"), ("GE", "2020-05-31"), ("KO", "2022-02-01")]
    first, last = (study(sample.resample(rule).last(), events, market=None, **SHORT) for rule in ("MS", "ME"))
    assert first.windows.equals(last.windows) and len(first.by_event) == 4


def test_sundays_are_last_days_with_a_warning_unless_the_option_says():
    right = figures(study(FRIDAYS, EVENTS, **SHORT))
    ending, starting = shifted(FRIDAYS, 2), shifted(FRIDAYS, -5)
    with pytest.warns(slcore.SlcoreWarning, match="set dated to first"):
        assert figures(slcore.event_study(ending, EVENTS, market="M", **SHORT)) == pytest.approx(right)
    for prices, dated in ((ending, "last"), (starting, "first")):
        found = study(prices, EVENTS, dated=dated, **SHORT)
        assert figures(found) == pytest.approx(right) and not found.warnings


@pytest.mark.parametrize("days", [2, -5, -4], ids=["ending on Sunday", "starting on Sunday", "starting on Monday"])
@pytest.mark.parametrize(
    "options",
    [{"market": DAILY["M"]}, {"market": FRIDAYS["M"]}, {"model": "ff3", "factors": WEEKLY_FACTORS}],
    ids=["daily index", "weekly index", "factors"],
)
def test_the_factors_or_the_index_decide(days, options):
    found = study(shifted(FRIDAYS, days), EVENTS, **options, **SHORT)
    assert figures(found) == pytest.approx(figures(study(FRIDAYS, EVENTS, **options, **SHORT)))
    assert not found.warnings


def test_an_index_whose_weeks_start_on_sunday_meets_prices_dated_on_friday():
    found = study(FRIDAYS, EVENTS, market=shifted(FRIDAYS["M"], -5), **SHORT)
    assert figures(found) == pytest.approx(figures(study(FRIDAYS, EVENTS, **SHORT)))


def test_the_index_shows_that_mondays_hold_their_own_closes():
    mondays = DAILY[DAYS.day_of_week == 0]
    found = study(mondays, EVENTS[:1], "market-adjusted", DAILY["M"], **SHORT)
    held = DAILY.loc["2012-09-24"] / DAILY.loc["2012-09-17"]
    assert found.by_event["AR_day_0"][0] == pytest.approx(held["A"] - held["M"])
    assert "last day, to judge by the market" in found.notes[0]


def test_news_after_fridays_close_falls_in_the_next_week():
    events = [("A", "2012-09-21 16:30"), ("B", "2012-09-21 09:00"), ("C", "2012-09-22")]
    found = study(shifted(FRIDAYS, -4), events, close="16:00", **SHORT)
    assert found.by_event["day_0"].dt.day.tolist() == [24, 17, 24]


@pytest.mark.parametrize(
    ("name", "date", "model", "day_0", "expected"),
    [
        ("monthly_first_day", "2016-09-20", "constant-mean", "2016-09-01", -0.20),
        ("weekly_monday", "2017-09-13", "constant-mean", "2017-09-11", -0.12),
        ("weekly_sunday", "2017-09-10", "ff3", "2017-09-10", 0),
    ],
)
def test_shapes_of_real_exports(reference, name, date, model, day_0, expected):
    folder = reference / "failing-files"
    factors = folder / "weekly_factors.csv" if model == "ff3" else None
    found = study(slcore.read_prices(folder / f"{name}.csv"), [("AAA", date)], model, None, factors=factors, **SHORT)
    assert found.by_event["day_0"][0] == pd.Timestamp(day_0)
    assert np.isclose(found.by_event["AR_day_0"][0], expected, atol=0.005)


@pytest.mark.parametrize(
    ("rule", "last_close"),
    [
        *((rule, "2016-07-29") for rule in ("MS", "ME", "BME", "W-SUN", "W-MON", "W-FRI")),  # the 31st is a Sunday
        *((rule, "2017-09-29") for rule in ("QS", "QE")),
    ],
)
def test_news_after_a_periods_last_close_falls_in_the_next(rule, last_close):
    days = pd.date_range(end="2019-12-31", periods=240, freq=rule)
    friday = pd.Timestamp(last_close)
    hours = {"A": 15, "B": 17, "C": 24 + 9, "D": 48 + 9, "E": 72 + 9}
    events = [(ticker, friday + pd.Timedelta(hours=hour)) for ticker, hour in hours.items()]
    found = study(levels(returns(days=days)), events, "constant-mean", close="16:00", before=0, after=0, gap=0)
    rows = days.get_indexer(found.by_event["day_0"])
    assert (rows - rows[0]).tolist() == [0, 1, 1, 1, 1]


def test_a_daily_index_shows_that_a_month_closed_before_a_holiday():
    days = pd.date_range(end="2022-12-31", periods=100, freq="ME")
    index = levels(returns(days=pd.bdate_range("2014", "2023").drop(pd.Timestamp("2021-05-31"))))["M"]
    events = [("A", "2021-05-28 15:00"), ("B", "2021-05-28 17:00")]
    found = study(levels(returns(days=days)), events, market=index, close="16:00", dated="last")
    assert found.by_event["day_0"].dt.month.tolist() == [5, 6]


def test_an_event_that_bears_a_rows_date_means_that_row_though_it_is_a_sunday():
    days = pd.date_range(end="2019-12-31", periods=100, freq="ME")
    found = study(levels(returns(days=days)), [("A", "2016-07-31"), ("B", "2016-09-30")])
    assert found.by_event["day_0"].dt.month.tolist() == [7, 9]
    found = study(levels(returns(days=days)), [("A", "2016-07-31"), ("B", "2016-07-13")])  # days, and not months
    assert found.by_event["day_0"].dt.month.tolist() == [8, 7]
    assert "Day 0 is the next month for 1 event on a weekend" in " ".join(found.notes)
