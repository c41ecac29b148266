import math
import re
import struct
from http.client import HTTPConnection
from itertools import combinations
from urllib.parse import urlsplit
from xml.etree import ElementTree

import openpyxl
import pytest
from playwright.sync_api import expect

import slcore
from slcore.panel.sources import from_sample
from slcore.present.words.short_names import short_sector
from tests.analysis.test_analysis import PAPER_DATES
from tests.browser import harness
from tests.browser.harness import CHART, CLOSE_UP, LABELS, changing_the_view, fetch, layout, marks, point, query, settle
from tests.panels import shifted_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


def go_to(page, name):
    before = page.locator("h1").inner_text()
    harness.go(page, name)
    expect(page.locator("h1").first).not_to_have_text(before)
    settle(page)


def map_range(page):
    return page.eval_on_selector(CHART, "({ packed }) => [packed.thresholds.floor, packed.thresholds.top]")


def upload(page, path):
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(path)
    page.get_by_text("Explore these prices").click()
    page.wait_for_selector(CHART)
    settle(page)


def test_the_slider_moves_the_marks_and_zoom_and_tickers_survive(app, open_page):
    page = open_page(f"{app}/?tickers=KO")
    expect(page.get_by_text("This is a sample")).to_be_visible()
    page.mouse.move(*point(page, 0.4, 0.8))
    page.mouse.down()
    page.mouse.move(*point(page, 0.6, 0.8), steps=4)
    with changing_the_view(page):
        page.mouse.up()
    before, zoom = marks(page), layout(page, "xaxis.range")
    assert "2000" < zoom[0] < zoom[1] < "2016"
    with changing_the_view(page):
        page.mouse.click(*harness.slider_point(page, 0.45))
    assert len(marks(page)) > len(before) > 0
    assert layout(page, "xaxis.range") == zoom
    expect(page.locator(f"{CHART} .legendtext", has_text="KO")).to_be_visible()
    again = open_page(page.url)
    assert (marks(again), layout(again, "xaxis.range")) == (marks(page), zoom)
    page.evaluate("addEventListener('mouseup', () => { for (const end = Date.now() + 320; Date.now() < end; ); })")
    with changing_the_view(page):  # on a machine so busy that each click takes longer than Plotly allows for both
        page.mouse.dblclick(*point(page, 0.3, 0.8))
    assert layout(page, "xaxis.range") == ["1990-01-02", "2022-12-28"]
    assert not {"zoom_start", "event"} & set(query(page))


def test_the_marks_follow_a_drag_before_its_release(app, open_page):
    page = open_page(app)
    before = harness.bands_on_screen(page)
    page.mouse.move(*harness.slider_point(page, 0.6))
    page.mouse.down()
    page.mouse.move(*harness.slider_point(page, 0.3), steps=8)
    page.wait_for_function("chart => document.querySelector(chart).overlay", arg=CHART)
    expect(page.locator(CHART)).to_have_attribute("aria-busy", "false")
    during = marks(page)
    assert len(during) >= harness.bands_on_screen(page) > before
    assert "c" not in query(page)
    with changing_the_view(page):
        page.mouse.up()
    assert marks(page) == marks(open_page(page.url)) == during


def test_the_slider_keeps_the_keyboard(app, open_page):
    page = open_page(app)
    page.get_by_role("slider").focus()
    thresholds = []
    for _ in range(3):
        with changing_the_view(page):
            page.keyboard.press("ArrowLeft")
        thresholds.append(float(query(page)["c"]))
    assert thresholds[0] > thresholds[1] > thresholds[2]


def test_back_restores_the_view_before(app, open_page):
    page = open_page(f"{app}/?count=3")
    before = marks(page)
    bands = harness.bands_on_screen(page)
    with changing_the_view(page):
        page.mouse.click(*harness.slider_point(page, 0.5))
    assert marks(page) != before
    page.go_back()
    expect(page.locator(f"{CHART} .band")).to_have_count(bands)
    settle(page)
    assert (marks(page), query(page)) == (before, {"count": "3"})


def test_a_click_on_the_map_or_the_count_sets_c(app, open_page):
    page = open_page(app)
    for across, share in ((0.3, 0.7), (0.05, 0.2)):
        low, high = (math.log10(end) for end in map_range(page))
        bottom, top = layout(page, "yaxis3.domain")
        with changing_the_view(page):
            page.mouse.click(*point(page, across, bottom + share * (top - bottom)))
        assert float(query(page)["c"]) == pytest.approx(10 ** (low + share * (high - low)), rel=0.04)


