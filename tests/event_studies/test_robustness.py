"""One study under several models, and what a study's files and document record. The prices are simulated."""

import io
import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.event_studies.design import MODELS
from slcore.panel.sources import from_frame
from slcore.present.documents import html
from slcore.present.documents.study_document import study_document
from tests.event_studies.made_up import DAYS, levels, returns, study

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

TICKERS = [f"S{n}" for n in range(12)]
PRICES = levels(returns(TICKERS))
FACTORS = returns(["Mkt-RF", "SMB", "HML"], seed=1).drop(columns="M").assign(RF=1e-4)
EVENTS = pd.DataFrame(
    {
        "ticker": TICKERS,
        "date": DAYS[280:376:8] + pd.Timedelta(hours=11),
        "group": list("abc") * 4,
        "size": np.random.default_rng(0).normal(size=12),
    }
)
OPTIONS = {"windows": [(-2, -1), (0, 3)], "compare": ("c", "a"), "estimation": 120, "close": "10:00", "exclude": ["S1"]}


def sheets_of(workbook):
    return pd.read_excel(io.BytesIO(workbook), None, engine="openpyxl", dtype=str)


def comments(latex):
    return dict(re.findall(r"^% (.+?): (.*)$", latex, re.M))


def test_each_cell_is_that_of_a_separate_study():
    factors = FACTORS[: DAYS[355]]  # so that the factor model loses the last events
    robustness = study(PRICES, EVENTS, factors=factors, **OPTIONS).robustness()
    assert robustness.models == ["market", "market-adjusted", "constant-mean", "ff3"]
    printed = sheets_of(robustness.to_xlsx())["Robustness"]
    for model in robustness.models:
        alone = study(PRICES, EVENTS, model, factors=factors, **OPTIONS).windows
        own = robustness.table.query("model == @model").drop(columns="model").reset_index(drop=True)
        pd.testing.assert_frame_equal(own, alone[own.columns])
        for row in alone.itertuples():
            (line,) = printed.index[(printed["Group"] == row.group) & (printed["Model"] == MODELS[model])]
            cells = printed.loc[line:, row.window].str.replace("−", "-")
            assert cells.iloc[0] == f"{100 * row.CAAR:z.2f}{row.stars}"
            assert cells.iloc[1] == f"({row.statistic:z.2f})"
            assert cells[printed["Model"] == "N"].iloc[0] == str(row.N)
    sizes = robustness.table.groupby("model")["N"].max()
    assert sizes["ff3"] < sizes["market"]
    assert any(warning.startswith("Fama-French three factors: Left out") for warning in robustness.warnings)


def test_the_summary_says_where_the_verdict_depends_on_the_model():
    changes = returns(TICKERS)
    by_beta = 0.05 * np.linspace(0.5, 2, 12)
    changes.iloc[300] = [*(by_beta + np.tile([0.01, -0.01], 6)), 0.05]  # the market's rise explains the stocks' mean
    found = study(levels(changes), [(ticker, DAYS[300]) for ticker in TICKERS], windows=[(0, 0)])
    robustness = found.robustness(["market", "constant-mean"])
    low, high = (f"{caar:+.2%}".replace("-", "−") for caar in sorted(robustness.table["CAAR"]))
    assert robustness.table["p_value"].lt(0.05).tolist() == [False, True]
    assert f"from {low} to {high}, and is significant at 5% under 1 of 2 models" in robustness.summary
    assert "depends on the model over (0, 0)" in robustness.summary


@pytest.mark.parametrize(
    ("models", "said"), [([], "Give a list"), (3, "Give a list"), (["capm"], "no model"), (["ff3"], "needs factors")]
)
def test_bad_models_are_refused(models, said):
    with pytest.raises(slcore.SlcoreError, match=said):
        study(PRICES, EVENTS).robustness(models)


def test_a_repeated_flag_gives_the_table(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    PRICES.to_csv("prices.csv")
    EVENTS.to_csv("events.csv", index=False)
    (100 * FACTORS).to_csv("factors.csv")
    expected = study(PRICES, EVENTS).robustness(["ff3", "market"], factors=FACTORS)

    def command(flags):
        usual = "event-study prices.csv --events events.csv --market M --factors factors.csv --model ff3 --model market"
        assert main(f"{usual} {flags}".split()) == 0
        return capsys.readouterr()

    said = command("")
    assert said.out.endswith(f"{expected}\n")
    assert "are of the last, market" in said.err and "does not use the factors" not in said.err
    as_json = pd.DataFrame(json.loads(command("--format json").out)["robustness"])
    for table in (pd.read_csv(io.StringIO(command("--format csv").out)), as_json):
        np.testing.assert_allclose(table["CAAR"], expected.table["CAAR"])
    command("--regress size -o study.xlsx")
    assert {"Robustness", "Regression", "Provenance"} <= set(sheets_of((tmp_path / "study.xlsx").read_bytes()))


def test_every_file_records_the_version_the_options_and_the_prices():
    found = study(PRICES, EVENTS, **OPTIONS)
    stocks = from_frame(PRICES.drop(columns=["M", "S1"])).fingerprint
    wanted = {"slcore version": slcore.__version__, "fingerprint of the prices": stocks, "estimation": "120"}
    wanted |= {"exclude": "S1", "compare": "c, a", "market": "M", "close": "10:00"}
    for result in (found, pickle.loads(pickle.dumps(found.regress("size"))), found.robustness()):
        in_workbook = dict(sheets_of(result.to_xlsx())["Provenance"].to_numpy())
        assert in_workbook == comments(result.to_latex())
        assert wanted.items() <= in_workbook.items()
    for column, fact in (("S0", "fingerprint of the prices"), ("M", "fingerprint of the market")):
        edited = PRICES.copy()
        edited.loc[DAYS[5], column] += 1e-6
        assert comments(study(edited, EVENTS, **OPTIONS).to_latex())[fact] != comments(found.to_latex())[fact]
    workbook = sheets_of(found.to_xlsx(regression=found.regress("size"), robustness=found.robustness()))
    assert {"Table", "Regression estimates", "Robustness figures"} <= set(workbook)


def test_a_users_name_stays_text_in_the_provenance():
    found = study(PRICES[TICKERS], EVENTS, market=PRICES["M"].rename("=1+1\n\\bye"))
    assert [line for line in found.to_latex().splitlines() if "\\bye" in line] == ["% market: =1+1 \\bye"]
    assert dict(sheets_of(found.to_xlsx())["Provenance"].to_numpy())["market"].startswith("=1+1")


def test_a_studys_document_has_a_heading_and_a_finding_for_all_that_was_asked():
    changes = returns(TICKERS)
    for event, day in zip(EVENTS.itertuples(), DAYS[280:376:8], strict=True):
        changes.loc[day, event.ticker] += 0.1 + 0.05 * event.size
    found = study(levels(changes), EVENTS.assign(group="all"), windows=[(-4, -2), (0, 1)])
    regression = found.regress("size")
    robustness = found.robustness()
    document = study_document(found, regression, found.long_horizon((1, 20)), robustness)
    assert len(document.sections) == len(study_document(found).sections) + 3 == 7
    assert all(section.heading and section.finding for section in document.sections)
    design, _, windows, explained, *_ = (section.finding for section in document.sections)
    assert design == f"12 events of 12 stocks, from {DAYS[280].date()} to {DAYS[368].date()}."
    assert f"in 1 of 2 tested windows: {found.by_event['CAR (0, +1)'].mean():+.2%} over (0, +1)" in windows
    assert "size (positive" in explained
    page = html.page(document)
    assert all(result.to_html() in page for result in (found, regression, robustness))
