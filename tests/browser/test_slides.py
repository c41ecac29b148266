"""One click gives slides on every page, on the template that was uploaded on another."""

from playwright.sync_api import expect
from pptx import Presentation
from pptx.util import Inches

from tests.browser import harness
from tests.browser.test_dashboard import fetch, go_to
from tests.test_slide_routes import text_of


def test_slides_take_a_label_that_was_not_entered_and_a_template_from_another_page(app, open_page, tmp_path):
    Presentation().save(tmp_path / "ours.pptx")
    (tmp_path / "broken.pptx").write_text("not a deck")
    page = open_page(f"{app}/?recipe=group-shocks&events=2&start=2019-01-02")
    page.get_by_text("Save and load").click()
    uploader = page.locator(".st-key-template-file input[type=file]")
    uploader.set_input_files(tmp_path / "broken.pptx")
    expect(page.get_by_test_id("stSidebar").get_by_test_id("stAlert")).to_contain_text("broken.pptx")
    uploader.set_input_files(tmp_path / "ours.pptx")
    expect(page.get_by_text("Slides use ours.pptx")).to_be_visible()
    harness.settle(page)
    page.get_by_placeholder("Name this event").fill("Vaccine day")
    slides = page.get_by_test_id("stMain").get_by_role("button", name="Slides").first
    assert "Vaccine day" in text_of(fetch(page, slides, tmp_path))
    go_to(page, "Event study")
    deck = fetch(page, slides, tmp_path)
    assert (deck.name, Presentation(deck).slide_width) == ("event-study.pptx", Inches(10))
