"""A delisting return counts once, and only a return of −100% makes a zero a loss."""

import numpy as np
import pandas as pd
import pytest

from tests.readers.helpers import read

DAYS = pd.bdate_range("2021-01-04", periods=12)
CLOSES = pd.Series([50, 51, 50.5, 49, 49.5, 50.2, 48, 47.5, 48.45, 49, 48, 48.5], DAYS)
LAST = 8


def export(last_row=None, next_row=None, every_row=None, columns=("PRC", "RET", "DLRET")):
    """Write KEEP on all the days, and GONE up to the row `LAST` and perhaps the next, with these cells changed."""
    rows = [{"date": day, "PRC": CLOSES[day], "RET": CLOSES.pct_change().round(8)[day]} for day in DAYS]
    gone = [*rows[:LAST], rows[LAST] | (last_row or {})] + ([{"date": DAYS[LAST + 1]} | next_row] if next_row else [])
    frame = pd.DataFrame(
        [row | {"PERMNO": 10001, "TICKER": "KEEP"} for row in rows]
        + [{"PERMNO": 10002, "TICKER": "GONE"} | row | (every_row or {}) for row in gone]
    )
    return frame.reindex(columns=["PERMNO", "date", "TICKER", *columns]).to_csv(index=False)


def growth(text, **options):
    prices = read(text, **options).prices
    assert prices["KEEP"].iloc[-1] / prices["KEEP"].iloc[0] == pytest.approx(48.5 / 50)
    return prices["GONE"].dropna().iloc[-1] / prices["GONE"].iloc[0] / (48.45 / 50)


@pytest.mark.parametrize("columns", [("PRC", "RET", "DLRET"), ("RET", "DLRET"), ("PRC", "DLRET")], ids=" ".join)
@pytest.mark.parametrize(
    "rows",
    [
        {"last_row": {"DLRET": -0.9}},
        {"next_row": {"DLRET": -0.9, "TICKER": ""}},
        {"next_row": {"DLRET": -0.9, "PRC": 0, "RET": "C"}},
        {"next_row": {"DLRET": -0.9, "RET": -99}},
        {"next_row": {"DLRET": -0.9, "RET": -0.9}},
        {"last_row": {"DLRET": -0.9}, "next_row": {"RET": -0.9}},
        {"every_row": {"DLRET": -0.9}},
    ],
    ids=str,
)
def test_a_delisting_return_counts_once(rows, columns):
    text = export(**rows, columns=columns)
    assert growth(text) == pytest.approx(0.1)
    ciz = text.replace("DLRET", "DelRet").replace("PRC", "DlyPrc").replace("RET", "DlyRet")
    assert growth(ciz) == pytest.approx(0.1)


@pytest.mark.parametrize("code", ["S", "T", ".A", "P", -55, -66, -88, -99])
def test_a_code_is_no_return(code):
    for kind in ("prices", "returns"):
        assert growth(export({"DLRET": code}), kind=kind) == pytest.approx(1)


def test_an_oddly_written_delisting_return_is_read_or_named():
    assert growth(export({"DLRET": "－０．９"})) == pytest.approx(0.1)
    assert "'about -0.9'" in read(export({"DLRET": "about -0.9"})).warnings[0]


def test_the_new_format_has_the_delisting_among_its_returns():
    assert growth(export(next_row={"RET": -0.9}, columns=("PRC", "RET"))) == pytest.approx(0.1)
    monthly = export({"RET": 1.02 * 0.1 - 1, "DLRET": -0.9}, columns=("RET", "DLRET"))
    assert growth(monthly.replace("DLRET", "DelRet").replace("RET", "MthRet")) == pytest.approx(0.1)


def test_returns_without_dividends_take_the_delisting_return_without_them():
    text = export({"DLRET": -0.8, "DLRETX": -0.9}, columns=("RET", "DLRET", "DLRETX"))
    assert growth(text) == pytest.approx(0.2)
    assert growth(text.replace(",RET,", ",RETX,")) == pytest.approx(0.1)


def test_a_delisting_between_the_dates_counts_on_the_next():
    prices = read(export(next_row={"DLRET": -0.9}).replace("10001,2021-01-15", "10001,2021-01-20")).prices
    assert prices["GONE"].dropna().tail(1).to_dict() == {pd.Timestamp("2021-01-18"): pytest.approx(4.845)}


def test_a_chosen_column_stands_and_says_what_it_lacks():
    reading = read(export({"DLRET": -0.9}), column="PRC")
    assert reading.prices["GONE"].dropna().iloc[-1] == 48.45
    assert "without the delisting returns of 'GONE'" in reading.warnings[-1]


@pytest.mark.parametrize("kind", ["prices", "returns"])
@pytest.mark.parametrize("cells", [{"DLRET": -1}, {"RET": -1, "PRC": 0}], ids=str)
def test_a_total_loss_is_a_price_of_zero_that_is_known_as_one(cells, kind):
    prices = read(export(next_row=cells), kind=kind).prices
    assert prices["GONE"].iloc[LAST] > 0 and prices["GONE"].iloc[LAST + 1 :].tolist() == [0, 0, 0]
    assert prices.attrs["slcore.last_zeros"] == "loss"


@pytest.mark.parametrize(("name", "expected"), [("PRC", np.nan), ("DlyClose", np.nan), ("Close", 0)])
def test_another_last_zero_is_no_known_loss(name, expected):
    prices = read(export(next_row={"PRC": 0}, columns=["PRC"]).replace("PRC", name)).prices
    np.testing.assert_equal(prices["GONE"].iloc[LAST + 1], expected)
    assert "slcore.last_zeros" not in prices.attrs
