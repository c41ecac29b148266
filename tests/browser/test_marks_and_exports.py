"""Each mark means its own event, and each file holds what the page showed."""

import json
from urllib.parse import urlencode
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

import slcore
from tests.browser.harness import CHART, changing_the_view, fetch, go, query, settle

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
CENTRES = """marks => marks.map((mark) => {
    const { x, y, width, height } = mark.getBoundingClientRect();
    return [mark.dataset.key, x + width / 2, y + height / 2];
})"""


@pytest.fixture(scope="module")
def news():
    return slcore.analyze(slcore.sample_prices(index=True), "company-news", events=40).events


def button(page, name):
    return page.get_by_role("button", name=name).first


def slide_words(page, folder):
    page.locator(CHART).hover()
    path = fetch(page, page.locator(f"{CHART} [data-title='Save as SVG']"), folder)
    return " ".join(" ".join(ElementTree.parse(path).getroot().itertext()).split())


@pytest.mark.parametrize("recipe", ["beta", "returns&layers=map"])
def test_every_mark_on_the_real_map_opens_its_own_event(real_app, open_page, recipe):
    page = open_page(f"{real_app}/?recipe={recipe}")
    page.set_viewport_size({"width": 1440, "height": 1600})
    heads = page.eval_on_selector_all(f"{CHART} .spot", CENTRES)
    events = page.eval_on_selector(CHART, "chart => chart.marks.events.map((event) => event.key)")
    assert len(events) >= 5
    assert {key for key, _, _ in heads} == set(events)

    # A rerun for each mark would take minutes, so all clicks but the last stop where they would leave the browser.
    page.eval_on_selector(
        CHART, "chart => { window.send = chart.send; chart.sent = []; chart.send = (each) => chart.sent.push(each); }"
    )
    for _, x, y in heads:
        page.mouse.click(x, y)
    assert page.eval_on_selector(CHART, "chart => chart.sent") == [{"event": key} for key, _, _ in heads]
    page.eval_on_selector(CHART, "chart => { chart.send = window.send; }")
    key, x, y = heads[-1]
    with changing_the_view(page):
        page.mouse.click(x, y)
    assert query(page)["event"] == key
    assert page.eval_on_selector(CHART, "chart => chart.marks.events.find((event) => event.selected).key") == key

    steps = page.eval_on_selector_all(
        f"{CHART} .step", "all => all.map((step) => step.getBBox()).map((b) => [b.x, b.width, b.y])"
    )
    assert steps or recipe != "beta"
    for number, (left, width, y) in enumerate(steps):
        beside = [other for other in steps[:number] if other[0] < left + width and left < other[0] + other[1]]
        assert all(abs(other_y - y) >= 4 for _, _, other_y in beside)


def test_a_change_of_question_draws_only_the_right_marks(real_app, open_page):
    page = open_page(f"{real_app}/?recipe=returns")
    previews = []
    page.on("request", lambda request: previews.append(request.url) if "/marks/" in request.url else None)
    with changing_the_view(page):
        page.get_by_text("Company news", exact=True).click()
    assert previews == []
    expect(page.locator("h1")).to_contain_text(f"{page.locator(f'{CHART} .band').count()} events")


def test_text_that_was_typed_and_not_entered_is_in_every_file(app, open_page, tmp_path):
    page = open_page(f"{app}/?events=3")
    page.get_by_text("Save and load").click()
    readers = {
        "Report": lambda path: path.read_text("utf-8"),
        "CSV": lambda path: pd.read_csv(path)["label"].tolist(),
        "XLSX": lambda path: [cell for row in openpyxl.load_workbook(path)["Events"].values for cell in row],
        "Save settings": lambda path: str(json.loads(path.read_text("utf-8"))["settings"]["labels"]),
    }
    downloads = []
    page.on("download", lambda download: downloads.append(download))
    for name, read in readers.items():
        page.get_by_placeholder("Name this event").fill(f"Typed before {name}")
        assert f"Typed before {name}" in read(fetch(page, button(page, name), tmp_path))
        settle(page)
    button(page, "Contents").click()
    page.get_by_role("textbox", name="Title").fill("A title of my own")
    assert "<h1>A title of my own</h1>" in readers["Report"](fetch(page, button(page, "Report"), tmp_path))
    page.mouse.move(0, 0)  # the button's tooltip would cover the link
    with changing_the_view(page):
        go(page, "Data")
    assert len(downloads) == 5


def test_a_slide_and_a_report_draw_every_label_of_the_users_whole(app, open_page, tmp_path, news):
    crowded = news.drop_duplicates("date").iloc[10:17]
    texts = [f"Label {number} " + "tells a long story " * (1 + 9 * (number == 3)) + "end" for number in range(7)]
    labels = [("labels", f"{day:%Y-%m-%d} {text}") for day, text in zip(crowded["date"], texts, strict=True)]
    page = open_page(f"{app}/?recipe=company-news&events=40&{urlencode(labels)}")
    words = slide_words(page, tmp_path)
    assert [text for text in texts if text not in words] == []
    report = open_page(fetch(page, button(page, "Report"), tmp_path).as_uri(), wait=False)
    flags = report.locator("#summary .label text")
    expect(flags.first).to_be_visible()
    assert [text for text in texts if text not in " ".join(flags.all_text_contents())] == []


def test_a_zoomed_slide_states_what_it_shows(app, open_page, tmp_path, news):
    page = open_page(f"{app}/?recipe=company-news&events=40&zoom_start=2000-01-01&zoom_end=2009-12-31")
    shown = news["date"].between("2000-01-01", "2009-12-31").sum()
    assert 1 < shown == page.locator(f"{CHART} .band").count() < 40
    assert f"{shown} events in 20 stocks, 2000-01-03 to 2009-12-31" in slide_words(page, tmp_path)


def test_ticks_keep_the_tables_sort_and_the_csv_follows_its_filters(app, open_page, tmp_path, news):
    page = open_page(f"{app}/?recipe=company-news&events=40&search=AAPL AMD")
    listed = news[[stocks[0] in ("AAPL", "AMD") for stocks in news["stocks"]]]["event"].tolist()
    assert pd.read_csv(fetch(page, button(page, "CSV"), tmp_path))["event"].tolist() == listed
    settle(page)
    table = page.get_by_role("tabpanel").get_by_test_id("stDataFrame").first
    first_cell = table.get_by_test_id("glide-cell-1-0")

    def click(x, y):
        table.scroll_into_view_if_needed()
        table.locator(".dvn-scroller").click(position={"x": x, "y": y}, delay=50)

    for top in (listed[0], listed[-1]):  # ascending, and then descending
        click(55, 18)
        expect(first_cell).to_have_text(str(top))
        settle(page)
    for row in (1, 2):
        with changing_the_view(page):
            click(16, 36 + 32 * row + 16)
        expect(page.get_by_text(f"Event {listed[-1 - row]} of 40", exact=True)).to_be_visible()
        expect(first_cell).to_have_text(str(listed[-1]))
