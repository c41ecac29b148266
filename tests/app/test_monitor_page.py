"""The Monitor page, used carelessly."""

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
