"""A holding gets the prices of its own company, or none."""

import pandas as pd
import pytest

import slcore
from slcore.holdings.table import from_entries
from slcore.holdings.weights import to_entries
from slcore.monitoring.weighted import watched_in
from slcore.panel.lookup import find_stocks
from slcore.panel.sources import from_frame
from tests.readers.helpers import upload

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
TICKERS = "AAPL MSFT MRK DTE ROP KO BBY AMD ACN PRU GE IBM META GOOG GOOGL PG JNJ T MMM BRK-B"
DAYS = pd.bdate_range("2024-01-02", periods=5)
PRICES = pd.DataFrame(100.0, DAYS, TICKERS.split())


@pytest.mark.parametrize(
    ("file", "weights", "fetched"),
    [
        ("ibkr-foreign.csv", {"AAPL": 1}, ("MRK.DE", "BBY.L", "AMD.AX")),
        ("world-fund.csv", {"AAPL": 40 / 75, "MRK": 30 / 75, "DTE": 5 / 75}, ("DTE.DE", "MRK.DE")),
        ("foreign-ticker.csv", {"AAPL": 0.625, "MSFT": 0.375}, ("ROP.SW",)),
        ("long-short-cash.csv", {"AAPL": 0.6, "MSFT": -0.4}, ()),
        ("etrade-lots.csv", {"AAPL": 0.6, "KO": 0.2}, ()),
        ("form-13f.csv", {"AAPL": 0.75, "KO": 0.25}, ()),
        ("account-in-description.csv", {"AAPL": 0.75, "KO": 0.25}, ()),
        ("wealthsimple.csv", {"KO": 1}, ("AAA.TO",)),
    ],
)
def test_a_file_and_the_list_saved_from_it_hold_only_their_own_companies(reference, file, weights, fetched):
    holdings = slcore.read_holdings(reference / "faults" / file)
    saved = from_entries(to_entries(holdings, from_frame(PRICES[["AAPL", "KO", "JNJ"]])))
    for own in (holdings, saved):
        book = slcore.portfolio(PRICES, own)
        assert book.weights.to_dict() == pytest.approx(weights)
        assert book._book.weighed.unpriced == fetched
        assert set(find_stocks(watched_in(own, from_frame(PRICES)), from_frame(PRICES)).tickers) == set(weights)


def test_what_is_left_out_is_named_and_measured(reference):
    foreign = slcore.portfolio(PRICES, slcore.read_holdings(reference / "faults/ibkr-foreign.csv"))
    assert "covers 8.5% of the holdings, and leaves out MERCK KGAA (63%), BALFOUR" in foreign.summary
    plan = slcore.portfolio(PRICES, slcore.read_holdings(reference / "faults/account-in-description.csv"))
    assert "covers 40% of the holdings, and leaves out Unnamed (60%)" in plan.summary


def test_a_company_is_found_on_its_own_exchange(reference):
    prices = PRICES.assign(**{"MRK.DE": 5.0, "DTE.DE": 7.0})
    book = slcore.portfolio(prices, slcore.read_holdings(reference / "faults/world-fund.csv"))
    assert book.weights.to_dict() == pytest.approx(
        {"AAPL": 0.4, "MRK": 0.3, "DTE.DE": 0.15, "MRK.DE": 0.1, "DTE": 0.05}
    )


@pytest.mark.parametrize(
    ("columns", "row", "is_held"),
    [
        ("Description", "ROP,Roche Holding AG", False),
        ("Description", "T,TELUS CORP", False),
        ("Description,Country", "PRU,PRUDENTIAL PLC,GB", False),
        ("Description,Exchange", "MRK,MERCK,Xetra", False),
        ("Exchange", "T,TSX", False),
        ("Currency", "MRK,EUR", False),
        ("Description,ISIN", "ACN,ACCENTURE PLC-CL A,IE00B4BNMY34", True),
        ("ISIN,Exchange", "ACN,IE00B4BNMY34,NYSE", True),
        ("ISIN,Exchange", "AAPL,US0378331005,Xetra", True),
        ("Description", "GE,GENERAL ELECTRIC CO", True),
        ("Description", "IBM,INTL BUSINESS MACHINES CORP", True),
        ("Description", "META,FACEBOOK INC-A", True),
        ("Description", "MMM,3M CO", True),
        ("Description", "T,AT&T INC", True),
        ("Description", "KO,Soft drinks", True),
    ],
)
def test_prices_are_taken_unless_the_file_contradicts_them(columns, row, is_held):
    holdings = slcore.read_holdings(upload(f"Symbol,{columns},Qty\n{row},1\nJNJ{',' * row.count(',')},1", "own.csv"))
    assert len(slcore.portfolio(PRICES, holdings).weights) == 1 + is_held


def test_namesakes_in_prices_of_an_unknown_market_are_both_left_out():
    holdings = pd.DataFrame({"ticker": ["QQA", "QQA", "QQB"], "country": ["DE", "FR", "DE"], "value": [1, 1, 1]})
    assert list(slcore.portfolio(pd.DataFrame(1.0, DAYS, ["QQA", "QQB"]), holdings).weights.index) == ["QQB"]


def test_what_people_call_a_company_is_found():
    typed = {
        "Google": "GOOGL",
        "Facebook": "META",
        "P&G": "PG",
        "Apple (AAPL)": "AAPL",
        "KO (Coca-Cola)": "KO",
        "APPLE INC. - COMMON ST": "AAPL",
        "MICROSOFT CORP COM USD0.00000625": "MSFT",
        "BERKSHIRE HATHAW": "BRK-B",
        "ALPHABET INC CL C": "GOOG",
    }
    found = find_stocks([*typed, "APPL", "Microsfot", "Roche (ROP)", "ZZZZ"], from_frame(PRICES))
    assert found.taken == typed
    assert found.suggested == {"APPL": "AAPL", "Microsfot": "MSFT"}
    assert list(found.ambiguous) == ["Roche (ROP)"]
