"""A typed stock is found, asked about or reported, and never guessed."""

import pandas as pd
import pytest

import slcore
from slcore.analysis.filters import searched_stocks
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.panel.lookup import StockFinder, find_stock, find_stocks
from slcore.panel.sources import from_frame
from slcore.settings import Settings

AMERICAN = "A AAPL BA BAC BBY BF-B BRK-B C DIS F GD GM GOOG GOOGL HPQ JPM KEY KEYS KO META NVDA T TFC TT XOM"


def prices_of(labels):
    return from_frame(pd.DataFrame(1.0, pd.bdate_range("2024-01-01", periods=3), labels))


@pytest.fixture(scope="module")
def american():
    return prices_of(AMERICAN.split())


@pytest.mark.parametrize(
    ("ticker", "spellings"),
    [
        ("BRK-B", ["BRKB", "BRK B", "brk.b", "BRK/B", "NYSE:BRK.B", "brk-b.us", "Berkshire", "BRK/B US Equity"]),
        ("AAPL", ["NASDAQ:AAPL", "AAPL.US", "$AAPL", "AAPL.O", "AAPL.", "ＡＡＰＬ", "Apple", "apple inc"]),
        ("META", ["FB", "NASDAQ:FB", "Meta Platforms"]),
        ("NVDA", ["Nvidia", "NVIDIA CORP"]),
        ("T", ["t", "NYSE:T", "AT&T"]),
        ("KEY", ["key", "KeyCorp"]),
        ("GOOGL", ["Alphabet Class A"]),
        ("JPM", ["JP Morgan"]),
        ("DIS", ["Disney"]),
        ("XOM", ["Exxon", "Exxon Mobil"]),
    ],
)
def test_each_spelling_finds_its_stock_and_says_so(american, ticker, spellings):
    found = find_stocks([ticker, *spellings], american)
    assert found.taken == dict.fromkeys([ticker, *spellings], ticker)
    assert (found.tickers, found.problems) == ([ticker], [])
    assert [note.partition(" as ")[0] for note in found.notes] == [f"Took {text}" for text in spellings]


@pytest.mark.parametrize(
    ("text", "candidates"),
    [
        ("Alphabet", ["GOOG", "GOOGL"]),
        ("General", ["GD", "GM"]),
        ("Best", ["BBY"]),
        ("bank", ["BAC"]),
        ("BRK", ["BRK-B"]),
        ("FORD", ["F"]),  # Forward Industries had this ticker
        ("HP", ["HPQ"]),  # Helmerich & Payne has this one
    ],
)
def test_a_doubtful_text_is_asked_about(american, text, candidates):
    found = find_stocks([text], american)
    assert (found.tickers, found.ambiguous) == ([], {text: candidates})
    with pytest.raises(SlcoreError, match=f"could mean {candidates[0]}"):
        find_stock(text, american)


@pytest.mark.parametrize("text", ["IR", "BBT", "BA.L", "LSE:BA", "BRK A", "Class C", "the", "Inc", "Apple Hospitality"])
def test_another_company_or_a_mere_word_is_unknown(american, text):
    found = find_stocks([text], american)
    assert (found.tickers, found.unknown) == ([], [text])
    assert text in found.problems[0]


@pytest.mark.parametrize("together", [False, True])
def test_a_ticker_is_found_in_the_name_of_a_vendors_file(together):
    labels = {
        "KO": "Download Data - STOCK_US_XNYS_KO",
        "XRAY": "Download Data - STOCK_US_XNAS_XRAY (1)",
        "MSFT": "MSFT-Price History_20230121_0900",
        "BRK-B": "Historical Prices BRK-B 2023-01-21",
    }
    for ticker, label in labels.items():
        finder = StockFinder(labels.values() if together else [label])
        assert finder.find([ticker, "STOCK"]).taken == {ticker: label}


