"""What the monitor tells a holder, on the real panel."""

import pandas as pd
import pytest

import slcore
from slcore.holdings.table import as_holdings
from slcore.monitoring.scan import scan
from slcore.monitoring.weighted import watch_holdings
from slcore.panel.sources import from_frame
from slcore.present.documents.briefing import briefing
from slcore.present.documents.model import Caution
from slcore.present.tables.monitor_tables import alerts_table, movers, other_alerts_table
from slcore.present.words import news

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


@pytest.fixture(scope="module")
def prices(reference):
    real = slcore.read_prices(reference / "prices/sp500_adjclose.parquet").loc["2021":"2024-08-02"]
    return real[list(dict.fromkeys(["INTC", "KO", "T", "AAPL", *real.columns[:80]]))]


@pytest.fixture(scope="module")
def scanned(prices):
    return scan(from_frame(prices), 12, exclude=["AAPL"])


def watched(scanned, holdings):
    return watch_holdings(scanned, as_holdings(holdings), None, 0.1)


@pytest.mark.parametrize("cash", [0, 70_000])
def test_quantities_are_weighed_before_the_move_with_the_cash(prices, scanned, cash):
    rows = {"ticker": ["INTC", "KO", "USD"], "quantity": [1000, 500, None], "value": [None, None, cash]}
    watch = watched(scanned, pd.DataFrame(rows | {"kind": ["stock", "stock", "cash"]}))
    before, after = prices[["INTC", "KO"]].tail(2) @ [1000, 500] + cash
    assert watch.cost(watch.days[-1], watch.days[-1]) == pytest.approx(after / before - 1)
    assert f"Your portfolio fell {'5.1%' if cash else '11%'}" in news.market_day(watch)


def test_a_portfolio_that_is_not_all_priced_is_not_spoken_for(scanned):
    told = news.market_day(watched(scanned, {"INTC": 0.4, "ZZZZ": 0.6}))
    assert "The 40% of your portfolio that has prices fell 26%" in told


def test_one_unchanged_close_on_a_busy_day_is_no_halt(prices, scanned):
    assert prices.loc["2022-05-04":"2022-05-05", "T"].nunique() == 1
    table = movers(watched(scanned.up_to(pd.Timestamp("2022-05-05").date()), ["T", "KO"]))
    assert table.set_index("ticker").loc["T", "day_return"] == 0


def test_the_other_alerts_can_be_opened_and_exclusions_are_stated(scanned):
    watch = watched(scanned, ["KO"])
    everything = alerts_table(watched(scanned, []))["summary"]
    assert len(watch.others)
    assert sorted([*alerts_table(watch)["summary"], *other_alerts_table(watch)["summary"]]) == sorted(everything)
    sections = briefing(watch).sections
    assert Caution("Excluded from the search: AAPL.") in sections[0].blocks
    assert "Alerts on other stocks" in [section.heading for section in sections]
