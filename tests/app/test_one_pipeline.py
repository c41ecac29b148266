"""The page, the report, the command line and the library agree, whatever is asked."""

import json
import re
from itertools import cycle

import pandas as pd
import pytest

import slcore
from slcore.cli import main
from slcore.detection.methods import METHODS
from slcore.questions import QUESTIONS
from tests.app.test_pages import component, start
from tests.panels import industry_returns, to_prices

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")

# These recipes leave the mean over series so flat that SMUCE needs no step at any q from 0 up.
NO_STEP = {("smuce", "stock-risk"), ("smuce", "beta"), ("smuce", "paper")}


@pytest.fixture(scope="module")
def prices():
    returns = industry_returns(160, 4, 3)
    returns[110, :3] -= 14
    returns[130, 9] += 9
    returns[70:, 3:6] *= 3
    returns[40:, 6:9] += 2
    return to_prices(returns).round(6)


def agree(prices, recipe, method, c, folder, capsys):
    result = slcore.analyze(prices, recipe, method=method, c=c, max_skew=None)
    assert bool(result.positions) == ((method, recipe) not in NO_STEP)
    prices.to_csv(folder / "p.csv")
    flags = [str(folder / "p.csv"), "--recipe", recipe, "--method", method, "-c", repr(c), "--max-skew", "inf"]
    assert main(["detect", *flags, "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["positions"] == result.positions

    assert main(["report", *flags, "-o", str(folder / "r.html")]) == 0
    table = (folder / "r.html").read_text("utf-8").split("<h2>Change-points")[1].split("</table>")[0]
    assert list(map(int, re.findall(r"<tr><td[^>]*>[\d-]+</td><td[^>]*>(\d+)</td>", table))) == result.positions

    app = start(query=f"recipe={recipe}&method={method}&c={c!r}&skew_filter=false", prices=prices)
    lines = component(app, "preview")["figure"]["marks"]["lines"]
    assert list(pd.to_datetime(lines[0]["days"])) == list(result.table["date"])


WITH_METHODS = [recipe for recipe, question in QUESTIONS.items() if "method" in question.options]


@pytest.mark.parametrize("recipe", WITH_METHODS)
def test_every_method_answers_every_question(prices, recipe):
    for method in METHODS:
        result = slcore.analyze(prices, recipe, method=method, count=2, max_skew=None)
        assert bool(result.positions or result.at(count=6).positions) == ((method, recipe) not in NO_STEP)


@pytest.mark.parametrize(
    ("method", "recipe"),
    [*zip(METHODS, cycle(WITH_METHODS)), *(("hc", recipe) for recipe in QUESTIONS if recipe not in WITH_METHODS)],
)
def test_each_method_and_each_question_by_every_route(prices, recipe, method, tmp_path, capsys):
    if recipe == "peers":  # it needs a year of prices on either side
        returns = industry_returns(600, 4, 3)
        returns[300:, 0] = returns[300:, 11] + 0.5 * industry_returns(300, 1, 1, seed=1)[:, 0]
        prices = to_prices(returns).round(6)
    result = slcore.analyze(prices, recipe, method=method, count=2, max_skew=None)
    c = result.threshold if result.positions else result.at(count=6).threshold
    agree(prices, recipe, method, c, tmp_path, capsys)


def test_a_method_with_no_exact_path_far_down_it(tmp_path, capsys):
    agree(slcore.sample_prices().loc["2015":], "market-adjusted", "sbs", 2.0, tmp_path, capsys)
