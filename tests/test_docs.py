"""The examples in the README and under docs/ run, in a folder that holds the sample as prices.csv."""

import inspect
import re
import shlex
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import slcore
from slcore.cli import main, parser
from slcore.data import sample
from slcore.settings import Settings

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
    assert [name for name in Settings().flat() if f"`{name}`" not in text] == []


def test_the_notebook_runs(tmp_path):
    notebook = nbformat.read(ROOT / "examples/tour.ipynb", 4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())}
    assert {"text/html", "application/vnd.plotly.v1+json"} <= shown
    assert (tmp_path / "report.html").exists()


def described_parameters(docstring):
    """The names that head the entries of a NumPy-style docstring's Parameters section."""
    section = re.search(r"^Parameters\n-+\n(.*?)(?=^\w[\w ]*\n---|\Z)", docstring, re.M | re.S)
    heads = re.findall(r"^([\w*][\w*, ]*?)(?: : .*)?\n    \S", section[1], re.M) if section else []
    return sorted(name.strip(" *") for head in heads for name in head.split(","))


def test_a_parameter_that_is_only_mentioned_is_not_described():
    docstring = "Uses c.\n\nParameters\n---\na, *b : int\n    Not `c`.\nd\n    Text.\n\nReturns\n---\nc\n    Text."
    assert described_parameters(docstring) == ["a", "b", "d"]


@pytest.mark.parametrize("name", [name for name in slcore.__all__ if not name.endswith(("Error", "Warning"))])
def test_every_public_function_is_documented(name):
    function = getattr(slcore, name)
    text = inspect.getdoc(function)
    assert all(f"\n{section}\n---" in text for section in ("Examples", "References"))
    assert described_parameters(text) == sorted(inspect.signature(function).parameters)
    assert f"`{name}" in (ROOT / "docs/library.md").read_text("utf-8")
