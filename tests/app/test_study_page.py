"""The Event study page, and its part of the report."""

import io
import re
from datetime import date

import pytest

import slcore
from slcore.analysis.date_study import StudyView, Supplied
from slcore.analysis.result import run
from slcore.analysis.settings import Settings
from slcore.api.analysis import Analysis
from slcore.data.dataset import Dataset, from_sample
from slcore.present.report import report
from tests.app.test_pages import sound, start, words
from tests.event_studies.made_up import DAYS, levels, returns

SAMPLE = "data=sample&recipe=market-adjusted&start=2015-01-02"


def view_of(dataset, supplied=None, **settings):
    return StudyView(run(dataset, Settings(**settings)), supplied or Supplied())


@pytest.mark.parametrize("recipe", ["returns", "market-adjusted", "group-shocks"])
def test_gainers_gained_over_the_days_named_and_those_days_are_not_tested(recipe):
    view = view_of(from_sample(), recipe=recipe, start=date(2007, 1, 3))
    prices, events = view.dataset.prices, [event for event in view.result.events if event.stocks]
    assert events
    for event in events:
        study, zero = view.study_of(event), prices.index.get_loc(event.date)
        held = prices.iloc[zero + study.picked.last] / prices.iloc[zero + study.picked.first - 1] - 1
        for row in study.windows.itertuples():
            days = prices.index[zero + row.first : zero + row.last + 1]
            if ((days >= event.start) & (days <= event.end)).any():
                assert row.picked and not row.stars and row.p_value != row.p_value
                assert (row.CAAR > 0) == (row.group in ("Gainers", "Outperformers"))
            if row.group in ("Gainers", "Losers"):
                own = study.by_event["ticker"][study.by_event["group"] == row.group]
                assert (held[own].mean() > 0) == (row.group == "Gainers")


def test_the_library_studies_a_result_as_the_page_does():
    prices = slcore.sample_prices().loc["2015":]
    view = view_of(Dataset("test", prices, ""), recipe="market-adjusted", study="detected")
    assert slcore.event_study(prices, Analysis(view.result)).windows.equals(view.study().windows)
    with pytest.raises(slcore.SlcoreError, match="pass the result"):
        slcore.event_study(prices, Analysis(view.result).events)


def test_an_index_with_a_gap_gives_way_and_excluded_stocks_are_listed():
    prices = levels(returns())
    dataset = Dataset("test", prices.drop(columns="M"), "", prices["M"].drop(DAYS[301]))
    rows = io.StringIO(f"A,{DAYS[300]}\nB,{DAYS[300]}")
    study = view_of(dataset, Supplied((rows,)), study="own", exclude=("B",)).study()
    assert "equal-weighted panel is the market" in " ".join(study.warnings)
    assert study.left_out["reason"].tolist() == ["excluded by you"]


def test_the_report_has_the_users_table_as_text():
    rows = io.StringIO("PFE,2020-11-09,<i>good\nMRK,2021-10-01,<i>good\nLLY,2016-11-23,bad\nLLY,2015-10-12,bad")
    view = view_of(from_sample(), Supplied((rows,)), study="own", start=date(2015, 1, 2))
    page = report(view.result, view.supplied)
    assert view.study().to_html() in page
    assert "&lt;i&gt;good − bad" in page
    assert "<i>good" not in page
    assert "make the report on the Event study page" in report(view.result)


def test_an_old_link_keeps_its_day_0_and_gets_no_verdict_on_the_picked_days():
    app = start("event-study", f"{SAMPLE}&event=2020-11-10")
    assert "2020-11-10" in app.title[0].value.replace("\\", "")
    assert re.search(
        r"Gainers\*\*: \+[\d.]+% abnormal return over days −\d to \S+ averaged over \d+ stocks\.", words(app)
    )


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("study=detected", "described and not tested"),
        ("study=additions", "no such ticker in the prices"),
        ("study=own", "Upload or paste"),
        ("model=ff5", "needs factors"),
        ("windows=0:99", "after to 99"),
        ("market=SPY", "no column SPY"),
        ("group=all&market=KO", "averaged over 19 stocks"),
    ],
)
def test_each_choice_answers_or_says_what_it_needs(query, said):
    assert said in words(start("event-study", f"{SAMPLE}&{query}"))


def test_pasted_rows_are_asked_about_and_compared():
    app = start("event-study", f"{SAMPLE}&study=own")
    rows = "PFE 09/11/2020 a\nMRK 01/10/2021 a\nLLY 12/10/2015 b\nKO 02/03/2020 b\nGE 05/06/2019 c"
    sound(app.text_area("paste box").set_value(rows).run())
    sound(app.radio("date order").set_value(True).run())
    sound(app.multiselect("compare").set_value(["a", "b"]).run())
    assert "**a − b**: a difference of" in words(app)
