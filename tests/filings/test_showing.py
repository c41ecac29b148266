"""What is said of filings beside real prices, against the SEC's own lists."""

import pickle
from itertools import pairwise
from unittest import mock

import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.data import saved_list
from slcore.data.download import download
from slcore.data.saved_list import Entry
from slcore.monitoring.delivery.selection import Refresh
from slcore.panel.filings import filed_before, with_filings
from slcore.panel.sources import from_frame
from slcore.present.words import result_words
from tests.app.test_pages import press, sound, start, visit, words
from tests.browser.harness import real_prices
from tests.sec_stand_in import CONTACT, real_pages, sec
from tests.yahoo_stand_in import StandIn

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@pytest.fixture(scope="module")
def filings(reference):
    return slcore.read_filings(reference / "edgar/submissions.zip")


@pytest.fixture(scope="module")
def prices(reference, filings):
    everyone = real_prices(reference)
    return everyone[everyone.columns.intersection([*filings["ticker"], "AMD", "MU", "QCOM", "^GSPC"])]


def test_intels_fall_came_after_its_earnings_release(prices, filings, tmp_path):
    story = slcore.stock(prices, "Intel", "2022", filings=filings)
    day = story.days.iloc[0]
    assert (f"{day['date']:%F}", day["filing"]) == ("2024-08-02", "Earnings release")
    page = story.report(tmp_path / "intel.html").read_text("utf-8")
    assert "after its earnings release, filed on 2024-08-01 at 16:08 in New York" in page
    assert f'<a href="{day["filing_url"]}">' in page
    assert "2024-08-02 −26% after its earnings release" in str(story.plot().layout.annotations)
    assert pickle.loads(pickle.dumps(story)).days.equals(story.days)
    assert set(slcore.stock(prices, "Intel", "2022").days["filing"]) == {""}


@pytest.mark.parametrize("ticker", ["INTC", "AAPL", "WMT"])
def test_each_session_has_a_filing_if_and_only_if_one_came_since_the_close_before(prices, filings, ticker):
    panel = with_filings(from_frame(prices), filings)
    accepted = filings["accepted"][filings["ticker"] == ticker].dt.tz_localize(None)
    closes = prices["2022":"2023"].index + pd.Timedelta(hours=16)
    for eve, close in pairwise(closes):
        found = filed_before(panel, ticker, close.normalize(), close.normalize())
        assert found.covers and bool(found.topic) == accepted.between(eve, close, "left").any(), close


def test_an_early_close_counts(prices, filings):
    late = filings[filings["ticker"] == "KO"].tail(1).assign(accepted=pd.Timestamp("2023-11-24 14:00"))
    panel = with_filings(from_frame(prices), late)
    assert [bool(filed_before(panel, "KO", day, day).topic) for day in prices["2023-11-24":].index[:2]] == [False, True]


@pytest.mark.parametrize(
    ("ticker", "day", "covers"),
    [
        ("DIS", "2018-11-01", False),
        ("DIS", "2019-06-03", True),
        ("GOOGL", "2014-06-02", False),
        ("XOM", "2020-06-01", False),
        ("MRK", "2008-06-02", False),
        ("AMD", "2020-06-01", False),
    ],
)
def test_no_filing_is_said_only_where_the_list_covers_the_company(prices, filings, ticker, day, covers):
    assert filed_before(with_filings(from_frame(prices), filings), ticker, *[pd.Timestamp(day)] * 2).covers == covers


def test_a_list_that_was_filtered_claims_no_silence(prices, filings):
    whole = slcore.stock(prices, "INTC", filings=filings).days["filing"]
    part = slcore.stock(prices, "INTC", filings=filings[filings["topic"] == "earnings"]).days["filing"]
    assert "No filing" in set(whole) and set(part) == {"", "Earnings release"}


@pytest.mark.parametrize("recipe", ["company-news", "group-shocks"])
def test_filings_describe_events_and_change_none(prices, filings, recipe):
    plain, told = (slcore.analyze(prices, recipe, events=10, filings=each) for each in (None, filings))
    columns = plain.events.columns.drop(["filing", "filing_url"])
    pd.testing.assert_frame_equal(plain.events[columns], told.events[columns])
    event = next(each for each in told._result.events if "Earnings" in told.events["filing"][each.number - 1])
    assert "earnings release" in result_words.details(told._result, event)


