"""The command and the page, against the library."""

import io
import json
from datetime import date

import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.data import saved_list
from tests.app.test_pages import sound, start, words
from tests.monitoring.panel import NEWS_ROW, eventful
from tests.yahoo_stand_in import StandIn

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
PRICES = eventful()
DAY = f"{PRICES.index[NEWS_ROW + 1]:%Y-%m-%d}"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    PRICES.to_csv("prices.csv")
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_every_format_and_the_page_give_the_librarys_alerts(run, tmp_path):
    expected = slcore.monitor(PRICES.loc[:DAY], watchlist=["S08", "S30"], per_year=20).alerts["summary"].tolist()
    line = f"monitor prices.csv --as-of {DAY} --per-year 20 --watchlist S08,S30"
    assert expected
    assert pd.read_csv(io.StringIO(run(f"{line} --format csv")[1]))["summary"].tolist() == expected
    content = json.loads(run(f"{line} --format json")[1])
    assert ([alert["summary"] for alert in content["alerts"]], content["last_close"]) == (expected, DAY)
    code, text, errors = run(f"{line} -o today.html")
    assert (code, errors) == (0, "")
    page = words(start("monitor", f"as_of={DAY}&per_year=20&watchlist=S08&watchlist=S30", PRICES))
    for shown in (" ".join(text.split()), (tmp_path / "today.html").read_text("utf-8"), page):
        assert f"S08 fell 11%, at the close of {DAY}" in shown
        assert all(summary in shown for summary in [*expected, "It hits a close peer of S08 (S10)."])


def test_old_prices_are_named_in_every_format(run):
    assert "Nothing since then is covered" in run("monitor prices.csv")[1]
    assert "Nothing since then is covered" in run("monitor prices.csv --format csv")[2]
    assert "Nothing since then is covered" in json.loads(run("monitor prices.csv --format json")[1])["warnings"][0]


@pytest.mark.parametrize(
    "content",
    [
        "S08\nS30\n",
        "# mine\r\ns08 # bought in May\r\n\r\nS30",
        "S08, S30",
        "S08 S30",
        "\ufeffTicker;Shares\nS08;100\nS30;5\n",
        "My stocks\n\nName,Symbol\nEight Inc,S08\nThirty,S30\n",
        "S08,100\nS30,5\n",
    ],
)
def test_a_watchlist_file(run, tmp_path, content):
    (tmp_path / "mine.csv").write_text(content, "utf-8")
    printed = json.loads(run(f"monitor prices.csv --as-of {DAY} --watchlist mine.csv --format json")[1])
    assert printed["watchlist"] == ["S08", "S30"]
    assert set(printed["warnings"]) <= {"Took s08 as S08."}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("prices.csv --watchlist missing.txt", "no file 'missing.txt'"),
        ("prices.csv -o prices.csv", "one of the inputs"),
        ("prices.csv --refresh", "not to your own files"),
        ("--refresh", "slcore download"),
        ("prices.csv --as-of 2020-06-01", "needs 252 trading days"),
    ],
)
def test_errors_exit_non_zero_with_a_message(run, flags, message):
    code, printed, errors = run(f"monitor {flags}")
    assert (code, printed) == (1, "")
    assert message in errors


def test_a_refresh_brings_new_closes_and_a_failed_one_loses_nothing(run):
    prices = PRICES.iloc[:300, :9]
    with StandIn(prices.iloc[:-5]) as yahoo:
        assert run(f"download --tickers {' '.join(prices.columns)}")[0] == 0
        yahoo.prices = prices
        code, printed, _ = run("monitor --refresh --format json")
        assert (code, json.loads(printed)["last_close"]) == (0, f"{prices.index[-1]:%Y-%m-%d}")
        before = slcore.load_prices()
        yahoo.fail("offline")
        code, printed, errors = run("monitor --refresh")
    assert code == 1
    assert "The refresh failed" in errors
    assert "Warning: The refresh failed" in printed
    assert slcore.load_prices().equals(before)


def title(app):
    return app.main.title[0].value.replace("\\", "")


def test_the_page_opens_on_the_samples_last_close_and_keeps_its_choices():
    app = start("monitor")
    assert title(app).endswith("at the close of 2022-12-28")
    assert "Nothing since then is covered" in words(app)
    assert len(app.dataframe[0].value) == 8
    saved_list.edit(["PFE"])
    sound(app.date_input(key="as_of").set_value(date(2020, 11, 9)).run())
    assert title(app).endswith("for your stocks at the close of 2020-11-09")
    assert "Nothing since then" not in words(app)
    assert "2020-11-09" in str(app.query_params)


def test_the_page_keeps_its_controls_when_it_refuses():
    app = start("monitor", "as_of=1990-03-01&watchlist=NOPE")
    assert "needs 252 trading days" in words(app)
    assert "NOPE" in words(sound(app.date_input(key="as_of").set_value(None).run()))
    assert sound(next(menu for menu in app.multiselect if menu.label == "Watchlist").set_value([]).run()).main.title
