"""`slcore monitor --new`, morning after morning, on simulated prices."""

import io
import json
import subprocess
import sys
import threading
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from filelock import FileLock

import slcore
from slcore.cli import main
from slcore.data import saved_list
from slcore.monitoring import freshness
from slcore.monitoring.delivery import entries, record, selection
from slcore.monitoring.delivery.record import Entry
from tests.monitoring.inboxes import LIMITS, PASSWORD, limited_services, mail_server, webhook
from tests.monitoring.panel import NEWS_ROW, eventful
from tests.yahoo_stand_in import StandIn

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
WATCHED = "AAA BBB CCC"


def calm():
    """Eight stocks whose days in 2024 are much calmer than the year before, so that nothing in them is news."""
    days = pd.bdate_range("2022-11-01", "2024-05-31", name="Date")
    returns = np.random.default_rng(0).normal(0, 0.01, (len(days), 8))
    returns[days >= "2024"] /= 5
    return pd.DataFrame(100 * np.exp(returns.cumsum(axis=0)), days, [letter * 3 for letter in "ABCDEFGH"])


def moved(prices, ticker, day, simple_return):
    """Return the prices with this return on that day, and every other return as it was."""
    changed = prices.copy()
    changed.loc[day:, ticker] *= (1 + simple_return) / (1 + prices[ticker].pct_change()[day])
    return changed


FALL = moved(calm(), "AAA", "2024-03-05", -0.26)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SLCORE_OFFLINE")
    monkeypatch.delenv("SLCORE_NOTIFY", raising=False)
    return lambda line: (main(line.split()), *capsys.readouterr())


@pytest.fixture
def wake(monkeypatch):
    """Set the day that the monitor takes for today."""

    def set_today(day):
        class Clock(date):
            @classmethod
            def today(cls):
                return date.fromisoformat(day)

        for module in (freshness, selection):
            monkeypatch.setattr(module, "date", Clock)

    return set_today


@pytest.fixture
def morning(run, wake):
    """Run --new on a file of the prices before that day, and return what it printed, on one line."""

    def on(day, prices=FALL, flags="", watched=WATCHED):
        wake(day)
        prices[prices.index < day].to_csv("prices.csv")
        code, printed, errors = run(f"monitor prices.csv --new {flags} --watchlist {watched}")
        assert (code, errors) == (0, "")
        return " ".join(printed.split())

    return on


def test_a_week_of_mornings(run, wake, tmp_path):
    prices = moved(moved(moved(FALL, "BBB", "2024-03-06", 0.15), "CCC", "2024-03-08", -0.12), "BBB", "2024-03-12", -0.2)
    prices = prices.drop(pd.Timestamp("2024-03-11"))  # a session that Yahoo lacks
    saved_list.edit(add=WATCHED.split())
    outputs = []
    with StandIn(prices[:"2024-03-01"]) as yahoo, mail_server() as mail, webhook() as chat:

        def on(day, inbox=mail, without=()):
            wake(day)
            yahoo.prices = prices[prices.index < day].drop(columns=list(without))
            outputs.append(run(f"monitor --refresh --saved --new --notify {inbox.url}"))
            return outputs[-1][0], inbox.taken()

        assert run(f"download --tickers {' '.join(prices.columns)}")[0] == 0
        assert on("2024-03-05") == (0, [])
        assert outputs[-1] == (0, "", "")

        code, [(subject, body)] = on("2024-03-06")
        assert code == 0
        assert subject.startswith("AAA fell 26%")
        assert "The S&P 500 fell" in body
        assert on("2024-03-06") == (0, [])

        # The job does not run on the 7th, and the message of the 8th is refused.
        chat.refusing = True
        assert on("2024-03-08", chat) == (1, [])
        assert "was not sent" in outputs[-1][2]
        chat.refusing = False
        code, [(subject, body)] = on("2024-03-09", chat)
        assert code == 0
        assert all(words in body for words in ("BBB rose 15%", "2024-03-06", "CCC fell 12%", "2024-03-08"))
        assert "AAA fell" not in body

        assert on("2024-03-11") == (0, [])
        assert [subject for subject, _ in on("2024-03-12")[1]] == ["Prices are old or incomplete"]

        yahoo.fail("offline")
        code, [(subject, body)] = on("2024-03-13")
        assert (code, subject) == (1, "The refresh failed. Prices are old or incomplete")
        assert "2024-03-08" in body
        assert on("2024-03-13") == (1, [])
        assert [subject for subject, _ in on("2024-03-14")[1]] == ["The refresh failed. Prices are old or incomplete"]
        yahoo.heal()
        code, [(subject, _)] = on("2024-03-14")
        assert code == 0
        assert subject.startswith("BBB fell 20%")

        code, [(_, body)] = on("2024-03-15", without=["HHH"])
        assert code == 0
        assert "Yahoo no longer has prices for HHH" in body
        assert on("2024-03-16", without=["HHH"]) == (0, [])
        assert outputs[-1] == (0, "", "")
    assert PASSWORD not in str(outputs)
    assert not [file for file in tmp_path.rglob("*") if file.is_file() and PASSWORD.encode() in file.read_bytes()]


