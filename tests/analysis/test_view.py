"""What a chart shows of a result: its dates, its layers and the user's labels."""

import re
from datetime import date

import pytest

import slcore
from slcore.present.figures import overview
from slcore.settings import Settings
from tests.results import report_page

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
DECADE = {"zoom_start": date(2000, 1, 1), "zoom_end": date(2009, 12, 31)}


@pytest.fixture(scope="module")
def news():
    return slcore.analyze(slcore.sample_prices(), "company-news", events=40)


def viewed(analysis, **settings):
    result = analysis._result
    return result.shown().with_view(**settings)


def first_page(result):
    """The report's heading, the dates in its first table, and the range of its chart."""
    page = report_page(result, Settings())
    summary = page[page.index('<div id="summary">') : page.index('class="chapter"')]
    days = re.findall(r"<td[^>]*>(\d{4}-\d\d-\d\d)", summary)
    drawn = re.search(r'"range": \["([\d-]+)", "([\d-]+)"\]', summary).groups()
    return re.search("<h1>(.*)</h1>", summary)[1], days, drawn


def test_a_zoomed_report_counts_and_lists_the_events_on_its_chart(news):
    shown = news.events[news.events["date"].between("2000-01-01", "2009-12-31")]
    heading, days, drawn = first_page(viewed(news, **DECADE))
    assert heading == f"12 of {len(shown)} events in 20 stocks, 2000-01-03 to 2009-12-31"
    assert drawn == ("2000-01-03", "2009-12-31")
    assert days == sorted(shown.nsmallest(12, "rank")["date"].dt.strftime("%Y-%m-%d"))


def test_a_report_zooms_out_to_show_an_event_that_the_user_chose(news):
    outside = f"{news.events['date'].max():%Y-%m-%d}"
    assert first_page(viewed(news, report_events=(outside,), **DECADE)) == (
        "1 of 40 events in 20 stocks, Jan 1990 to Dec 2022",
        [outside],
        ("1990-01-02", "2022-12-28"),
    )


def test_the_reports_move_says_that_it_is_against_the_market(news):
    assert ">Move against the market</th>" in report_page(news._result.shown(), Settings())


def test_a_figure_draws_every_label_of_the_users_whole(news):
    days = news.events["date"].drop_duplicates().iloc[10:17].dt.strftime("%Y-%m-%d")
    texts = [f"Label {number} " + "tells a long story " * (1 + 9 * (number == 3)) + "end" for number in range(7)]
    figure = overview.titled(viewed(news, labels=tuple(zip(days, texts, strict=True))))
    drawn = [" ".join(flag.text.replace("<br>", " ").split()) for flag in figure.layout.annotations]
    assert {f"{day} {text}" for day, text in zip(days, texts, strict=True)} <= set(drawn)


def test_only_a_question_about_a_few_stocks_has_the_map_unasked(news):
    def axes(result):
        return {name for name in overview.background(result).to_dict()["layout"] if name.startswith("yaxis")}

    market = slcore.analyze(slcore.sample_prices(), events=5)
    assert axes(viewed(market)) == {"yaxis"}
    assert axes(viewed(market, layers=("map", "sectors"))) == {"yaxis", "yaxis2", "yaxis7"}
    assert axes(viewed(news)) == {"yaxis", "yaxis2"}
