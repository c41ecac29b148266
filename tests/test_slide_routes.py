"""A deck comes from the library, the commands and the pages, with the same findings as the result."""

import io

import pandas as pd
import pytest
from pptx import Presentation
from pptx.util import Inches

import slcore
from slcore.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
EVENTS = pd.DataFrame({"ticker": ["PFE", "MRK", "LLY"], "date": ["2020-11-09", "2021-10-01", "2021-06-07"]})


def text_of(deck):
    shapes = [shape for slide in Presentation(deck).slides for shape in slide.shapes]
    frames = [shape.text_frame for shape in shapes if shape.has_text_frame]
    frames += [cell for shape in shapes if getattr(shape, "has_table", False) for cell in shape.table.iter_cells()]
    return " ".join(frame.text for frame in frames).replace("\xa0", " ")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    slcore.sample_prices()["2019":].to_csv("prices.csv")
    EVENTS.to_csv("events.csv", index=False)
    Presentation().save("ours.pptx")  # 10 by 7.5 inches


@pytest.mark.parametrize(
    ("command", "library"),
    [
        (
            "report prices.csv --recipe group-shocks --events 2",
            lambda prices: slcore.analyze(prices, "group-shocks", events=2).events["summary"][0],
        ),
        ("stock PFE prices.csv", lambda prices: f"{slcore.stock(prices, 'PFE').total_return:.0%}"),
        (
            "portfolio prices.csv --holdings KO JPM",
            lambda prices: f"{(1 + slcore.portfolio(prices, ['KO', 'JPM']).returns).prod() - 1:.0%}",
        ),
        (
            "event-study prices.csv --events events.csv --window 0:1",
            lambda prices: f"{100 * slcore.event_study(prices, EVENTS, windows=['0:1']).windows['CAAR'].iloc[0]:.2f}",
        ),
        ("monitor prices.csv --as-of 2020-03-16", lambda prices: "The average stock fell 11%"),
    ],
)
def test_each_command_writes_a_deck_on_the_template(folder, command, library):
    assert main([*command.split(), "-o", "deck.pptx", "--template", "ours.pptx"]) == 0
    assert Presentation("deck.pptx").slide_width == Inches(10)
    assert library(slcore.read_prices("prices.csv")).removesuffix(".") in text_of("deck.pptx")


def test_the_suffix_chooses_the_format_and_a_template_is_never_overwritten(folder):
    prices = slcore.read_prices("prices.csv")
    result = slcore.analyze(prices, "group-shocks", events=1)
    study = slcore.event_study(prices, EVENTS)
    assert result.report("a.html").read_text("utf-8").startswith("<!doctype html>")
    assert "Mine" in text_of(result.report("a.PPTX", title="Mine"))
    assert "Ours" in text_of(io.BytesIO(study.to_pptx(title="Ours")))
    with pytest.raises(slcore.SlcoreError, match=r"End the file's name in \.pptx"):
        result.report("a.html", template="ours.pptx")
    for write in (result.report, study.to_pptx):
        with pytest.raises(slcore.SlcoreError, match="is the template itself"):
            write("ours.pptx", template="./ours.pptx")
    assert len(Presentation("ours.pptx").slides) == 0
