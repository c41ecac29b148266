"""Every page under Streamlit's AppTest, which runs no JavaScript. tests/browser covers the charts."""

import json
from datetime import date
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qs

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

import slcore_app
from slcore.data import members
from slcore.panel.panel import Panel
from slcore.questions import QUESTIONS
from slcore.settings.choices import LIMITS
from tests.panels import industry_returns, noise, shifted_prices, to_prices
from tests.yahoo_stand_in import StandIn

PAGES = ["explore", "review", "stock", "portfolio", "monitor", "event-study", "diagnostics", "lab", "data"]
SMALL_LAB = {"lab Series, N": 10, "lab Rows, T": 50, "lab Days on each side": 10}


def start(page="explore", query="", prices=None, state=SMALL_LAB):
    app = AppTest.from_file(str(Path(slcore_app.__file__).with_name("dashboard.py")), default_timeout=120)
    app.query_params.update(parse_qs(query))
    if prices is not None:
        app.query_params["data"] = "upload"
        app.session_state["upload"] = Panel("test.csv", prices, "Simulated for a test.")
    for key, value in state.items():
        app.session_state[key] = value
    return visit(app, page)


def visit(app, page):
    app._page_hash = calc_hash(page)  # AppTest.switch_page knows only pages that are files
    return sound(app.run())


def sound(app):
    """No traceback, no internal error and no blank page."""
    assert not app.exception
    assert not app.error
    assert app.main.title or app.main.warning
    return app


def words(app):
    kinds = ("title", "markdown", "caption", "warning", "info", "success")
    texts = [element.value for kind in kinds for element in getattr(app.main, kind)]
    return " ".join(texts + [html.proto.body for html in app.main.get("html")]).replace("\\", "")


def opening(app, expander):
    """Open an expander for the next run. AppTest would close it again, since it sends no state for one."""
    app.session_state[expander] = True
    return app


def press(app, label):
    return sound(next(button for button in app.button if button.label == label).click().run())


def asking(app, recipe):
    return app.radio(key=QUESTIONS[recipe].family).set_value(recipe)


def component(app, field):
    """The data of the first of our own components that has this field."""
    return next(data for each in app.get("bidi_component") if field in (data := json.loads(each.proto.json)))


def slider_stops(app):
    return component(app, "stops")["stops"]


def settings(app):
    return SimpleNamespace(**app.session_state["settings"].flat())


def test_opens_on_the_sample_with_about_eight_events():
    app = start()
    assert app.title[0].value.startswith("8 events")
    assert "This is a sample" in words(app)
    assert "The paper's 5% threshold" not in words(app)
    assert "The paper's 5% threshold for N = 13" in words(press(app, "Simulate the paper's threshold"))


def test_a_new_visit_counts_every_stock_except_under_the_papers_recipe():
    app = start()
    counts = "Count each stock while listed"
    for recipe in "returns", "paper", "volatility":
        (switch,) = (toggle for toggle in asking(app, recipe).run().toggle if toggle.label == counts)
        assert (switch.value, "ragged" in app.query_params) == (recipe != "paper", False)


def test_asking_for_group_shocks_drops_the_test():
    app = start(query="alpha=0.05", prices=to_prices(industry_returns()))
    assert "Rarity" in words(sound(asking(app, "group-shocks").run()))


@pytest.mark.parametrize("recipe", ["group-shocks", "stock-risk", "market-adjusted"])
def test_every_tab_of_a_ragged_panel(recipe):
    returns = industry_returns()
    returns[400, :6] -= 14
    returns[400:, :6] *= 3
    prices = to_prices(returns)
    prices.iloc[:200, :3] = prices.iloc[500:, 5:9] = float("nan")
    app = start(query=f"recipe={recipe}&ragged=true&events=2&search=S01&lines=true&rival=dc", prices=prices)
    assert app.main.dataframe[-1].value["days"].str.startswith("2021-07").any()
    for tab in [tab.label for tab in app.main.tabs]:
        app.session_state["tab"] = tab
        assert not sound(app.run()).main.warning
    for page in PAGES[1:]:
        visit(app, page)


