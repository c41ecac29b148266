"""The manual's examples run, its links lead somewhere, and its look-up tables match the code.

Examples run in a folder that holds the sample as prices.csv. To check a new look-up table, add a line to `LOOK_UP`.
"""

import doctest
import inspect
import io
import re
import shlex
from functools import cache
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import slcore
from slcore.cli import main, parser
from slcore.data import sample
from slcore.settings import Settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
REFERENCE = ROOT / "docs/reference"


def path_of(page):
    return page.relative_to(ROOT).as_posix()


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
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=path_of)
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


def without_code(text):
    return re.sub(r"^```.*?^```", "", text, flags=re.M | re.S)


def sections(text):
    """Map each heading's anchor, as GitHub spells it, to the text under the heading and its subheadings."""
    text = without_code(text)
    found = {}
    for heading in re.finditer(r"^(#+) (.*)", text, re.M):
        anchor = re.sub(r"[^\w -]", "", heading[2].lower()).replace(" ", "-")
        next_heading = rf"^#{{1,{len(heading[1])}}} "
        found.setdefault(anchor, re.split(next_heading, text[heading.end() :], flags=re.M)[0])
    return found


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\((?!http)([^)]+)\)", without_code(page.read_text("utf-8"))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in sections(target.read_text("utf-8"))):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md", ROOT / "data_cache/README.md"], ids=path_of)
def test_links_lead_to_a_file_and_a_heading(page):
    assert broken_links(page) == []


def test_a_link_to_a_missing_file_or_heading_is_broken(tmp_path):
    (tmp_path / "other.md").write_text("# A stock's `beta`\n```sh\n# comment\n```\n")
    page = tmp_path / "page.md"
    page.write_text("# Top\n[a](#top) [b](other.md#a-stocks-beta) [c](#gone) [d](other.md#comment) [e](gone.md)")
    assert broken_links(page) == ["#gone", "other.md#comment", "gone.md"]


def test_the_readme_lists_every_page():
    manual = sections(PAGES[0].read_text("utf-8"))["manual"]
    assert sorted(re.findall(r"\]\((docs/.*?)\)", manual)) == sorted(map(path_of, PAGES[1:]))


def test_the_code_names_only_pages_that_exist():
    code = "".join(file.read_text("utf-8") for folder in ("slcore", "app") for file in (ROOT / folder).rglob("*.py"))
    assert set(re.findall(r"docs/[\w/-]+\.md", code)) <= set(map(path_of, PAGES))


@cache
def analysis():
    return slcore.analyze(slcore.sample_prices(), "group-shocks", events=2, start="2021")


def alerts():
    return slcore.monitor(slcore.sample_prices().loc["2021":], watchlist=["PFE"]).alerts


def book():
    return slcore.portfolio(sample.stocks()["2022":], ["KO"])


def keywords(function):
    return inspect.signature(function).parameters


# A section of the reference, and the names that its tables must have one row each for.
LOOK_UP = {
    "links.md#parameters": lambda: Settings().flat(),
    "library.md#keywords-of-analyze": lambda: keywords(slcore.analyze),
    "library.md#keywords-of-detect": lambda: keywords(slcore.detect),
    "library.md#the-result": lambda: [name for name in dir(analysis()) if not name.startswith("_")],
    "library.md#columns-of-events": lambda: analysis().events.columns,
    "library.md#columns-of-table": lambda: analysis().table.columns,
    "library.md#columns-of-stocks": lambda: analysis().stocks.columns,
    "library.md#columns-of-regimes": lambda: analysis().regimes.columns,
    "library.md#columns-of-path": lambda: analysis().path.columns,
    "stock.md#keywords-of-stock": lambda: keywords(slcore.stock),
    "stock.md#columns-of-days": lambda: slcore.stock(sample.stocks()["2022":], "KO").days.columns,
    "stock.md#columns-of-events": lambda: slcore.stock(sample.stocks()["2022":], "KO").events.columns,
    "monitor.md#keywords-of-monitor": lambda: keywords(slcore.monitor),
    "monitor.md#columns-of-moves": lambda: slcore.monitor(sample.stocks()["2021":]).moves.columns,
    "monitor.md#columns-of-alerts": lambda: alerts().columns,
    "portfolio.md#keywords-of-portfolio": lambda: keywords(slcore.portfolio),
    "portfolio.md#the-result": lambda: [name for name in dir(book()) if not name.startswith("_")],
    "portfolio.md#columns-of-events": lambda: book().events.columns,
    "review.md#keywords-of-review": lambda: keywords(slcore.review),
    "review.md#the-result": lambda: [name for name in dir(slcore.review(sample.stocks())) if not name.startswith("_")],
    "download.md#choosing-what-to-download": lambda: keywords(slcore.download),
    "download.md#loading-the-download": lambda: keywords(slcore.load_prices),
    "holdings.md#columns-of-holdings": lambda: slcore.read_holdings(io.StringIO("KO")).columns,
    "files.md#options": lambda: keywords(slcore.read_prices),
    "event-studies.md#options": lambda: keywords(slcore.event_study),
    "event-studies.md#columns-of-table": lambda: (
        slcore.event_study(sample.stocks()["2020":], [("KO", "2022-06-01")]).robustness().table.columns
    ),
    "online.md#keywords-of-onlinedetector": lambda: keywords(slcore.OnlineDetector),
}


def names_with_a_row(text):
    """List the names that stand alone in the first cell of a table's row and have some text beside them."""
    return re.findall(r"^\| `(\w+)(?:\(.*?\))?` \|.*\w", text, re.M)


@pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
@pytest.mark.parametrize("section", LOOK_UP)
def test_a_look_up_table_has_one_row_for_each_name_and_no_other(section):
    page, anchor = section.split("#")
    text = sections((REFERENCE / page).read_text("utf-8"))[anchor]
    assert sorted(names_with_a_row(text)) == sorted(LOOK_UP[section]())


def test_a_name_that_is_only_mentioned_shares_a_row_or_is_in_another_section_has_no_row():
    lines = ["## Here", "`a`", "| `b`, `c` | Both |", "| `d` | Not `e` |", "| `f` | |", "### Below", "| `g(x)` | Yes |"]
    text = "\n".join([*lines, "## Elsewhere", "| `h` | No |"])
    assert names_with_a_row(sections(text)["here"]) == ["d", "g"]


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
    assert name in names_with_a_row((REFERENCE / "library.md").read_text("utf-8"))
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    assert examples.examples
    assert doctest.DocTestRunner().run(examples).failed == 0
