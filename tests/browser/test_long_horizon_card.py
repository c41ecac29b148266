"""From the choice of a horizon to its table, its link and its report."""

import io
import re

import pytest
from playwright.sync_api import expect

import slcore
from tests.browser import harness

EVENTS = "ticker,date\nPFE,2015-11-09\nMRK,2016-10-03\nLLY,2016-11-23\n"


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
def test_a_chosen_horizon_is_shown_linked_and_reported_and_a_wrong_one_says_why(open_page, app, tmp_path):
    events = tmp_path / "news.csv"
    events.write_text(EVENTS, "utf-8")
    prices = slcore.sample_prices(index=True)
    expected = slcore.event_study(prices, io.StringIO(EVENTS), market=prices.columns[-1]).long_horizon((1, 252))
    page = open_page(f"{app}/event-study?data=sample&study=own&horizon=1:9999")
    page.set_viewport_size({"width": 1440, "height": 2600})  # scrolling closes an open menu
    page.get_by_test_id("stMain").locator("input[type=file]").first.set_input_files(events)
    expect(page.get_by_text("is longer than 5 years")).to_be_visible()
    harness.settle(page)
    page.get_by_role("combobox", name=re.compile("Horizon")).click()
    page.get_by_role("option", name="One year").first.click()
    figures = re.findall(r"[+−][\d.]+%|p = [\d.]+\d", expected.verdicts["All events"])
    expect(page.get_by_text(re.compile(".*".join(map(re.escape, figures))))).to_be_visible()
    harness.settle(page)
    assert "horizon=1%3A252" in page.url
    with page.expect_download() as started:
        page.get_by_role("button", name=re.compile("Report$")).first.click()
    assert f"{abs(100 * expected.table['abnormal_return'][0]):.2f}" in started.value.path().read_text("utf-8")
    assert "Abnormal returns over days +1 to +252" in started.value.path().read_text("utf-8")