@pytest.mark.parametrize("page", PAGES)
def test_every_control_has_help_and_choices_persist(page):
    app = start(prices=shifted_prices())
    asking(app, "market-adjusted").run()
    app.number_input(key="events").set_value(1).run()
    visit(app, page)
    in_title = {"explore": "1-event", "monitor": "at-the-close", "stock": "s03", "review": "week"}.get(page, page)
    assert in_title in app.title[0].value.lower().replace(" ", "-")
    kinds = ("selectbox", "multiselect", "number_input", "text_input", "date_input", "radio", "toggle", "button")
    assert [widget.label for kind in kinds for widget in getattr(app, kind) if not widget.help] == []
    assert visit(app, "explore").title[0].value.startswith("1 event in 20 stocks")


def test_the_signed_score_can_be_chosen_and_gets_its_own_threshold():
    app = opening(start(query="c=1000000", prices=shifted_prices()), "Advanced").run()
    sound(app.selectbox(key="method").set_value("signed").run())
    assert (settings(app).method, settings(app).c) == ("signed", None)
    assert "yours has a scale of its own" in words(press(app, "Simulate the paper's threshold"))
    assert "2020-12-17" in words(app)


ODD_PANELS = {
    "one ticker": ("", to_prices(noise(200, 1))),
    "more stocks than days": ("", to_prices(noise(14, 60))),
    "one week": ("start=2020-03-02&end=2020-03-06", shifted_prices()),
    "a filter that drops everything": ("max_skew=0", shifted_prices()),
    "dates outside the data": ("start=2199-01-01&study_date=1700-01-01", shifted_prices()),
    "few rows for groups": ("recipe=group-shocks", to_prices(noise(30, 12))),
    "no group": ("recipe=group-shocks&c=0", to_prices(noise(120, 12))),
    "monthly": ("recipe=volatility", to_prices(noise(80, 4)).set_axis(pd.date_range("2000", periods=81, freq="ME"))),
    "nothing found": ("c=1e15&rival=sbs", shifted_prices()),
    "everything found": ("c=0&refine=true&rival=dc&recipe=paper&order=10", shifted_prices(120, 5, 60)),
    "no download": ("data=cache", None),
    "no upload": ("data=upload", None),
    "another method": ("method=sbs&rival=sbs&count=2", shifted_prices()),
    "strangers": ("tickers=ZZ&exclude=ZZ&stocks=ZZ&group=chosen&sector=ZZ&event=2001-01-01", shifted_prices()),
    "zoom outside": ("zoom_start=2100-01-01&zoom_end=1800-01-01&group=all", shifted_prices()),
}


@pytest.mark.parametrize("case", ODD_PANELS)
def test_no_odd_setting_breaks_any_page(case):
    app = start(PAGES[0], *ODD_PANELS[case])
    for page in PAGES[1:]:
        visit(app, page)
    assert app.title[0].value == "Data"


def test_a_refusal_names_the_remedy():
    assert "Raise the skewness limit" in words(start(query="max_skew=0&recipe=paper"))


def test_a_mangled_url_is_explained_and_the_rest_is_kept():
    app = start(
        query="c=abc&recipe=<b>&count=3&alpha=0.05&start=2020-13-45&order=1e9&labels=x&gap=-1&data=simulate&x=1"
    )
    assert len(app.warning) == 8
    assert settings(app).count == 3
    assert list(app.query_params) == ["count"]


@pytest.mark.parametrize("page", ["explore", "event-study", "lab"])
def test_both_ends_of_every_number_box(page):
    app = opening(start(page, prices=shifted_prices(120, 6, 80)), "Advanced").run()
    tried = set()
    for key in [box.key for box in (app if page == "explore" else app.main).number_input]:
        box = app.number_input(key=key)
        first = box.value
        for value in (box.min, box.max, first):
            app.number_input(key=key).set_value(type(box.value or 0)(value) if value else value)
            sound(opening(app, "Advanced").run())
            if not app.main.number_input:  # a refusal took the page's place; the sidebar is still there
                assert key in LIMITS
        tried.add(key)
    assert len(tried) >= 4


