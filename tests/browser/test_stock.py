"""The search for a company, the Stock page and its links, on a download of a few real stocks."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from slcore.data.download import download
from tests.browser import harness
from tests.browser.harness import query, settle
from tests.yahoo_stand_in import StandIn

TICKERS = ["NVDA", "AMD", "AVGO", "MU", "GOOG", "GOOGL", "KO", "PEP", "T", "TSLA", "JPM", "BAC"]


@pytest.fixture
def closes(reference):
    prices = pd.read_parquet(reference / "prices/sp500_adjclose.parquet", columns=TICKERS).loc["2022":]
    with StandIn(prices):
        assert download(TICKERS, label="Twelve stocks").complete
    return prices


def find(page, text):
    box = page.get_by_role("textbox", name="Find a company")
    box.fill(text)
    box.press("Enter")
    expect(box).to_have_value("")


def arrive(page, name):
    expect(page.locator("h1")).to_contain_text(name)
    page.get_by_role("button", name="Report").wait_for()
    settle(page)


def test_a_link_the_search_and_the_way_to_explore(open_page, closes, tmp_path):
    with harness.serving(tmp_path / "cache") as url:
        page = open_page(f"{url}/stock?story=NVDA&start=2022-08-26", wait=False)
        arrive(page, "(NVDA)")
        total = closes["NVDA"].iloc[-1] / closes.loc["2022-08-26", "NVDA"] - 1
        expect(page.get_by_test_id("stMain")).to_contain_text(f"rose {total:.0%}")
        expect(page.locator("[data-chart=stock] .marks")).to_contain_text("2023-05-25 +24%")

        table = page.get_by_test_id("stDataFrame").nth(1)
        table.scroll_into_view_if_needed()
        table.click(position={"x": 16, "y": 50}, delay=100)
        page.get_by_role("link", name="Open it in Explore").click()
        page.locator(".st-key-event-card").wait_for()
        settle(page)
        assert "event" in query(page)

        find(page, "Alphabet")
        page.get_by_role("button", name="GOOGL").click()
        arrive(page, "(GOOGL)")
        find(page, "t")
        arrive(page, "(T)")
        assert query(page)["story"] == "T"
        find(page, "Nothing like it")
        expect(page.get_by_test_id("stSidebar")).to_contain_text("These prices lack Nothing like it")
