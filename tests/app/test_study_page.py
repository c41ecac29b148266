"""The Event study page, and its part of the report."""

import io
import re
from datetime import date

import pytest

from slcore.analysis.study import Supplied, chosen_study, study_of_event
from slcore.analysis.study_choice import StudyChoice
from slcore.api.studies import EventStudy
from slcore.event_studies.panel import return_panel
from slcore.panel.sources import from_sample
from slcore.settings import Settings, StudySettings
from tests.app.test_pages import sound, start, words
from tests.results import report_page, shown_result, shown_under

SAMPLE = "data=sample&recipe=market-adjusted&start=2015-01-02"


def panel_of(result):
    return return_panel(result.panel)


@pytest.mark.parametrize("recipe", ["returns", "market-adjusted", "group-shocks"])
def test_gainers_gained_over_the_days_named_and_those_days_are_not_tested(recipe):
    result = shown_result(from_sample(), recipe=recipe, start=date(2007, 1, 3))
    prices, events = result.panel.prices, [event for event in result.events if event.stocks]
    assert events
    for event in events:
        study, zero = (
            study_of_event(StudyChoice.of(result, StudySettings()), event, None, panel_of(result)),
            prices.index.get_loc(event.day),
        )
        held = prices.iloc[zero + study.picked.last] / prices.iloc[zero + study.picked.first - 1] - 1
        for row in study.windows.itertuples():
            days = prices.index[zero + row.first : zero + row.last + 1]
            if ((days >= event.start) & (days <= event.end)).any():
                assert row.picked and not row.stars and row.p_value != row.p_value
                assert (row.CAAR > 0) == (row.group in ("Gainers", "Outperformers"))
            if row.group in ("Gainers", "Losers"):
                own = study.by_event["ticker"][study.by_event["group"] == row.group]
                assert (held[own].mean() > 0) == (row.group == "Gainers")


def test_the_report_has_the_users_table_as_text():
    rows = io.StringIO("PFE,2020-11-09,<i>good\nMRK,2021-10-01,<i>good\nLLY,2016-11-23,bad\nLLY,2015-10-12,bad")
    settings = Settings.of(study="own", start=date(2015, 1, 2))
    result = shown_under(from_sample(), settings)
    supplied = Supplied((rows,))
    page = report_page(result, settings, supplied)
    study = chosen_study(StudyChoice.of(result, settings.study), supplied, panel_of(result))
    assert EventStudy.of(study).to_html() in page
    assert "&lt;i&gt;good − bad" in page
    assert "<i>good" not in page
    assert "make the report on the Event study page" in report_page(result, settings)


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
        ("windows=0:99", "“Rows after” to 99"),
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