def test_slider_count_and_significance_each_set_the_threshold():
    app = start(prices=shifted_prices())
    for end in (-1, 0):
        sound(app.number_input(key="c").set_value(slider_stops(app)[end]).run())
        assert app.title[0].value.startswith("No event") == (end == -1)
    app.number_input(key="events").set_value(500).run()
    assert "No threshold gives exactly 500" in words(app)
    app.selectbox(key="alpha").set_value(0.05).run()
    assert (settings(app).c, settings(app).events) == (None, None)
    assert "The mean daily return of" in words(app)
    assert "against the null that no stock's mean return ever changes" in words(app)


def test_no_significant_change_is_the_headline():
    assert start(query="alpha=0.05", prices=to_prices(noise(150, 6))).title[0].value.startswith("No significant change")


def test_a_suggested_range_is_one_click():
    prices = shifted_prices()
    prices.iloc[:100, 2:] = float("nan")
    app = start(query="ragged=false", prices=prices)
    (suggested,) = (button.label for button in app.main.button if button.label.startswith("Use "))
    assert "in 20 stocks" in press(app, suggested).title[0].value


def test_an_event_study_on_a_weekend_moves_and_says_so():
    app = start("event-study", "data=sample&study_date=2020-11-08&group=sector&sector=Energy")
    assert "day 0 is the next trading day, 2020-11-09" in words(app)
    assert "optimistic" in words(app)
    assert app.main.dataframe[0].value["test"][0] == "Adjusted BMP"


def test_slow_diagnostics_wait_to_be_asked():
    app = start("diagnostics", prices=shifted_prices(series=4))
    assert "Median φ" not in words(app)
    assert "Median φ" in words(sound(app.main.button[0].click().run()))


def test_the_download_button_fills_the_cache_which_becomes_the_default():
    prices = shifted_prices(series=8, size=3).set_axis(members.universe()[:8], axis=1)
    with StandIn(prices):
        app = start("data")
        sound(next(button for button in app.button if button.label == "Download S&P 500").click().run())
    assert "Fetched 8 tickers" in words(app)
    fresh = start(query="count=1&skew_filter=false")
    assert fresh.title[0].value.startswith("1 event in 8 stocks")
    assert "2020-12-17" in words(fresh)
    assert "Yahoo has no prices for" in words(fresh)


def test_offline_mode_refuses_to_download():
    app = start("data")
    assert "Downloads are off" in words(sound(app.main.button[0].click().run()))


def test_an_ambiguous_upload_asks_and_then_shows_its_reading():
    prices = shifted_prices(40, 3, 20).set_axis(pd.date_range("2001-02-01", periods=41, freq="12MS"))
    app = start("data")
    content = prices.to_csv(date_format="%d/%m/%Y").encode()
    sound(app.file_uploader(key="price files").set_value([("years.csv", content, "text/csv")]).run())
    assert settings(app).data is None
    sound(app.selectbox(key="question dayfirst").set_value(True).run())
    assert "How it was read" in words(app)
    assert app.session_state["upload"].prices.index[0].date() == date(2001, 2, 1)


def label_box(app):
    return next(box for box in app.main.text_input if box.label == "Your label")


def test_labels_are_saved_and_loaded():
    from slcore.settings import Settings
    from slcore.settings.files import dumps

    app = start(query="count=1", prices=shifted_prices(size=3))
    label_box(app).set_value("=1+1").run()
    saved = settings(app)
    assert [text for _, text in saved.labels] == ["=1+1"]
    other = opening(start(prices=shifted_prices(size=3)), "Save and load").run()
    other.file_uploader(key="settings_file").set_value(
        ("s.json", dumps(Settings.of(**vars(saved))).encode(), "application/json")
    ).run()
    assert settings(sound(other)) == saved
    assert label_box(other).value == "=1+1"
