"""The Review page, and the scenarios of the Portfolio page."""

from datetime import date

import slcore
from slcore.data import saved_list
from slcore.data.saved_list import Entry
from tests.app.test_pages import press, settings, sound, start, words

PRICES = slcore.sample_prices(index=True)


def test_it_opens_on_the_latest_week_and_steps_through_periods():
    app = start("review")
    assert slcore.review(PRICES).summary in words(app)
    assert settings(press(app, "Earlier")).period == "2022-W50"
    sound(app.segmented_control("review unit").set_value("quarter").run())
    assert slcore.review(PRICES, "2022Q3").summary in words(app)
    sound(app.date_input("review First day").set_value(date(2022, 9, 28)).run())
    assert app.query_params["period"] in ("2022-09-28..2022-09-30", ["2022-09-28..2022-09-30"])


def test_it_reviews_the_saved_portfolio_with_its_money_or_says_that_there_is_none():
    assert "no holdings yet" in words(start("review", "of_holdings=true"))
    saved_list.save([Entry("KO", quantity=1000.0)])
    gain = 1000 * (PRICES["KO"]["2020-06-30"] - PRICES["KO"]["2020-03-31"])
    assert f"gain of {gain:,.0f}" in words(start("review", "period=2020Q2&of_holdings=true"))


def test_a_period_that_cannot_be_read_leaves_the_controls():
    app = start("review", "period=soon")
    assert "Write it as" in words(app)
    assert "Write it as" not in words(press(app, "Earlier"))


def test_a_scenario_is_added_and_removed():
    app = start("portfolio", prices=PRICES.loc["2021":, ["KO", "PFE", "^GSPC"]], query="holdings=KO")
    app.text_input("scenario name").set_value("Rates")
    app.date_input("scenario From the close of").set_value(date(2022, 1, 3))
    app.date_input("scenario To the close of").set_value(date(2022, 6, 16))
    assert settings(press(app, "Add")).scenarios == ("2022-01-03..2022-06-16 Rates",)
    assert any("Rates" in table.value.to_numpy() for table in app.dataframe)
    assert settings(press(app, "Remove Rates")).scenarios == ()
