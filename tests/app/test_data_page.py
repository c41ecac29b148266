"""The Data page's forms, under Streamlit's AppTest."""

import pandas as pd

from slcore.data import members
from tests.app.test_pages import sound, start, words
from tests.panels import shifted_prices
from tests.yahoo_stand_in import StandIn


def test_columns_are_chosen_over_a_preview():
    prices = shifted_prices(40, 3, 20)
    rows = prices.stack().rename_axis(["Day", "Osake"]).rename("Loppu").reset_index()
    rows = rows.assign(Avaus=rows["Loppu"] * 2, Pvm=rows.pop("Day").dt.strftime("%Y%m%d"))
    app = start("data")
    sound(app.file_uploader(key="files").set_value([("own.csv", rows.to_csv(index=False).encode(), "text/csv")]).run())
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
