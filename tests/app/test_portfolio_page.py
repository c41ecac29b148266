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
