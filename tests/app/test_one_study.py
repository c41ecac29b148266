"""The library, the command, the page and the report give one event study, whatever is asked."""

import io
import json
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.analysis.study import Supplied
from slcore.cli import main
from slcore.panel.indices import index_of
from slcore.panel.panel import Panel
from slcore.settings.links import from_query
from slcore_app.shared.option_labels import in_page_words
from tests.app.test_pages import start, words
from tests.event_studies.made_up import DAYS, levels, returns
from tests.results import report_page, shown_under

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

TICKERS = [f"S{n}" for n in range(16)]
LEVELS = levels(returns(TICKERS))
PRICES, INDEX = LEVELS[TICKERS], LEVELS["M"].rename("the S&P 500 index")
_rng = np.random.default_rng(0)
_stamps = DAYS[np.repeat([200, 300], 12) + _rng.integers(0, 5, 24)] + pd.to_timedelta(_rng.choice([8, 11], 24), "h")
EVENTS = pd.DataFrame({"ticker": TICKERS[:12] * 2, "date": _stamps, "x": _rng.normal(size=24), "y": np.arange(24)})
FACTORS = 100 * returns(["Mkt-RF", "SMB", "HML"], seed=1).drop(columns="M").assign(RF=1e-4)


def upload(frame, **options):
    stream = io.BytesIO(frame.to_csv(**options).encode())
    stream.name = "upload.csv"
    return stream


def on_the_page(query, dataset, supplied):
    return start("event-study", f"data=upload&c=1e9&{query}", state={"upload": dataset, "supplied": supplied})


def printed(app):
    return [block.proto.body for block in app.get("html") if "journal" in block.proto.body]


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs on a data set as if it were the download."""
    monkeypatch.chdir(tmp_path)
    EVENTS.to_csv("events.csv", index=False)
    FACTORS.to_csv("factors.csv")

    def call(dataset, flags):
        monkeypatch.setattr("slcore.panel.sources.from_cache", lambda *_: dataset)
        assert main(["event-study", "--events", "events.csv", *flags.split()]) == 0
        return capsys.readouterr().out

    return call


@pytest.mark.parametrize(
    ("index", "options", "flags", "query", "warning"),
    [
        (None, {"exclude": ["S0", "S15"]}, "--exclude S0 --exclude S15", "exclude=S0&exclude=S15", "excluded by you"),
        (INDEX, {"factors": "factors.csv"}, "--factors factors.csv", "", "does not use the factors"),
        (INDEX, {"factors": "factors.csv", "model": "ff3"}, "--factors factors.csv --model ff3", "model=ff3", ""),
        (INDEX.drop(DAYS[[203, 303]]), {}, "", "", "has gaps in these windows"),
        (INDEX.drop(DAYS[303]), {}, "", "", "Left out 7 of 24 events: no market return"),
        (INDEX, {"market": "S1"}, "--market S1", "market=S1", "it is the market"),
        (
            INDEX,
            {"close": "10:00", "clean_estimation": True, "dated": "first"},
            "--close 10:00 --clean-estimation --dated first",
            "close=10:00&clean_estimation=true&dated=first",
            "dated has no effect",
        ),
    ],
    ids=["exclude", "unused factors", "factors", "index with gaps", "index with a gap", "market", "timing"],
)
def test_the_three_agree(command, index, options, flags, query, warning):
    dataset = Panel("test", PRICES, "Simulated for a test.", None if index is None else index_of(index))
    study = slcore.event_study(PRICES, EVENTS, **{"market": index} | options)
    assert warning in " ".join(study.warnings)

    found = json.loads(command(dataset, f"{flags} --format json"))
    assert (found["method"], found["warnings"], found["verdicts"]) == (study.method, study.warnings, study.verdicts)
    np.testing.assert_allclose(pd.DataFrame(found["by_event"])["CAR"], study.by_event["CAR"])

    supplied = Supplied((upload(EVENTS, index=False),), (upload(FACTORS),) if "factors" in options else ())
    app = on_the_page(f"study=own&{query}", dataset, supplied)
    assert printed(app) == [study.to_html()]
    assert all(in_page_words(message) in words(app) for message in study.warnings)


def test_a_result_is_studied_without_the_stocks_that_it_excluded():
    prices, exclude = slcore.sample_prices().loc["2017":], ["AMD", "RRC"]
    result = slcore.analyze(prices, "group-shocks", events=5, exclude=exclude)
    study = slcore.event_study(prices, result)
    assert study.windows.equals(slcore.event_study(prices.drop(columns=exclude), result).windows)
    app = start("event-study", "recipe=group-shocks&events=5&exclude=AMD&exclude=RRC&study=detected", prices)
    assert printed(app) == [study.to_html()]
    with pytest.raises(slcore.SlcoreError, match="pass the result"):
        slcore.event_study(prices, result.events)


def test_one_regression_in_the_command_the_page_and_the_report(command):
    dataset, supplied = Panel("test", PRICES, "", index_of(INDEX)), Supplied((upload(EVENTS, index=False),))
    study = slcore.event_study(PRICES, "events.csv", market=INDEX)
    regression = study.regress([["x"], ["y"], ["x", "y"]], (-1, 2), "ticker")

    flags = "--regress x --regress y --regress x,y --regress-window=-1:2 --cluster ticker"
    assert command(dataset, flags) == f"{study}\n\n{regression}\n"
    assert command(dataset, f"{flags} --format latex").endswith(regression.to_latex())
    estimates = pd.read_csv(io.StringIO(command(dataset, f"{flags} --show regression")))
    command(dataset, f"{flags} -o study.xlsx")
    for table in (estimates, pd.read_excel("study.xlsx", "Regression estimates", engine="openpyxl")):
        np.testing.assert_allclose(table[regression.table.columns], regression.table)

    query = "study=own&regress=x&regress=y&regress_window=-1:2&cluster=ticker"
    app = on_the_page(query, dataset, supplied)
    assert printed(app) == [study.to_html(), regression.to_html()]
    assert "only 12 tickers" in words(app)
    settings = from_query(parse_qs(f"c=1e9&{query}"))[0]
    assert regression.to_html() in report_page(shown_under(dataset, settings), settings, supplied)


def test_a_refused_regression_leaves_the_study_on_the_page_and_in_the_report():
    dataset, supplied = Panel("test", PRICES, "", index_of(INDEX)), Supplied((upload(EVENTS.assign(y=1), index=False),))
    app = on_the_page("study=own&regress=y", dataset, supplied)
    assert len(printed(app)) == 1 and "can explain nothing" in words(app)
    settings = from_query(parse_qs("c=1e9&study=own&regress=y"))[0]
    page = report_page(shown_under(dataset, settings), settings, supplied)
    assert printed(app)[0] in page and "can explain nothing" in page
