"""The Monitor page, used carelessly."""

from datetime import date

import pytest

import slcore
from slcore_app.shared.ui import plain
from tests.app.test_pages import settings, start, words

REPLAY = "data=sample&as_of=1992-03-02"


def test_emptied_boxes_get_their_defaults():
    app = start("monitor", f"{REPLAY}&per_year=24&large_move=0.05")
    app.number_input(key="per_year").set_value(None).run()
    app.number_input(key="large_move").set_value(None).run()
    assert (settings(app).per_year, settings(app).large_move) == (12, 0.1)
    assert (app.number_input(key="per_year").value, app.number_input(key="large_move").value) == (12, 10)


def test_a_stock_excluded_elsewhere_is_said_to_be_and_can_be_put_back():
    app = start("monitor", f"{REPLAY}&watchlist=KO&exclude=KO")
    assert app.title[0].value == "Monitor"
    assert "You excluded KO" in app.warning[0].value
    assert "Excluded from the search" in words(app)
    next(button for button in app.button if button.label == "Put them back").click().run()
    assert "1992" in app.title[0].value


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
def test_each_day_replayed_shows_the_alerts_of_the_prices_up_to_it():
    app = start("monitor", REPLAY)
    for day in (date(1993, 4, 20), date(1993, 4, 16), date(1993, 4, 20)):
        app.date_input(key="as_of").set_value(day).run()
        alerts = slcore.monitor(slcore.sample_prices(index=True).loc[: str(day)]).alerts
        assert plain(day) in app.title[0].value
        assert len(alerts)
        assert all(summary in words(app) for summary in alerts["summary"])
    app.date_input(key="as_of").set_value(date(1990, 6, 1)).run()
    assert "The monitor needs 252 trading days" in app.warning[0].value
