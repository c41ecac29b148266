"""The examples in the README and under docs/ run, in a folder that holds the sample as prices.csv."""

import re
import shlex
from datetime import date
from pathlib import Path

import pytest

from slcore.analysis import date_study as groups
from slcore.analysis.settings import Settings
from slcore.analysis.view import View, find, fit
from slcore.cli import main, parser
from slcore.data import sample
from slcore.data.dataset import from_sample

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands():
    lines = [line for page in PAGES for block in blocks(page, "sh") for line in block.splitlines()]
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("slcore")]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sample.stocks().loc["2015":].to_csv("prices.csv")


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples_run_and_print_what_they_say(page, capsys):
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
        printed = capsys.readouterr().out.splitlines()
        assert set(re.findall(r"# prints (.*)", block)) <= set(printed)


@pytest.mark.parametrize("arguments", commands(), ids=" ".join)
def test_commands_parse_and_those_on_the_example_file_run(arguments):
    parsed = parser().parse_args(arguments)
    if getattr(parsed, "files", None) == ["prices.csv"]:
        assert main(arguments) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_url_parameter_is_documented():
    text = (ROOT / "docs/dashboard.md").read_text("utf-8")
    assert [name for name in vars(Settings()) if f"`{name}`" not in text] == []


def test_the_worked_event_study_has_the_figures_that_the_manual_gives():
    dataset, settings = from_sample(), Settings(recipe="market-adjusted", start=date(2015, 1, 2))
    view = View(dataset, settings, find(fit(dataset, settings), settings))
    gainers, losers = groups.study(view, date(2020, 11, 9), "affected")
    figures = [each.verdict.split()[0].replace("-", "−") for each in (gainers, losers)]
    figures += [f"p = {gainers.tests.loc[test, 'p_value']:.3f}" for test in ("BMP", "Adjusted BMP")]
    text = (ROOT / "docs/dashboard.md").read_text("utf-8")
    assert [figure for figure in figures if figure not in text] == []