def test_the_monitor_a_review_and_a_portfolio_name_the_filing(prices, filings):
    moves = slcore.monitor(prices[:"2024-08-02"], "2024-08-02", watchlist=["INTC"], filings=filings).moves
    assert "after its earnings release" in moves["summary"].iloc[-1]
    assert slcore.review(prices, "2024-W31", filings=filings).moves["filing"][0] == "Earnings release"
    events = slcore.portfolio(prices["2021":], ["INTC", "KO"], filings=filings).events
    assert events["summary"].str.contains("For INTC, that came after its earnings release").any()


def test_earnings_have_their_move_on_day_0_and_count_once(prices, filings):
    study = slcore.event_study(prices, filings[filings["topic"] == "earnings"])
    sizes = study.abnormal_returns.abs().mean()
    assert sizes[0] > 2 * max(sizes[-1], sizes[1])
    events = study.by_event
    assert ("INTC", pd.Timestamp("2024-08-02")) in set(zip(events["ticker"], events["day_0"], strict=True))
    assert events["ticker"].isin(["GOOG", "GOOGL"]).groupby(events["day_0"]).sum().max() == 1
    assert events.sort_values("date").groupby("ticker")["date"].diff().min() > pd.Timedelta(days=4)


@pytest.fixture
def downloaded(prices, reference):
    stocks = prices["2021":].drop(columns=["^GSPC", "GOOG"])
    with StandIn(stocks) as yahoo:
        yahoo.volume = pd.read_parquet(reference / "prices/sp500_volume.parquet").reindex(stocks.index).fillna(0)
        download(list(stocks), label="Some")
    return stocks


def test_from_the_offer_to_a_filter_and_an_earnings_study(downloaded, reference):
    app = start("stock", "story=INTC")
    assert [link for link in app.get("page_link") if "announced" in link.proto.label]
    with sec(real_pages(reference)):
        visit(app, "data").text_input("contact").set_value(CONTACT)
        assert "Fetched the filings of 17 tickers" in words(press(app, "Fetch the filings"))
    assert "after its earnings release" in words(visit(app, "stock"))
    for filed, holds in (
        ("yes", lambda cells: ~cells.isin(["", "No filing"])),
        ("no", lambda cells: cells == "No filing"),
    ):
        table = start("explore", f"recipe=company-news&events=60&filed={filed}").dataframe[-1].value
        assert len(table) and holds(table["filing"]).all()
    app = start("event-study", "study=filings&measures=volume&after=60&sort_by=0:1")
    assert "Good news − Bad news" in words(app) and "times normal" in words(app)
    sound(app.selectbox("topic").set_value("officers").run())
    assert "within two days of earnings" in words(sound(app.toggle("without_earnings").set_value(True).run()))
    monitor = start("monitor", "watchlist=INTC&as_of=2024-08-02&filed=yes")
    assert "INTC fell 26%" in words(monitor) and monitor.get("link_button")


def test_a_refresh_updates_the_watched_filings_and_a_failure_holds_nothing_back(downloaded, reference, capsys):
    saved_list.save([Entry("INTC")])
    command = ["monitor", "--saved", "--refresh", "--as-of", "2024-08-02", "--since", "2024-08-02"]
    with sec(real_pages(reference)) as served:
        slcore.download_filings(["KO"], CONTACT)
        with mock.patch("slcore.cli.monitor._refresh", return_value=Refresh()):  # that of the prices
            served.faults["company_tickers.json"] = 403
            assert main(command) == 0
            printed = capsys.readouterr()
            assert "INTC fell 26%" in printed.out and "refused" in printed.err and "8-K" not in printed.out
            served.faults.clear()
            assert main(command) == 0
    assert "https://www.sec.gov/Archives/edgar/data/50863/" in capsys.readouterr().out
    assert main(["event-study", "--filings", "earnings", "--model", "constant-mean"]) == 0
