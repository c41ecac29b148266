"""Replaying days on the Monitor, whose lower parts are drawn as they come on screen."""

import pytest
from playwright.sync_api import expect

import slcore
from tests.browser.harness import changing_the_view, fetch, settle

CARDS = "[class*=st-key-alert-card]"
WAITING = "[class*=st-key-unseen-]"


def scroll_through(page):
    """Scroll to each part that waits to come on screen, until none is left."""
    for _ in range(600):
        if not page.locator(WAITING).count():
            settle(page)
            if not page.locator(WAITING).count():
                return
        page.evaluate("waiting => document.querySelector(waiting)?.scrollIntoView()", WAITING)
        page.wait_for_timeout(100)
    raise AssertionError("a part was never drawn")


def replay(page, day):
    with changing_the_view(page):
        page.get_by_role("spinbutton", name="year, As of").click()
        page.keyboard.type(day.replace("-", ""))
        page.locator("h1").click()
    expect(page.locator("h1")).to_contain_text(day)


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
def test_scrolling_draws_a_card_for_each_alert_and_the_briefing_opens_offline(app, open_page, tmp_path):
    alerts = slcore.monitor(slcore.sample_prices(index=True)[:"2020-11-09"]).alerts
    page = open_page(f"{app}/monitor?as_of=2020-11-09", width=400)
    cards = page.locator(CARDS)
    assert cards.count() < len(alerts)
    typed = page.get_by_role("textbox", name="Add to the watchlist")
    typed.fill("KO")  # and no Enter
    scroll_through(page)
    expect(cards.locator(".js-plotly-plot")).to_have_count(len(alerts))
    assert all(summary in " ".join(cards.all_inner_texts()) for summary in alerts["summary"])
    expect(typed).to_have_value("KO")
    typed.fill("")

    path = fetch(page, page.get_by_role("button", name="Briefing").first, tmp_path)
    briefing = open_page(path.as_uri(), wait=False, offline=True)
    expect(briefing.locator(".chart.js-plotly-plot")).to_have_count(len(alerts) + 1)
    expect(cards.locator(".js-plotly-plot")).to_have_count(len(alerts))

    replay(page, "2020-11-10")
    assert page.locator(WAITING).count()
