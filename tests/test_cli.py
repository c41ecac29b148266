import html
import io
import json
import re
import socket
import subprocess
import sys

import pandas as pd
import pytest

from slcore.cli import main
from slcore.data import cache
from tests.analysis.test_analysis import PAPER_DATES
from tests.panels import noise, shifted_prices, to_prices
from tests.yahoo_stand_in import StandIn


@pytest.fixture
def slcore(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shifted_prices(size=3).to_csv("prices.csv")

    def run(line, *more):
        return main([*line.split(), *map(str, more)]), *capsys.readouterr()

    return run


def test_the_papers_study(slcore, reference):
    code, out, err = slcore("detect --recipe paper -c 4000", reference / "prices/sp500_paperlike_close.parquet")
    assert code == 0
    assert "Kept 291 series" in out
    positions = ["447", "449", "481", "3319", "3320", "3321"]
    assert re.findall(r"^(\d{4}-\d\d-\d\d) +(\d+)", out, re.M) == list(zip(PAPER_DATES, positions, strict=True))
    assert len(re.findall(r"^ +\d\. \d{4}-", out, re.M)) == 3
    assert [line[:24] for line in err.splitlines() if "Left out" in line] == ["Left out 130, too skewed"]


def test_what_was_left_out_is_summarised_and_ragged_keeps_it(slcore):
    prices = shifted_prices(size=3)
    prices.iloc[:100, 10:17] = float("nan")
    prices.to_csv("late.csv")
    line = "detect late.csv --events 1 --max-skew inf --no-ragged"
    assert "Left out 7, listed for only part of the range (--ragged keeps them)" in slcore(line)[2]
    assert slcore(line, "--left-out")[2].count("starts late") == 7
    _, out, err = slcore(line, "--ragged")
    assert ("Kept 20 series" in out, "1. 2020-12-17" in out, "Left out" in err) == (True, True, False)


def test_csv_and_json_hold_nothing_but_the_result(slcore):
    line = "detect prices.csv --count 1 --max-skew inf --exclude S19 --format"
    assert pd.read_csv(io.StringIO(slcore(line, "csv")[1]))["position"].tolist() == [250]
    result = json.loads(slcore(line, "json")[1])
    assert result["positions"] == [250]
    assert result["change_points"][0]["date"] == "2020-12-17"
    assert result["events"][0]["stocks"] == result["change_points"][0]["affected"]
    assert pd.read_csv(io.StringIO(slcore(line, "csv", "--rows", "events")[1]))["end"].tolist() == ["2020-12-17"]
    assert result["left_out"] == {"S19": "excluded by you"}


def test_no_significant_change_is_a_success(slcore):
    to_prices(noise(100, 5)).to_csv("quiet.csv")
    code, out, err = slcore("detect quiet.csv")
    assert (code, "No significant change" in out, "Calibrating: 199/199" in err) == (0, True, True)


def test_an_ambiguous_file_is_settled_by_a_flag(slcore):
    prices = shifted_prices(40, 3, 20, 2, 5)
    prices.set_axis(pd.date_range("2001-02-01", periods=41, freq="12MS")).to_csv("years.csv", date_format="%d/%m/%Y")
    code, _, err = slcore("detect years.csv --count 1")
    assert (code, "--dayfirst" in err) == (1, True)
    assert "2022-02-01" in slcore("detect years.csv --count 1 --dayfirst")[1]
    assert "2022-01-02" in slcore("detect years.csv --count 1 --monthfirst")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("detect nowhere.csv", "nowhere.csv"),
        ("detect", "slcore download"),
        ("detect prices.csv -c nan", "finite threshold"),
        ("detect prices.csv --exclude ZZ", "no such ticker"),
        ("detect prices.csv --recipe group-shocks --alpha 0.05", "rarity"),
        ("report prices.csv --events 1 --only 2", "no event 2"),
        ("report prices.csv -o prices.csv", "one of the inputs"),
        ("report prices.csv -o no/folder.html", "a folder that exists"),
        ("report --settings prices.csv", "not a slcore settings file"),
        ("download --tickers AAPL", "SLCORE_OFFLINE"),
        ("study table9", "Choose from table1"),
        ("study table4", "needs real prices"),
        ("--port 70000", "1 to 65535"),
    ],
)
def test_errors_exit_non_zero_with_a_message(slcore, line, message):
    code, out, err = slcore(line)
    assert (code, out) == (1, "")
    assert message in err.splitlines()[-1]


def test_a_busy_port_is_named(slcore):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, err = slcore("--no-browser --port", taken.getsockname()[1])
    assert (code, "Choose another with --port" in err) == (1, True)


def test_download_resumes_and_feeds_detect(slcore):
    prices = shifted_prices(series=6, size=3)
    with StandIn(prices) as yahoo:
        yahoo.fail("rate limit", after=3)
        code, _, err = slcore("download --tickers", *prices.columns)
        assert (code, "resumes with S02" in err) == (1, True)
        yahoo.heal()
        assert slcore("download --tickers", *prices.columns)[0] == 0
    assert cache.load().prices.shape == prices.shape
    assert json.loads(slcore("detect --count 1 --max-skew inf --format json")[1])["positions"] == [250]


def test_a_report_repeats_from_its_own_settings(slcore, tmp_path):
    assert slcore("report prices.csv --recipe market-adjusted --count 1 -o first.html")[:2] == (0, "first.html\n")
    first = (tmp_path / "first.html").read_text("utf-8")
    (tmp_path / "saved.json").write_text(html.unescape(re.search("<pre>(.*?)</pre>", first, re.S)[1]))
    assert slcore("report prices.csv --settings saved.json -o again.html")[0] == 0
    assert ((tmp_path / "again.html").read_text("utf-8") == first) is True  # no diff of megabytes on failure


def test_study_prints_ours_beside_the_papers(slcore, reference):
    code, out, _ = slcore("study table4 events --quick --prices", reference / "prices/sp500_paperlike_close.parquet")
    assert code == 0
    assert re.search(r"447 +\| 2008-10-14 \| 8291.13 \| 2008-10-09", out)
    assert re.search(r"460 +\| not found", out)
    assert "Adjusted BMP" in out


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        ("import slcore.cli; slcore.cli.parser().format_help()", {"numpy", "pandas", "numba", "streamlit"}),
        ("from slcore import *", {"streamlit", "yfinance", "skfolio", "statsmodels"}),
    ],
)
def test_imports_stay_light(code, heavy):
    run = subprocess.run(
        [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"], capture_output=True, text=True
    )
    assert "slcore" in run.stdout.split()
    assert not heavy & set(run.stdout.split())