def test_an_exact_ticker_wins_and_exchanges_are_kept_apart():
    prices = prices_of(["FB", "META", "INFY.NS", "INFY.BO", "TCS.NS", "BA", "BA.L", "BRKB", "BRK-B"])
    found = find_stocks(["FB", "BA", "LON:BA", "BRKB", "INFY", "NSE:INFY", "NYSE:TCS"], prices)
    assert found.taken == {"FB": "FB", "BA": "BA", "LON:BA": "BA.L", "BRKB": "BRKB", "NSE:INFY": "INFY.NS"}
    assert (found.ambiguous, found.unknown) == ({"INFY": ["INFY.NS", "INFY.BO"]}, ["NYSE:TCS"])


def test_renames_are_followed_both_ways_but_only_in_america():
    assert find_stock("META", prices_of(["FB", "AAPL"])) == "FB"
    assert find_stocks(["FB"], prices_of(["META.L", "BP.L"])).unknown == ["FB"]


@pytest.mark.parametrize(
    ("text", "stocks"),
    [
        ("FB BRK B BFB KO", ["FB", "BRK B", "BFB", "KO"]),
        ("KO A C", ["KO", "A", "C"]),
        ("BRK A,ko;\nzzzz t", ["BRK A", "ko", "zzzz", "t"]),
        ("Nvidia Bank of America T", ["Nvidia", "Bank of America", "T"]),
        ("Apple, Inc., KO", ["Apple, Inc.", "KO"]),
        ("Apple Hospitality", ["Apple Hospitality"]),
    ],
)
def test_a_pasted_list_is_split_into_stocks(american, text, stocks):
    assert StockFinder.of(american).split(text) == stocks


@pytest.mark.parametrize(
    ("source", "typed", "labels"),
    [
        ("stooq_bulk", ["AAPL", "KO"], ["AAPL.US", "KO.US"]),
        ("stooq_daily", ["AAPL", "KO"], ["aapl_us_d", "ko_us_d"]),
        ("eodhd", ["Apple", "NYSE:KO"], ["AAPL.US", "KO.US"]),
        ("tradingview_bars", ["NASDAQ:AAPL", "KO"], ["BATS_AAPL, 1D", "BATS_KO, 1D"]),
        ("prices_ns_suffix.csv", ["INFY", "TCS"], ["INFY.NS", "TCS.NS"]),
    ],
)
@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
def test_vendors_labels_are_found_for_a_watchlist_and_for_events(reference, source, typed, labels):
    prices = slcore.read_prices(reference / "failing-files" / source)
    assert find_stocks(typed, from_frame(prices)).tickers == labels
    events = pd.DataFrame({"ticker": typed, "date": prices.index[[-20, -10]]})
    study = slcore.event_study(prices, events, estimation=60, gap=2, before=2, after=2)
    assert list(study.by_event["ticker"]) == labels


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
def test_a_list_of_events_may_name_companies_and_is_told_what_was_ambiguous():
    prices = slcore.sample_prices().loc["2018":"2019"]
    events = pd.DataFrame({"company": ["Apple", "Pfizer", "Best"], "date": ["2019-05-01", "2019-06-03", "2019-07-01"]})
    with pytest.warns(SlcoreWarning, match="Best could mean BBY"):
        study = slcore.event_study(prices, events)
    assert list(study.by_event["ticker"]) == ["AAPL", "PFE"]
    assert any("Apple as AAPL, Pfizer as PFE" in note for note in study.notes)


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
def test_exclude_plot_and_search_take_names_but_the_market_does_not():
    prices = slcore.sample_prices().loc["2018":"2019"]
    with pytest.warns(SlcoreWarning, match="Took Pfizer as PFE"):
        result = slcore.analyze(prices, "group-shocks", events=2, exclude="Pfizer")
    assert set(prices.columns) - set(result.tickers) == {"PFE"}
    with pytest.warns(SlcoreWarning, match="Took Apple as AAPL"):
        assert result.plot(ticker="Apple") == result.plot(ticker="AAPL")
    view = Settings().changed(search="NASDAQ:AAPL ko, Coca Cola, micro").view
    assert searched_stocks(result._result.shown(view)) == ["AAPL", "KO", "AMD", "MSFT"]
    with pytest.raises(SlcoreError, match="Cannot exclude 'Best'"):
        slcore.analyze(prices, exclude="Best")
    with pytest.raises(SlcoreError, match="'Apple' is none of them"):
        slcore.analyze(prices, "beta", market="Apple")
