"""Replaying days on the Monitor."""

import pytest
from playwright.sync_api import expect

import slcore
from tests.browser.harness import changing_the_view, fetch

CARDS = "[class*=st-key-alert-card]"


def replay(page, day):
    with changing_the_view(page):
        page.get_by_role("spinbutton", name="year, As of").click()
        page.keyboard.type(day.replace("-", ""))
        page.locator("h1").click()
    expect(page.locator("h1")).to_contain_text(day)


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
def test_each_alert_has_a_card_without_scrolling_and_the_briefing_opens_offline(app, open_page, tmp_path):
    alerts = slcore.monitor(slcore.sample_prices(index=True)[:"2020-11-09"]).alerts
    page = open_page(f"{app}/monitor?as_of=2020-11-09", width=400)
    cards = page.locator(CARDS)
    expect(cards.locator(".js-plotly-plot")).to_have_count(len(alerts))
    assert all(summary in " ".join(cards.all_inner_texts()) for summary in alerts["summary"])

    path = fetch(page, page.get_by_role("button", name="Briefing").first, tmp_path)
    briefing = open_page(path.as_uri(), wait=False, offline=True)
    expect(briefing.locator(".chart.js-plotly-plot")).to_have_count(len(alerts) + 1)
    expect(cards.locator(".js-plotly-plot")).to_have_count(len(alerts))

    replay(page, "2020-11-10")
