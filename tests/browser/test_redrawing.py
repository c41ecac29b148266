"""What is drawn only when it is needed must be right by the time that it is seen."""

import re
from functools import partial

import pytest
from playwright.sync_api import expect

import slcore
from tests.browser import harness
from tests.browser.harness import CHART, CLOSE_UP, changing_the_view, layout, point, query, settle

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")


def test_the_threshold_map_follows_the_slider_while_the_prices_stay_drawn(app, open_page):
    page = open_page(f"{app}/?start=2018-01-02")
    stems = partial(page.locator(f"{CHART} .thresholds .stems").get_attribute, "d")
    before = stems()
    page.eval_on_selector(CHART, "chart => { chart.plots = 0; chart.on('plotly_afterplot', () => chart.plots++) }")
    with changing_the_view(page):
        page.mouse.click(*harness.slider_point(page, 0.15))
    assert stems().count("M") > before.count("M")
    assert page.eval_on_selector(CHART, "chart => chart.plots") == 0

    line = page.locator(f"{CHART} .threshold").bounding_box()
    page.mouse.move(point(page, 0.03, 0)[0], line["y"] + line["height"] / 2)
    events, c = re.fullmatch(r"(\d+) events at c = ([\d.]+)", page.locator(f"{CHART} .tip").inner_text()).groups()
    assert float(c) == pytest.approx(float(query(page)["c"]), rel=0.08)
    prices = slcore.sample_prices(index=True)["2018-01-02":]
    rounded_from = [len(slcore.analyze(prices, c=float(c) + error).events) for error in (-0.05, 0, 0.05)]
    assert min(rounded_from) <= int(events) <= max(rounded_from)

    tops = re.findall(r"M([\d.]+),([\d.]+)", stems())
    x, y = min(([float(value) for value in top] for top in tops), key=lambda top: top[1])
    box = page.locator(CHART).bounding_box()
    page.mouse.move(box["x"] + x, box["y"] + y)
    day, c = page.locator(f"{CHART} .tip").inner_text().split(": c = ")
    highest = float(c.replace(",", ""))
    assert day in slcore.analyze(prices, c=highest - 0.1).table["date"].dt.strftime("%Y-%m-%d").tolist()
    assert slcore.analyze(prices, c=highest + 0.1).table.empty

    middle = sum(layout(page, "yaxis3.domain")) / 2
    page.mouse.move(*point(page, 0.4, middle))
    page.mouse.down()
    page.mouse.move(*point(page, 0.6, middle), steps=4)
    before, c = stems(), query(page)["c"]
    with changing_the_view(page):
        page.mouse.up()
    assert stems().count("M") < before.count("M")
    assert query(page)["c"] == c


def test_a_chart_below_the_screen_is_new_when_it_is_reached_or_printed(app, open_page):
    page = open_page(f"{app}/?start=2018-01-02")
    page.set_viewport_size({"width": 1440, "height": 700})
    close_up = page.locator(CLOSE_UP)

    def is_current():
        return close_up.evaluate("chart => chart.packed.slide.title === chart.source.figure.slide.title")

    def reach():
        close_up.scroll_into_view_if_needed()

    for question, look in (("Company news", page.pdf), ("Calms and storms", reach)):
        with changing_the_view(page):
            page.get_by_text(question, exact=True).click()
        expect(close_up).to_have_css("opacity", "0")
        assert not is_current()
        look()
        expect(close_up).to_have_css("opacity", "1")
        assert is_current()


def test_advanced_stays_open_and_keeps_its_values_while_closed(app, open_page):
    page = open_page(f"{app}/?start=2018-01-02")
    advanced = page.get_by_test_id("stSidebar").get_by_text("Advanced")
    cut_off = page.get_by_role("spinbutton", name="Skewness cut-off")
    advanced.click()
    with changing_the_view(page):
        cut_off.fill("2")
        page.keyboard.press("Enter")
    with changing_the_view(page):
        cut_off.fill("3")  # and no Enter
        advanced.click()
    expect(cut_off).to_have_count(0)
    settle(page)
    assert float(query(page)["max_skew"]) == 3
    advanced.click()
    expect(cut_off).to_have_value(re.compile(r"3\.0*"))