def test_a_killed_run_loses_nothing_and_two_at_once_send_one_message(run):
    FALL.to_csv("prices.csv")
    with webhook() as inbox:
        line = f"monitor prices.csv --as-of 2024-03-05 --new --state told.json --notify {inbox.url} --watchlist AAA"

        def start():
            return subprocess.Popen([sys.executable, "-m", "slcore", *line.split()], stdout=subprocess.DEVNULL)

        inbox.refusing = True
        inbox.on_arrival = lambda: killed.kill()
        killed = start()
        assert killed.wait(120) not in (0, 1)

        # The first run is kept waiting for its answer until the second has had the time to send too.
        sending = threading.Event()
        second_is_done = threading.Event()
        inbox.refusing = False
        inbox.on_arrival = lambda: sending.is_set() or (sending.set(), second_is_done.wait(1.5))
        first = start()
        assert sending.wait(120)
        assert run(line) == (0, "", "")
        second_is_done.set()
        assert first.wait(120) == 0
    [(subject, _)] = inbox.messages
    assert subject.startswith("AAA fell 26%")


def test_the_first_run_tells_twenty_days_and_a_later_one_all_that_was_missed(morning):
    prices = moved(moved(FALL, "BBB", "2024-01-10", -0.3), "CCC", "2024-03-20", -0.15)
    first = morning("2024-03-12", prices)
    assert "AAA fell 26%" in first
    assert "BBB fell" not in first
    later = morning("2024-05-30", prices)
    assert later.startswith("CCC fell 15%")
    assert "AAA fell" not in later
    assert morning("2024-05-31", prices) == ""


def test_since_sets_the_first_runs_start_and_may_stay_on_the_line(morning):
    assert "AAA fell 26%" in morning("2024-05-29", flags="--since 2024-03-01")
    assert morning("2024-05-30", flags="--since 2024-03-01") == ""


def test_an_added_stock_brings_its_own_recent_news_and_a_wrong_one_is_named_once(morning):
    assert "AAA fell" not in morning("2024-03-07", watched="BBB")
    assert "AAA fell 26%" in morning("2024-03-08", watched="BBB AAA")
    assert "NOPE" in morning("2024-03-09", watched="BBB AAA NOPE")
    assert morning("2024-03-12", watched="BBB AAA NOPE") == ""


@pytest.mark.parametrize("revised", [("2024-03-05", -0.28), ("2024-03-04", -0.25), ("2024-03-06", -0.25)])
def test_a_revised_price_repeats_nothing(morning, revised):
    assert "AAA fell 26%" in morning("2024-03-06")
    assert morning("2024-03-07", moved(calm(), "AAA", *revised)) == ""
    assert morning("2024-03-08") == ""


def test_a_second_days_fall_is_news(morning):
    prices = moved(FALL, "AAA", "2024-03-06", -0.2)
    morning("2024-03-06", prices)
    assert morning("2024-03-07", prices).startswith("AAA fell 20%")


def test_a_late_close_is_told_when_it_comes(morning):
    late = FALL.copy()
    late.loc["2024-03-05", "AAA"] = np.nan
    assert "fell 26%" not in morning("2024-03-06", late)
    assert morning("2024-03-07").startswith("AAA fell 26%")


def test_a_stop_is_told_once(morning):
    prices = calm()
    prices.loc["2024-03-05":, "BBB"] = np.nan
    assert morning("2024-03-05", prices) == ""
    assert morning("2024-03-09", prices).startswith("BBB")
    assert [morning(day, prices) for day in ("2024-03-12", "2024-04-16", "2024-04-17")] == ["", "", ""]


def test_another_stocks_missing_prices_do_not_trail_the_news(morning):
    prices = FALL.copy()
    prices.loc["2024-02-27", "GGG"] = np.nan
    prices.loc["2024-03-01":, "HHH"] = np.nan
    told = morning("2024-03-06", prices)
    assert told.startswith("AAA fell 26%")
    assert "Warning" not in told