@pytest.mark.parametrize("width", [1440, 390])
def test_date_labels_meet_no_other_label_or_stem(app, open_page, width):
    page = open_page(f"{app}/?c=10&labels=2020-03-09 A rather long label for this event", width)
    boxes = page.eval_on_selector_all(LABELS, "labels => labels.map((label) => label.getBoundingClientRect().toJSON())")
    assert len(marks(page)) > 100
    assert len(boxes) >= 3
    assert all(box["left"] >= 0 and box["right"] <= width for box in boxes)
    for stem in page.eval_on_selector_all(
        f"{CHART} .stem", "stems => stems.map((s) => s.getBoundingClientRect().toJSON())"
    ):
        assert not any(box["left"] < stem["left"] < box["right"] and stem["top"] < box["top"] + 6 for box in boxes)
    for a, b in combinations(boxes, 2):
        assert a["right"] <= b["left"] or b["right"] <= a["left"] or abs(a["top"] - b["top"]) >= a["height"]


def test_a_dot_tells_its_sentence_on_hover_and_selects_on_a_click(app, open_page):
    page = open_page(f"{app}/?recipe=group-shocks&events=5")
    event = slcore.analyze(slcore.sample_prices(index=True), "group-shocks", events=5).events.iloc[1]
    dot = page.locator(f"{CHART} .spot[data-key='{event['date']:%Y-%m-%d}'] circle").first
    dot.hover()
    expect(page.locator(f"{CHART} .tip")).to_contain_text(event["summary"])
    rows = page.locator(f"{CHART} .bands .row").all()
    nearest = min(rows, key=lambda row: abs(row.bounding_box()["y"] - dot.bounding_box()["y"]))
    sector = from_sample().directory["sector"][event["stocks"]].mode()[0]
    assert nearest.text_content().strip() == short_sector(sector)
    dot.click()
    expect(page.get_by_text("Event 2 of 5", exact=True)).to_be_visible()
    expect(page.locator(CLOSE_UP)).to_be_in_viewport(ratio=0.9)


def test_from_selecting_an_event_to_opening_the_report(app, open_page, tmp_path):
    shifted_prices(size=2).rename(columns={"S00": "<b>x</b>", "S01": "=1+1"}).to_csv(tmp_path / "mine.csv")
    page = open_page(f"{app}/data?count=1")
    upload(page, tmp_path / "mine.csv")
    (day,) = marks(page)
    page.locator(LABELS).click(force=True)
    expect(page.get_by_text("Event 1 of 1", exact=True)).to_be_visible()
    expect(page.locator(f"{CLOSE_UP} .annotation-text", has_text="<b>x</b>")).to_be_visible()
    page.get_by_placeholder("Name this event").fill("<i>news</i>")
    page.keyboard.press("Enter")
    expect(page.locator(LABELS)).to_have_text(f"{day} <i>news</i>")
    settle(page)

    workbook = openpyxl.load_workbook(fetch(page, page.get_by_role("button", name="XLSX").first, tmp_path))
    assert ("=1+1", "s") in [(cell.value, cell.data_type) for cell in workbook["Affected stocks"]["B"]]
    saved = {}
    for kind in ("PNG", "SVG"):
        page.locator(CHART).hover()
        saved[kind] = fetch(page, page.locator(f"{CHART} [data-title='Save as {kind}']"), tmp_path)
    assert struct.unpack(">II", saved["PNG"].read_bytes()[16:24]) == (1920, 1080)
    words = " ".join(ElementTree.parse(saved["SVG"]).getroot().itertext())
    assert all(part in words for part in (f"{day} <i>news</i>", "1 event in", "2020-01-02 to", "Prices from mine.csv"))

    page.get_by_text("Open its event study").click()
    expect(page.locator("h1")).to_contain_text("Event study")
    settle(page)
    assert query(page)["event"] == day
    path = fetch(page, page.get_by_role("button", name="Report").first, tmp_path)
    report = open_page(path.as_uri(), wait=False, offline=True)
    expect(report.locator(".chart .marks .label text")).to_have_text(f"{day} <i>news</i>")
    expect(report.locator("td", has_text="<b>x</b>").first).to_be_visible()
    expect(report.locator(".chart.js-plotly-plot")).to_have_count(report.locator(".chart").count())
    assert report.locator("i", has_text="news").count() == 0
    assert report.locator("#summary").bounding_box()["height"] < 960  # one page of A4 or Letter


def test_a_table_row_selects_its_event(app, open_page):
    page = open_page(f"{app}/?events=5")
    table = page.get_by_role("tabpanel").get_by_test_id("stDataFrame").first
    table.scroll_into_view_if_needed()
    box = table.bounding_box()
    page.mouse.click(box["x"] + 16, box["y"] + 36 + 32 + 16, delay=50)
    expect(page.get_by_text("Event 2 of 5", exact=True)).to_be_visible()
    expect(page.locator(CLOSE_UP)).to_be_in_viewport(ratio=0.9)


