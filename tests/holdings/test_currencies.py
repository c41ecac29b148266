"""A portfolio in one currency, worked out again from simulated prices and rates."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.data import saved_list, store
from slcore.data.saved_list import Entry
from slcore.phrases import percent
from tests.yahoo_stand_in import StandIn

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
DAYS = slcore.sample_prices().index[-300:]
STARTS = {"AAPL": 130, "SAP.DE": 90, "GSK.L": 1400, "^GSPC": 3800, "EURUSD=X": 1.1, "GBPUSD=X": 1.3}
WALKS = np.exp(0.01 * np.random.default_rng(0).standard_normal((300, 6)).cumsum(axis=0))
ALL = pd.DataFrame(WALKS, DAYS, list(STARTS)) * pd.Series(STARTS)
PRICES = ALL.iloc[:, :4]
PER_EURO = pd.DataFrame({"USD": 1 / ALL["EURUSD=X"], "GBP": ALL["GBPUSD=X"] / ALL["EURUSD=X"]})
IN_EUROS = pd.DataFrame(
    {"AAPL": ALL["AAPL"] * PER_EURO["USD"], "SAP.DE": ALL["SAP.DE"], "GSK.L": ALL["GSK.L"] / 100 * PER_EURO["GBP"]}
)
WEIGHTS = pd.Series({"AAPL": 0.5, "SAP.DE": 0.3, "GSK.L": 0.2})
QUANTITIES = pd.DataFrame({"ticker": WEIGHTS.index, "quantity": [10, 20, 300]})


def downloaded():
    with StandIn(ALL) as yahoo:
        yahoo.currencies = {"SAP.DE": "EUR", "GSK.L": "GBp"}
        slcore.download(list(WEIGHTS.index))
    return slcore.load_prices(index=True)


@pytest.mark.parametrize(
    ("prices", "rates"),
    [
        (PRICES, PER_EURO),
        (PRICES, ALL.iloc[:, 4:]),
        (PRICES, ALL.iloc[:, 4:].set_axis(["EUR", "GBP"], axis=1)),
        (PRICES, (1 / ALL.iloc[:, 4:]).set_axis(["EUR=X", "USDGBP"], axis=1)),
        (ALL, None),
    ],
)
def test_returns_and_the_market_are_in_the_chosen_currency(prices, rates):
    book = slcore.portfolio(prices, WEIGHTS, currency="EUR", rates=rates)
    returns = IN_EUROS.pct_change().iloc[1:] @ WEIGHTS
    market = ALL["^GSPC"] * PER_EURO["USD"]
    np.testing.assert_allclose(book.returns, returns, atol=1e-12)
    np.testing.assert_allclose(book.days["market_return"], market.pct_change()[book.days["date"]], atol=1e-12)
    assert f"{percent((1 + returns).prod() - 1)} in EUR, while" in book.summary


def test_a_download_has_its_currencies_and_rates():
    book = slcore.portfolio(downloaded(), QUANTITIES, currency="EUR")
    worth = IN_EUROS.iloc[-1] * [10, 20, 300]
    assert book.weights.to_dict() == pytest.approx((worth / worth.sum()).to_dict())
    np.testing.assert_allclose(book.returns, IN_EUROS.pct_change().iloc[1:] @ (worth / worth.sum()), atol=1e-9)
    assert slcore.portfolio(slcore.load_prices(), ["SAP.DE"]).currency == "EUR"
    assert list(slcore.load_prices()) == list(WEIGHTS.index)


def test_an_old_cache_opens_and_the_next_download_adds_the_currencies():
    downloaded()
    with store.locked():
        store.write_history("GSK.L", replace(store.read_history("GSK.L"), currency=""))
    with pytest.raises(slcore.SlcoreError, match="pence"):
        slcore.portfolio(slcore.load_prices(), QUANTITIES)
    assert slcore.portfolio(downloaded(), QUANTITIES).currency


def test_the_saved_currency_serves_the_saved_list(capsys):
    downloaded()
    saved_list.save(Entry(ticker, weight) for ticker, weight in WEIGHTS.items())
    saved_list.choose_currency("GBP")
    assert main(["portfolio", "--saved", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["currency"] == "GBP"


def test_pence_are_a_hundredth_of_a_pound(reference):
    prices = slcore.read_prices(reference / "faults/pence-prices.csv")
    quantities = slcore.read_holdings(reference / "faults/pence-quantities.csv")
    with pytest.raises(slcore.SlcoreError, match="pence"):
        slcore.portfolio(prices, quantities)
    with StandIn(prices.assign(**{"GBPUSD=X": 1.2})) as yahoo:
        yahoo.currencies = {"AAA.L": "GBp", "BBB.L": "GBP"}
        download = slcore.download(["AAA.L", "BBB.L"])
    for own, holdings in ((download, quantities), (prices, quantities.assign(quote_currency=["GBX", "GBP"]))):
        assert slcore.portfolio(own, holdings).weights.to_dict() == pytest.approx(
            {"AAA.L": 0.2, "BBB.L": 0.8}, abs=0.005
        )


def test_without_rates_the_sentence_says_so():
    assert "in local currencies (USD, EUR and GBP)" in slcore.portfolio(PRICES, WEIGHTS).summary
    assert "in USD without its dividends" in slcore.portfolio(PRICES, ["SAP.DE"]).summary


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"currency": "EUR"}, "no exchange rates from USD, GBP to EUR"),
        ({"currency": "EUR", "rates": PER_EURO[["USD"]]}, "no exchange rates from GBP to EUR"),
        ({"currency": "EUR", "rates": PER_EURO.tail(100)}, f"lack {DAYS[0]:%Y-%m-%d} to {DAYS[199]:%Y-%m-%d}"),
        ({"currency": "JPY", "rates": PER_EURO.assign(EUR=1.0, JPY=150.0)}, "reciprocals"),
        ({"currency": "euros"}, "three letters"),
        ({"rates": PER_EURO.add_suffix(" rate")}, "Name each by its currency"),
    ],
)
def test_rates_that_do_not_serve_are_refused(keywords, cause):
    with pytest.raises(slcore.SlcoreError, match=cause):
        slcore.portfolio(PRICES, WEIGHTS, **keywords)


def test_the_monitors_cost_is_in_the_currency():
    others = slcore.sample_prices().drop(columns="AAPL").loc[DAYS]
    watch = slcore.monitor(PRICES.join(others), watchlist=WEIGHTS, currency="EUR", rates=PER_EURO)._watch
    assert watch.cost(DAYS[-1], DAYS[-1]) == pytest.approx(IN_EUROS.pct_change().iloc[-1] @ WEIGHTS)
