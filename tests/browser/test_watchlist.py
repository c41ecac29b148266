"""Typing, pasting and keeping a watchlist, and Enter in the other menus of stocks."""

import json

from playwright.sync_api import expect

from tests.browser import harness
from tests.browser.harness import settle

MONITOR = "monitor?as_of=2008-06-02"


def box(page):
    return page.locator(".st-key-watchlist-box")


def add(page, text, key="Enter"):
    field = page.get_by_role("textbox", name="Add to the watchlist")
    field.click()
    page.keyboard.insert_text(text)
    field.press(key)
    expect(field).to_have_value("")
    settle(page)


def click(page, name):
    box(page).get_by_role("button", name=name).click()
    settle(page)


def test_the_watchlist_is_typed_pasted_saved_and_safe_from_links(open_page, real_cache, tmp_path):
    def saved():
        return [entry["ticker"] for entry in json.loads((tmp_path / "watchlist.json").read_text())["entries"]]

    port = harness.free_port()
    with harness.serving(real_cache, port=port, config=tmp_path) as url:
        page = open_page(f"{url}/{MONITOR}")
        page.get_by_role("textbox", name="Add to the watchlist").click()
        page.keyboard.type("KEY\nT\nKO\nPEP\n", delay=60)  # while the page is busy with the one before
        settle(page)
        assert saved() == ["KEY", "T", "KO", "PEP"]
        click(page, "Remove KO")
        click(page, "Remove PEP")
        add(page, "FB, BRK B Nvidia, Alphabet, T", key="Tab")
        expect(box(page)).to_contain_text("Took FB as META")
        click(page, "GOOGL")
        click(page, "Remove KEY")
        mine = ["T", "META", "BRK-B", "NVDA", "GOOGL"]
        assert saved() == mine
        assert "watchlist" not in harness.query(page)
        click(page, "Clear all")
        assert saved() == []
        click(page, "Undo")
        page.get_by_role("textbox", name="Add to the watchlist").fill("JPM")  # and no Enter
        mine.append("JPM")
        page.get_by_role("link", name="Data").click()
        settle(page)
        assert saved() == mine
        page.get_by_role("link", name="Monitor").click()
        expect(box(page)).to_contain_text("NVDA · Nvidia")
        settle(page)
    with harness.serving(real_cache, port=port, config=tmp_path) as url:
        page.goto(f"{url}/{MONITOR}&watchlist=PFE")
        expect(box(page)).to_contain_text("from the link")
        settle(page)
        add(page, "KO")
        assert "watchlist=PFE&watchlist=KO" in page.url
        assert saved() == mine
        click(page, "Back to my saved list")
        expect(box(page)).to_contain_text("NVDA · Nvidia")
        page.goto(f"{url}/{MONITOR}&watchlist=PFE")
        click(page, "Save it in place of mine")
        assert saved() == ["PFE"]


def test_enter_in_a_menu_takes_the_typed_stock_alone(open_page, real_app):
    page = open_page(f"{real_app}/?recipe=group-shocks&start=2023-01-03")
    page.get_by_test_id("stSidebar").get_by_text("Advanced").click()
    menu = page.locator(".st-key-exclude input")
    menu.scroll_into_view_if_needed()  # scrolling would close its list
    settle(page)
    for text in ("C", "key", "Nvidia, BRKB"):
        with harness.changing_the_view(page):
            menu.click()
            menu.press_sequentially(text)
            expect(page.get_by_role("option").first).to_contain_text(text, ignore_case=True)
            menu.press("Enter")
    assert [part for part in page.url.split("&") if "exclude" in part] == [
        f"exclude={ticker}" for ticker in ("C", "KEY", "NVDA", "BRK-B")
    ]