def test_a_message_says_how_an_alert_touches_the_watchlist(run):
    prices = eventful()
    prices.to_csv("prices.csv")
    with webhook() as inbox:
        run(f"monitor prices.csv --as-of {prices.index[NEWS_ROW + 1]:%Y-%m-%d} --notify {inbox.url} --watchlist S08")
    assert "of S08 (S10)." in inbox.messages[0][1]


def test_a_day_on_which_many_closes_are_lacking_is_news(morning):
    prices = calm()
    prices.loc["2024-03-05", ["FFF", "GGG", "HHH"]] = np.nan
    assert morning("2024-03-06", prices).startswith("Prices are old or incomplete")


def entry(day, stocks, size=5.0, kind="group shock", days=1):
    close = date(2024, 3, day)
    return Entry(kind, close, close - timedelta(days=days), tuple(stocks), size)


@pytest.mark.parametrize(
    ("told", "current", "new"),
    [
        ([entry(5, "ABC")], [entry(5, "BCD", 20)], []),
        ([entry(5, "ABC")], [entry(6, "AB")], []),
        ([entry(5, "ABC")], [entry(5, "ABC"), entry(5, "DEF"), entry(5, "A", kind="other")], [1, 2]),
        ([entry(5, "ABC")], [entry(5, "ABC"), entry(6, "ABC")], [1]),
        ([entry(5, "ABC")], [entry(6, "ABC"), entry(7, "ABC")], [1]),
        ([entry(5, "ABC")], [entry(6, "ABC", 9)], [0]),
        ([entry(5, "ABC")], [entry(12, "ABC")], [0]),
        ([entry(5, "A", 0.2)], [entry(5, "A", -0.2)], [0]),
        ([entry(5, "", -0.05)], [entry(5, "", -0.06), entry(5, "A", -0.1)], [1]),
        ([entry(8, "A", -0.3, days=4)], [entry(5, "A", -0.15), entry(8, "A", -0.15)], []),
    ],
)
def test_which_entries_are_new(told, current, new):
    assert entries.compare(current, told)[0] == [current[position] for position in new]


@pytest.mark.parametrize("damage", [b"", b"\xff\x00", b'{"format": "slcore told", "vers', b"[]", b"{}", None])
def test_a_damaged_record_is_news_and_is_kept(morning, tmp_path, damage):
    morning("2024-03-05", flags="--state told.json")
    file = tmp_path / "told.json"
    damage = file.read_bytes().replace(b'"dropped": []', b'"dropped": 1') if damage is None else damage
    file.write_bytes(damage)
    told = morning("2024-03-06", flags="--state told.json")
    assert "is damaged" in told
    assert "AAA fell 26%" in told
    assert [copy.read_bytes() for copy in tmp_path.glob("told.json.damaged-*")] == [damage]
    assert morning("2024-03-07", flags="--state told.json") == ""


def test_a_record_of_version_1_opens(morning, tmp_path):
    (tmp_path / "told.json").write_text(
        """{"format": "slcore told", "version": 1, "since": "2024-02-06", "standing": [], "dropped": [], "daily": [],
        "daily_on": null, "entries": [
        {"kind": "move", "day": "2024-03-05", "since": "2024-03-04", "stocks": ["AAA"], "size": -0.26}]}"""
    )
    told = morning("2024-03-07", moved(FALL, "BBB", "2024-03-06", 0.15), "--state told.json --format json")
    assert [move["ticker"] for move in json.loads(told)["moves"] if move["ticker"]] == ["BBB"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [('{"format": "slcore told", "version": 2}', "newer slcore"), ('{"version": 1, "entries": []}', "not a record")],
)
def test_a_newer_record_or_another_file_is_left_alone_and_the_reader_hears_of_it(run, tmp_path, content, cause):
    (tmp_path / "told.json").write_text(content)
    with webhook() as inbox:
        code, _, errors = run(f"monitor --new --state told.json --notify {inbox.url}")
    [(subject, body)] = inbox.messages
    assert (code, subject) == (1, "The monitor could not run")
    assert cause in errors
    assert cause in body
    assert (tmp_path / "told.json").read_text() == content


def test_a_run_that_never_ends_is_named(run, monkeypatch):
    monkeypatch.setattr(record, "LOCK_MINUTES", 0)
    with FileLock("told.json.lock"):
        assert "Another run has been using" in run("monitor --new --state told.json")[2]


def test_a_replay_keeps_to_its_own_record(morning, run):
    FALL.to_csv("all.csv")
    replay = "monitor all.csv --new --watchlist AAA --as-of"
    assert "AAA fell 26%" in run(f"{replay} 2024-03-05")[1]
    assert run(f"{replay} 2024-03-06") == (0, "", "")
    assert "has moved on" in run(f"{replay} 2024-01-05")[2]
    assert "AAA fell 26%" in morning("2024-03-06")


