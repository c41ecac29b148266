"""The Portfolio page's list and its offer to fetch prices. tests/browser has the upload and the link."""

import pandas as pd

from slcore.data import cache, saved_list
from slcore.data.download import download
from slcore.data.saved_list import Entry
from tests.app.test_pages import press, sound, start, words
from tests.panels import shifted_prices
from tests.yahoo_stand_in import StandIn


def test_missing_tickers_are_fetched_and_the_download_keeps_its_own():
    prices = shifted_prices(60, 4, 20).set_axis(["AAPL", "KO", "PFE", "GSK"], axis=1)
    saved_list.save([Entry("AAPL", 0.5), Entry("GSK", 0.3), Entry("ZZZZ", 0.2)])
    with StandIn(prices.set_axis(pd.bdate_range("2019-01-02", periods=len(prices)))):
        download(["AAPL", "KO", "PFE"], label="Three")
        app = start("portfolio")
        assert "GSK (30%), ZZZZ (20%)" in words(app)
        press(app, "Fetch prices for GSK, ZZZZ")
    assert set(cache.load().prices) == {"AAPL", "KO", "PFE", "GSK"}
    assert "these two stocks" in words(app)
    assert "ZZZZ" in app.warning[0].value


def test_text_that_cannot_be_weighed_stays_in_the_box_and_is_not_saved():
    saved_list.save([Entry("KO", quantity=5.0)])
    app = start("portfolio", prices=shifted_prices(60, 3, 20).set_axis(["AAPL", "KO", "PFE"], axis=1))
    sound(app.text_area(key="holdings typed").set_value("KO 5 shares\nAAPL 40%").run())
    assert "weights cannot be known" in words(app)
    assert app.text_area(key="holdings typed").value == "KO 5 shares\nAAPL 40%"
    assert saved_list.load() == [Entry("KO", quantity=5.0)]


def test_undo_outlasts_a_refusal_and_a_new_tab():
    prices = shifted_prices(60, 3, 20).set_axis(["AAPL", "KO", "PFE"], axis=1)
    saved_list.save([Entry("KO", quantity=5.0)])
    app = start("portfolio", prices=prices)
    sound(app.text_area(key="holdings typed").set_value("PFE 100%").run())
    sound(app.text_area(key="holdings typed").set_value("Apple 5k").run())
    assert app.text_area(key="holdings typed").value == "Apple 5k"
    assert saved_list.load() == [Entry("PFE", 1.0)]
    press(start("portfolio", prices=prices), "Undo")
    assert saved_list.load() == [Entry("KO", quantity=5.0)]


def test_a_cross_on_the_monitor_asks_before_it_removes_an_amount():
    saved_list.save(saved := [Entry("KO", quantity=5.0), Entry("PFE"), Entry("AAPL")])
    app = start("monitor", "data=sample&as_of=1992-03-02")
    sound(next(menu for menu in app.multiselect if menu.label == "Watchlist").set_value(["AAPL"]).run())
    assert "Your Portfolio holds KO 5 shares" in words(app)
    assert saved_list.load() == saved[::2]
    press(app, "Remove from both")
    assert saved_list.load() == saved[2:]


def test_the_currency_is_chosen_and_saved():
    prices = shifted_prices(60, 3, 20).set_axis(["AAPL", "SAP.DE", "EURUSD=X"], axis=1)
    saved_list.save([Entry("AAPL", 0.5), Entry("SAP.DE", 0.5)])
    app = start("portfolio", prices=prices)
    sound(app.selectbox(key="holdings currency").set_value("EUR").run())
    assert "% in EUR" in words(start("portfolio", prices=prices))
