import io
import json
import pickle
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest

from slcore.cli import main
from slcore.present.documents.latex import escape
from slcore.present.documents.sheets import csv_bytes
from tests.conftest import unavailable
from tests.event_studies.made_up import DAYS, levels, returns, study

LABELS = ["=1+1", r"R&D_50% {#1} $^~ \input{x} <b>é</b> 日本 [a]"]
PRICES = levels(returns(["=A1", "Société", "C", "D"]))
EVENTS = pd.DataFrame({"ticker": list(PRICES.columns[:4]) * 2, "date": DAYS[300:380:10], "group": LABELS * 4})


@pytest.fixture(scope="module")
def found():
    prices = PRICES.copy()
    prices.iloc[300, 0] *= 100
    return study(prices, EVENTS)


def test_the_latex_compiles_and_fits_the_page_whatever_the_labels(found, tmp_path):
    if not shutil.which("pdflatex"):
        unavailable("pdflatex is not on PATH")
    letters = escape(" ".join(map(chr, [*range(0x250), *range(0x2010, 0x2030), 0x20AC, 0x1F600])))
    text = found.to_latex(document=True).replace(r"\end{document}", f"\\raggedright {letters}\n\\end{{document}}")
    (tmp_path / "table.tex").write_text(text, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode", "table.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout
    assert r"R\&D\_50\% \{\#1\} \$" in text


def test_the_printed_table_has_the_figures_and_their_stars():
    changes = returns([f"S{n}" for n in range(20)])
    changes.iloc[300, :20] -= 0.03
    found = study(levels(changes), [(f"S{n}", DAYS[300]) for n in range(20)], windows=(0, 1))
    (row,) = found.windows.itertuples()
    figures = f"(0, +1) & 20 & $-${-100 * row.CAAR:.2f} & {100 * row.positive:.0f} & $-${-row.statistic:.2f}"
    assert figures + r"\rlap{$^{***}$}" in found.to_latex()


def test_labels_stay_text(found):
    book = openpyxl.load_workbook(io.BytesIO(found.to_xlsx()))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {"=1+1", "=A1", LABELS[1]} <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    assert "&lt;b&gt;é" in found._repr_html_()
    assert "<b>" not in found._repr_html_() + "".join(trace.name or "" for trace in found.plot().data)
    assert csv_bytes(found.by_event).startswith(b"\xef\xbb\xbfticker,")


def test_a_study_pickles_and_plots_its_figures(found):
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
    own = found.by_group[found.by_group["group"] == LABELS[1]]
    assert found.plot().data[-1].y == pytest.approx(100 * own["CAAR"].to_numpy())
    assert found.plot(cumulative=False).data[-1].y == pytest.approx(100 * own["AAR"].to_numpy())


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    PRICES.to_csv("prices.csv")
    pd.concat([EVENTS, EVENTS[:1]]).to_csv("events.csv", index=False)
    return lambda *flags: (
        main(["event-study", "prices.csv", "--events", "events.csv", "--market", "M", *flags]),
        *capsys.readouterr(),
    )


def test_the_command_prints_what_the_library_finds(command):
    expected = study(PRICES, EVENTS, windows=[(-5, -1), (0, 1)])
    status, out, err = command("--window=-5:-1", "--window", "0,1")
    assert (status, out) == (0, f"{expected}\n")
    assert "Left out 1 of 9 events: repeated" in err
    assert json.loads(command("--format", "json")[1])["p_value"] == pytest.approx(expected.p_value)
    assert command("--show", "left-out")[1].startswith("row,ticker,date,group,reason\n10,'=A1,")


@pytest.mark.parametrize(
    ("name", "start"), [("t.csv", b"\xef\xbb\xbfgroup"), ("t.tex", b"\\begin"), ("t.xlsx", b"PK"), ("t.html", b"<!doc")]
)
def test_the_command_writes_by_the_extension(command, tmp_path, name, start):
    assert command("-o", name)[:2] == (0, f"{name}\n")
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("flags", "message"),
    [("-o events.csv", "one of the inputs"), ("--format xlsx", "needs a file")],
)
def test_the_command_refuses(command, flags, message):
    status, out, err = command(*flags.split())
    assert (status, out) == (1, "")
    assert message in err