def test_tables_hold_only_what_is_new_and_the_briefing_all(morning, run, tmp_path):
    prices = moved(FALL, "BBB", "2024-03-06", 0.15)
    morning("2024-03-06", prices)
    assert morning("2024-03-06", prices, "--format json -o today.html") == ""
    assert "AAA fell 26%" in (tmp_path / "today.html").read_text("utf-8")
    content = json.loads(run("monitor prices.csv --new --format json --watchlist AAA NOPE")[1])
    assert (content["moves"], content["headline"]) == ([], "A warning from the monitor")
    prices[:"2024-03-06"].to_csv("prices.csv")
    _, printed, errors = run("monitor prices.csv --new --format csv --rows moves --watchlist AAA BBB")
    moves = pd.read_csv(io.StringIO(printed)).dropna(subset="ticker")
    assert dict(zip(moves["ticker"], moves["return"], strict=True)) == {"BBB": pytest.approx(0.15)}
    assert errors.startswith("BBB rose 15%")
    assert "The average stock rose" in errors


def test_without_new_every_run_sends_and_no_record_is_kept(run, monkeypatch, tmp_path):
    FALL.to_csv("prices.csv")
    with webhook() as inbox:
        monkeypatch.setenv("SLCORE_NOTIFY", inbox.url)
        for day in ("2024-03-04", "2024-03-05", "2024-03-05"):
            assert run(f"monitor prices.csv --as-of {day} --watchlist AAA")[0] == 0
    calm_day, fall, again = inbox.messages
    assert calm_day[0] == "Nothing for your stocks at the close of 2024-03-04"
    assert fall == again
    assert not (tmp_path / "config").exists()


def test_each_service_gets_what_fits_it_and_is_told_of_the_rest(run, monkeypatch):
    prices = FALL
    for number, day in enumerate(pd.bdate_range("2024-03-06", periods=60)):
        for ticker in ("BBB", "CCC"):
            prices = moved(prices, ticker, day, 0.12 * (-1) ** number)
    prices.to_csv("prices.csv")
    with limited_services(monkeypatch) as services, webhook() as roomy:
        monkeypatch.setenv("SLCORE_NOTIFY", f"{services.url} {roomy.url}")
        assert run(f"monitor prices.csv --since 2024-03-01 --as-of 2024-05-29 --watchlist {WATCHED}")[0] == 0
    assert set(services.messages) == set(LIMITS)
    for name, text in services.messages.items():
        assert "AAA fell 26%" in text or "AAA −26%" in text
        assert len(text) > 0.5 * LIMITS[name]
        assert "more items. To see all" in text or "There is more" in text
    [(_, body)] = roomy.messages
    assert body.startswith("2024-03-05") and "The average stock" in body
    assert body.count("BBB") >= 60 and "more items" not in body


def test_with_the_exchanges_calendar_a_holiday_is_no_old_price_and_a_missed_session_is(run, wake):
    prices = slcore.sample_prices().loc["2011":"2012-10-26"]  # a hurricane then closed New York for two days
    prices.to_csv("prices.csv")
    for day, is_old in (("2012-10-31", False), ("2012-11-01", True)):
        wake(day)
        assert ("Prices are old" in run("monitor prices.csv --new")[1]) == is_old


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--large-move 10", "such as 0.10 for 10%"),
        ("--saved", "No watchlist is saved"),
        ("--state told.json", "Add --new"),
        ("--new --state prices.csv", "is an input"),
        ("--new --state .", "is not a file"),
        ("--rows moves", "Add --format csv"),
    ],
)
def test_flags_that_cannot_work_are_refused(run, flags, message):
    code, printed, errors = run(f"monitor prices.csv {flags}")
    assert (code, printed) == (1, "")
    assert message in errors


def test_large_move_sets_the_size_from_which_a_move_is_told(run):
    prices = calm()
    prices["AAA"] = 100 * (prices["AAA"] / 100) ** 4  # so volatile that 6% is not extreme for it
    moved(prices, "AAA", "2024-01-02", -0.06).to_csv("prices.csv")
    line = "monitor prices.csv --since 2024-01-02 --as-of 2024-01-02 --format json --watchlist AAA"
    assert json.loads(run(line)[1])["moves"] == []
    assert [move["ticker"] for move in json.loads(run(f"{line} --large-move 0.05")[1])["moves"]] == ["AAA"]
