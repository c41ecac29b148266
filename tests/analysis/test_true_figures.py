"""Figures and sentences that are easy to get wrong, each with its right value."""

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.present.words import result_words
from slcore.questions import QUESTIONS
from slcore.questions.shifts.legs import legs
from tests.app.test_pages import press, start
from tests.panels import industry_returns, noise, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@pytest.fixture(scope="module")
def sample():
    return slcore.sample_prices()["2015":]


def test_the_markets_return_keeps_real_jumps(sample):
    assert slcore.analyze(sample, "volatility", c=1e9).regimes["return"].tolist() == pytest.approx([2.49], abs=0.01)


def test_direction_is_the_sign_at_the_change_point(sample):
    row = slcore.analyze(sample, count=4).stocks.set_index(["ticker", "date"]).loc["JPM", "2020-03-17"]
    assert (row["direction"], round(row["z"], 1)) == ("up", 8.4)
    assert row["move"] < 0


def told(moves):
    """The one event of a calm panel with these moves, in percent, from row 200."""
    returns = 0.3 * noise(400, 12)
    returns[200 : 200 + len(moves)] += np.array(moves)[:, None]
    prices = to_prices(returns)
    (event,) = slcore.analyze(prices, c=30, max_skew=None).events.to_dict("records")
    return event["summary"].partition(", ")[2].partition(", ")[2].replace(" on average", ""), prices.index[201:]


def test_an_event_that_turns_is_told_as_its_legs_with_the_larger_first():
    summary, days = told([-10, -10, -10, -10, 8, 8, 8])
    assert summary == f"fell 33% over four days, to {days[3]:%Y-%m-%d}. They then rose 27% over three days."
    summary, days = told([-8, -8, 12, 12, 12])
    assert summary.startswith(f"rose 43% over three days, to {days[4]:%Y-%m-%d}. They had fallen 15% over two days")


def test_a_jump_inside_a_longer_event_is_told_over_its_own_day():
    returns = 0.01 * noise(15, 3)
    returns[9] -= 1.4
    assert legs(returns) == [slice(9, 10)]


