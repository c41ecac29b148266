"""Typing, uploading, undoing and sharing a portfolio."""

import json
from urllib.parse import unquote_plus

from playwright.sync_api import expect

from tests.browser import harness
from tests.browser.harness import settle


def test_a_portfolio_is_typed_replaced_restored_and_shared(open_page, reference, tmp_path):
    file = tmp_path / "watchlist.json"

    def saved():
        return json.loads(file.read_text())["entries"]

    def click(name):
        page.get_by_role("button", name=name).click()
        settle(page)

    with harness.serving(tmp_path / "cache", config=tmp_path) as url:
        page = open_page(f"{url}/portfolio")
        main = page.get_by_test_id("stMain")
        expect(page.locator("h1")).to_have_text("An example portfolio")
        expect(main).to_contain_text("shocks touched these holdings")
        expect(page.locator("[data-chart=portfolio] .marks")).to_contain_text("%")
        assert not file.exists()

        page.get_by_role("textbox", name="Your holdings").fill("KO 123 shares\nPFE 77 shares")  # and no Enter
        harness.go(page, "Data")
        settle(page)
        typed = [{"ticker": "KO", "quantity": 123, "kind": "stock"}, {"ticker": "PFE", "quantity": 77, "kind": "stock"}]
        assert saved() == typed
        page.get_by_role("link", name="Portfolio").click()
        expect(main).to_contain_text("these two stocks")
        settle(page)

        upload = page.locator(".st-key-holdings-box input[type=file]")
        upload.set_input_files(reference / "holdings/fidelity_positions.csv")
        expect(main).to_contain_text("these four stocks")
        settle(page)
        assert not any(private in file.read_text() + main.inner_text() for private in ("X0000000", "Roth"))
        assert "holdings" not in harness.query(page)
        click("Undo")
        expect(main).to_contain_text("these two stocks")
        assert saved() == typed

        with harness.changing_the_view(page):
            click("Put it in the link")
        assert "holdings=KO 6" in unquote_plus(page.url) and "shares" not in page.url
        page.goto(f"{url}/portfolio?holdings=AAPL")
        expect(main).to_contain_text("a position in AAPL")
        expect(main).to_contain_text("Your saved list is unchanged")
        assert saved() == typed