def test_stepping_through_events_shows_each_ones_stocks_and_true_figure(real_app, open_page, reference):
    prices = harness.real_prices(reference)
    events = slcore.analyze(prices, "group-shocks", events=4).events
    page = open_page(f"{real_app}/?recipe=group-shocks&events=4&event={events['date'][0]:%Y-%m-%d}")
    card = page.locator(".st-key-event-card")
    for event in events.itertuples():
        expect(card).to_contain_text(f"Event {event.event} of 4")
        settle(page)
        if event.event > 1:
            expect(page.locator(CLOSE_UP)).to_be_in_viewport(ratio=0.9)
        named = page.locator(f"{CLOSE_UP} .annotation-text").all_text_contents()
        assert [name.split()[0] for name in named if name.split()[0] in prices] == event.stocks[:8]
        moves = prices.loc[event.end] / prices.shift().loc[event.start] - 1
        word, size = re.search(r"(rose|fell) ([\d.]+)% on average against the S&P 500", card.inner_text()).groups()
        beyond = 100 * (moves[event.stocks].mean() - moves["^GSPC"])
        assert float(size) * (1 if word == "rose" else -1) == pytest.approx(beyond, abs=1.5)
        if event.event < 4:
            card.get_by_role("button", name="Next").first.click()
    expect(card.get_by_role("button", name="Next").first).to_be_disabled()
    card.get_by_role("button", name="Previous").first.click()
    expect(card).to_contain_text("Event 3 of 4")


def test_the_dashboard_draws_the_papers_change_points(app, open_page, reference):
    page = open_page(f"{app}/data?data=upload&recipe=paper&c=4000")
    upload(page, reference / "prices/sp500_paperlike_close.parquet")
    assert (marks(page), harness.bands_on_screen(page)) == (PAPER_DATES, 3)
    told = ["2008-10-14 to 2008-10-15", "2008-11-28 to 2008-12-01", "2020-03-16"]
    assert sorted(page.locator(LABELS).all_text_contents()) == told
    expect(page.locator("h1")).to_contain_text("3 events in 291 stocks")


def test_four_tabs_on_the_real_panel_all_get_the_right_answer(real_app, open_page, reference):
    questions = [(recipe, c) for recipe in ("returns", "market-adjusted") for c in (90, 1500)]
    pages = [open_page(f"{real_app}/?recipe={recipe}&c={c}", wait=False) for recipe, c in questions]
    prices = harness.real_prices(reference)
    for page, (recipe, c) in zip(pages, questions, strict=True):
        page.wait_for_selector(f"{CHART} .marks", timeout=120_000)
        assert marks(page) == slcore.analyze(prices, recipe, c=c).table["date"].dt.strftime("%Y-%m-%d").tolist()


def test_a_tab_outlives_a_restart_of_the_server(open_page, tmp_path):
    port = harness.free_port()
    with harness.serving(tmp_path / "cache", port=port) as url:
        page = open_page(f"{url}/?events=3")
    with harness.serving(tmp_path / "cache", port=port):
        expect(page.locator("[data-test-connection-state=CONNECTED]")).to_have_count(1)
        settle(page)
        page.get_by_role("spinbutton", name="Find k events").fill("2")
        page.keyboard.press("Enter")
        expect(page.locator("h1")).to_contain_text("2 events")
        expect(page.locator(LABELS)).to_have_count(2)


def test_the_server_answers_no_other_host_name(app):
    for path in ("/", "/plotly.js", "/marks/x"):
        connection = HTTPConnection(urlsplit(app).netloc)
        connection.request("GET", path, headers={"Host": "other.invalid"})
        assert connection.getresponse().status == 403


def test_every_page_of_the_real_panel_draws_and_the_prices_have_the_first_screen(real_app, open_page):
    page = open_page(real_app, color_scheme="dark")
    top, bottom = (point(page, 0, share)[1] for share in (1, layout(page, "yaxis.domain")[0]))
    assert top + 380 <= bottom < point(page, 0, layout(page, "yaxis3.domain")[0])[1] < 900
    assert point(page, 1, 0)[0] - point(page, layout(page, "xaxis.domain")[0], 0)[0] > 950
    low, high = map_range(page)
    assert page.eval_on_selector(CHART, "chart => chart.marks.threshold") > low * (high / low) ** 0.2
    assert layout(page, "font.color") == "rgb(228, 232, 237)"
    for name, axis in (("Map of events", "yaxis2"), ("Sector returns", "yaxis7"), ("Number of stocks", "yaxis6")):
        assert layout(page, axis) is None
        with changing_the_view(page):
            page.get_by_text(name, exact=True).click()
        assert layout(page, axis)
    page.get_by_role("button", name="Prices").filter(visible=True).last.click()
    page.get_by_text("All lines").click()
    page.wait_for_function("chart => document.querySelector(chart).data.length > 500", arg=CHART)
    page.keyboard.press("Escape")
    for name, charts in (("Event study", 1), ("Diagnostics", 4), ("Method lab", 3), ("Data", 0), ("Explore", 2)):
        go_to(page, name)
        assert page.locator("[data-chart].js-plotly-plot").count() >= charts
        assert page.get_by_test_id("stAlertContentError").count() == 0
