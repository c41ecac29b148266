"""The Data page's forms, under Streamlit's AppTest."""

from datetime import date

import pandas as pd
import pytest

from slcore.data import cache, members, universe
from slcore.data.download import download
from tests.app.test_pages import press, sound, start, words
from tests.panels import shifted_prices
from tests.yahoo_stand_in import MEMBERS, StandIn


def test_columns_are_chosen_over_a_preview():
    prices = shifted_prices(40, 3, 20)
    rows = prices.stack().rename_axis(["Day", "Osake"]).rename("Loppu").reset_index()
    rows = rows.assign(Avaus=rows["Loppu"] * 2, Pvm=rows.pop("Day").dt.strftime("%Y%m%d"))
    app = start("data")
    sound(
        app.file_uploader(key="price files")
        .set_value([("own.csv", rows.to_csv(index=False).encode(), "text/csv")])
        .run()
    )
    assert "no rows with dates" in words(app) and "option “Date column”" in words(app)
    assert list(app.dataframe[0].value) == ["1: Osake", "2: Loppu", "3: Avaus", "4: Pvm"]
    for option, name in {"date_column": "Pvm", "ticker_column": "Osake", "column": "Loppu"}.items():
        sound(app.selectbox(key=f"override {option}").set_value(name).run())
    assert app.session_state["upload"].prices.to_numpy().tolist() == prices.to_numpy().tolist()


def test_everyone_who_was_a_member_can_be_downloaded(monkeypatch):
    everyone = members.universe
    monkeypatch.setattr(members, "universe", lambda **k: [t for t in everyone(**k) if t in ("AAPL", "AIV", "LEH")])
    prices = shifted_prices(40, 2, 20).set_axis(["AAPL", "AIV"], axis=1)
    app = start("data")
    sound(app.selectbox(key="universe").set_value("ever").run())
    with StandIn(prices.set_axis(pd.bdate_range("2019-01-02", periods=len(prices)))):
        sound(next(button for button in app.button if button.label == "Download").click().run())
    assert "no longer has 1 of these 3 members" in words(app) and "to resume" not in words(app)


def test_typed_tickers_are_resumed_and_refreshed_in_a_new_session():
    """A reload and a restart both begin a session that knows only the cache."""
    prices = shifted_prices(40, 3, 20).set_axis(["AAPL", "GSK.L", "KO"], axis=1)
    with StandIn(prices.set_axis(pd.bdate_range("2019-01-02", periods=len(prices)))) as yahoo:
        app = start("data")
        assert app.selectbox(key="universe").value == "today"
        sound(app.selectbox(key="universe").set_value("typed").run())
        app.text_input(key="typed").set_value("aapl gsk.l ko")
        app.date_input(key="Prices from").set_value(date(2019, 1, 10))
        yahoo.fail("offline", after=2)
        assert "resumes with GSK.L" in words(press(app, "Download"))
        yahoo.heal()

        app = start("data")
        assert app.text_input(key="typed").value == "AAPL, GSK.L, KO"
        assert "Fetched 2 tickers" in words(press(app, "Download"))
        assert "Fetched 3 tickers" in words(press(start("data"), "Refresh"))
    assert cache.selected() == ("Your tickers", ["AAPL", "GSK.L", "KO"], date(2019, 1, 10))


@pytest.mark.parametrize(
    ("kind", "choice"),
    [
        ("today", {}),
        ("on", {"on": date(2015, 6, 1)}),
        ("throughout", {"throughout": (date(2010, 1, 4), date(2012, 1, 4))}),
        ("ever", {"ever": (date(2010, 1, 4), date(2012, 1, 4))}),
        ("sector", {"sector": "Information Technology"}),
        ("typed", {"sector": "Information Technology", "on": date(2015, 6, 1)}),
    ],
)
def test_a_refresh_in_a_new_session_keeps_the_universe(monkeypatch, kind, choice):
    everyone = members.universe
    monkeypatch.setattr(members, "universe", lambda **k: [t for t in everyone(**k) if t in ("AAPL", "KO", "MSFT")])
    prices = shifted_prices(40, 3, 20).set_axis(["AAPL", "KO", "MSFT"], axis=1)
    with StandIn(prices.set_axis(pd.bdate_range("2019-01-02", periods=len(prices)))):
        tickers, label, _ = universe.choose_updated(**choice)
        download(tickers, label=label, start=date(2018, 1, 2))
        app = start("data")
        assert app.selectbox(key="universe").value == kind
        assert f"Fetched {len(tickers)} tickers" in words(press(app, "Refresh"))
    assert cache.selected() == (label, tickers, date(2018, 1, 2))


def test_the_page_says_that_its_list_of_members_is_old_until_it_has_todays(monkeypatch):
    everyone = members.universe
    monkeypatch.setattr(members, "universe", lambda **k: [t for t in everyone(**k) if t in ("AAPL", "KO")])
    prices = shifted_prices(40, 2, 20).set_axis(["AAPL", "KO"], axis=1)
    with StandIn(prices.set_axis(pd.bdate_range("2019-01-02", periods=len(prices)))) as yahoo:
        yahoo.fail("offline", ticker=MEMBERS)
        app = press(start("data"), "Download S&P 500")
        assert "could not be had" in words(app)
        yahoo.heal()
        assert "could not be had" not in words(press(app, "Download S&P 500"))
    assert cache.selected()[0] == f"S&P 500 members on {date.today()}"