def test_a_burst_does_not_lead_a_larger_rebound(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet").loc["2007":]
    events = slcore.analyze(prices, events=12, ragged=True).events.set_index("date")
    crash = events.loc["2020-03-16"]
    held = (1 + prices[crash["stocks"]].pct_change().loc[crash["measured_from"] : "2020-03-23"]).prod() - 1
    assert crash["move"] == pytest.approx(held[held < 0].mean())
    assert crash["move"] < -0.3
    assert "to 2020-03-23. They then rose" in events.loc["2020-03-16", "summary"]
    for summary in events["summary"][events["summary"].str.contains("They")]:
        first, second = pd.Series([summary]).str.findall(r"(fell|rose|fallen|risen) ([\d.]+)%")[0]
        sizes = [abs(np.log1p(float(size) / 100 * (1 if verb[0] == "r" else -1))) for verb, size in (first, second)]
        assert sizes[0] > 0.95 * sizes[1], summary


def test_the_skewness_filter_is_owned_up_to_and_can_be_undone():
    assert "The dates come from the 13 stocks" in " ".join(each.value for each in start().main.caption)
    app = start(query="recipe=paper")
    assert "The skewness filter left out 8 of the 20 stocks." in " ".join(each.value for each in app.main.caption)
    assert "in 20 stocks" in press(app, "Put them back").main.title[0].value
    assert result_words.left_out_note(slcore.analyze(slcore.sample_prices(), count=1, max_skew=None)._result) == ""


@pytest.mark.parametrize(("end", "last"), [(2020, "2020-12-31"), ("2020", "2020-12-31"), ("2020-06", "2020-06-30")])
def test_a_year_or_a_month_is_taken_whole(sample, end, last):
    assert slcore.analyze(sample, c=1e9, end=end).regimes["end"].iloc[-1] == pd.Timestamp(last)


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_sorting_a_table_in_place_changes_nothing_else(sample):
    result, untouched = (slcore.analyze(sample, "group-shocks", events=5) for _ in range(2))
    result.events.sort_values("score", inplace=True, ignore_index=True)
    assert result._repr_html_() == untouched._repr_html_()
    assert result.plot(event=2).layout.title == untouched.plot(event=2).layout.title


@pytest.mark.parametrize(
    "argument",
    [
        {"progress": True},
        {"start": -3},
        {"end": 1.5},
        {"ragged": "no"},
        {"refine": "no"},
        {"seed": 0.5},
        {"order": "1"},
    ],
    ids=str,
)
def test_a_bad_argument_is_refused_by_name(sample, argument):
    with pytest.raises(slcore.SlcoreError, match=next(iter(argument))):
        slcore.analyze(sample, count=1, **argument)


def test_the_reports_arguments_are_understood_or_refused_by_name(sample, tmp_path):
    result = slcore.analyze(sample, "group-shocks", events=3)
    assert "1 of 3 events" in result.report(tmp_path / "r.html", events=1).read_text("utf-8")
    for title in (5, 0, np.ones(2), pd.NA):
        with pytest.raises(slcore.SlcoreError, match="title"):
            result.report(tmp_path / "r.html", title=title)
    with pytest.raises(slcore.SlcoreError, match="path is"):
        result.report(tmp_path / "missing" / "r.html", events=1)


@pytest.mark.parametrize("option", [{"refine": True}, {"order": 2}, {"seed": 1}, {"method": "hc"}], ids=str)
def test_an_option_that_a_question_does_not_use_is_named(sample, option):
    with pytest.warns(slcore.SlcoreWarning, match=f"{next(iter(option))}=.* was not used"):
        slcore.analyze(sample, "group-shocks", **option)


def test_diagnostics_give_no_advice_on_a_threshold_that_the_question_lacks(sample):
    verdicts = slcore.analyze(sample, "group-shocks").diagnostics.table["verdict"]
    assert verdicts.str.endswith("This question does not rest on it.").all()
    assert not verdicts.str.contains("threshold").any()


def test_padded_weekends_and_returns_are_named_as_such(sample):
    with pytest.warns(slcore.SlcoreWarning, match="weekends are padded"):
        padded = slcore.analyze(sample.resample("D").ffill(), "volatility", count=2)
    assert padded.table["date"].tolist() == slcore.analyze(sample, "volatility", count=2).table["date"].tolist()
    with pytest.raises(slcore.SlcoreError, match="look like returns"):
        slcore.analyze(sample.pct_change())


@pytest.mark.parametrize("recipe", [recipe for recipe in QUESTIONS if recipe != "peers"])  # it has its own test
def test_a_fault_is_marked_in_every_table_and_heads_no_list(recipe):
    returns = industry_returns(400, 4, 4)
    returns[100, 4:8] -= 12
    returns[150, 9] += 20
    returns[200, 2:] -= 90
    prices = to_prices(returns)
    prices.iloc[300, :2] /= 100
    result = slcore.analyze(prices, recipe, events=4, max_skew=None)
    on_the_day = result.events[(result.events["date"] == prices.index[300]) & result.events["move"].notna()]
    assert on_the_day["suspect"].str.contains("spike that reverts").all()
    assert result.events.query("rank == 1")["suspect"].tolist() == [""]
    spiked = result.stocks[(result.stocks["ticker"] == "S00") & (result.stocks["date"] == prices.index[300])]
    assert spiked["suspect"].str.contains("spike that reverts").all()
    assert result.regimes["suspect"].str.contains("S00, S01: spike that reverts").sum() == 1


def test_stocks_that_halve_for_a_day_are_no_leading_shock(reference):
    prices = pd.read_parquet(reference / "prices/sp500_2008_members.parquet").loc[:"2006"]
    for recipe in ("group-shocks", "company-news"):
        events = slcore.analyze(prices, recipe, events=60).events
        spikes = events["date"].between("2001-04-30", "2001-05-08") & (events["move"].abs() > 0.4)
        assert (events["suspect"][spikes] != "").all()
        assert (events["rank"][spikes] > (events["suspect"] == "").sum()).all()
    assert spikes.any()
