"""Seeded random walks of ordinary actions. No setting may change that was not touched."""

import random
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser import harness
from tests.browser.harness import settle

START = "stock?data=sample&start=2021-01-04&story=KO&labels=2021-11-05+Mine&benchmark=average"
PAGES = ["Explore", "Stock", "Portfolio", "Monitor"]
THRESHOLD = {"c", "count", "events", "alpha"}


def address(page):
    parts = urlsplit(page.url)
    return parts.path, parse_qs(parts.query)


def search(page, rng):
    box = page.get_by_role("textbox", name="Find a company")
    box.fill(rng.choice(["KO", "PFE", address(page)[1]["story"][0]]))
    box.press("Enter")
    return {"story"}


def hurry(page, rng):
    """Click through some pages without waiting for any."""
    for title in rng.sample(PAGES, 3):
        harness.go(page, title)
        page.wait_for_timeout(rng.choice([30, 120, 300]))
    return set()


def visit(page, rng):
    harness.go(page, rng.choice(PAGES))
    return set()


def reload(page, _):
    page.reload()
    return set()


def slide(page, rng):
    if not page.get_by_role("slider").count():
        return visit(page, rng)
    page.mouse.click(*harness.slider_point(page, rng.uniform(0.3, 0.8)))
    return THRESHOLD | {"labels"}  # with the first edit, a day's label becomes its event's


def ask(page, rng):
    if not page.get_by_role("slider").count():
        harness.go(page, "Explore")
        return set()
    page.get_by_text(rng.choice(["Group shocks", "Company news"]), exact=True).click()
    return THRESHOLD | {"recipe", "event", "labels"}


def shown(page):
    return page.locator("h1").first.inner_text(), page.get_by_test_id("stSidebarUserContent").inner_text()


@pytest.mark.parametrize("seed", range(2))
def test_a_walk_changes_only_what_it_touches_and_its_address_shows_the_same(app, open_page, seed):
    rng = random.Random(seed)
    page = open_page(f"{app}/{START}")
    for action in rng.sample([search, search, hurry, visit, reload, slide, ask, slide], 8):
        before = address(page)
        touched = action(page, rng)
        settle(page)
        after = address(page)
        changed = {name for name in before[1] | after[1] if before[1].get(name) != after[1].get(name)}
        assert changed <= touched, action.__name__
        assert after[1]["labels"][0].endswith(" Mine")
        if action is not hurry and after != before and rng.random() < 0.6:
            page.go_back()
            settle(page)
            assert address(page) == before, f"Back after {action.__name__}"
    fresh = open_page(page.url)
    assert (shown(fresh), address(fresh)) == (shown(page), address(page))


def test_back_from_an_opened_event_and_from_a_second_search(app, open_page):
    page = open_page(f"{app}/{START}")
    first = address(page)
    page.get_by_role("button", name="Report").wait_for()
    settle(page)
    table = page.get_by_test_id("stDataFrame").nth(1)
    table.scroll_into_view_if_needed()
    table.click(position={"x": 16, "y": 50}, delay=100)
    page.get_by_role("link", name="Open it in Explore").click()
    expect(page.locator(harness.CLOSE_UP)).to_be_in_viewport(ratio=0.9)
    settle(page)
    page.go_back()
    expect(page.locator("h1")).to_have_text("Coca-Cola (KO)")
    settle(page)
    assert address(page) == first
    for ticker in ("PFE", "PFE", "MRK"):
        page.get_by_role("textbox", name="Find a company").fill(ticker)
        page.keyboard.press("Enter")
        expect(page.locator("h1")).to_contain_text(ticker)
        settle(page)
    page.go_back()
    expect(page.locator("h1")).to_contain_text("PFE")
    assert address(page)[1] == first[1] | {"story": ["PFE"]}
