"""Each kind of deck, read back."""

from dataclasses import replace
from datetime import date
from io import BytesIO, StringIO
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from pptx import Presentation

import slcore
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.panel.sources import from_sample
from slcore.present.documents import formats
from slcore.present.documents.model import Caution, Document, Facts, Provenance, Section, Sentence, Table
from slcore.present.documents.report import report
from slcore.present.documents.slides.writer import deck
from slcore.present.documents.study_document import study_document
from slcore.settings import Settings
from slcore.settings.files import loads
from tests.results import shown_under
from tests.slides.reading import POINT, firm_template, layout_faults, notes, opened, tables, titles, words

PROVENANCE = Provenance("Closes from a test.", date(2020, 1, 2), date(2021, 6, 30), False, "0123abcd", {"gap": 10})
SHOCKS = {"recipe": "group-shocks", "start": date(2019, 1, 2), "events": 3}
HOSTILE = [
    "<a:t>&amp; ]]> =HYPERLINK(1) {x} %s",
    "株式会社の決算発表と市場の反応" * 30,
    "W" * 700,
    "a long label " * 400,
    "Отчёт نتائج 📉 \x00\x0b\x1b\ud800\uffff\nend",
]


def document_of(*sections, title="A title", **provenance):
    return Document(title, sections, replace(PROVENANCE, **provenance))


def result_document(**flat):
    settings = Settings.of(**SHOCKS | flat)
    result = shown_under(from_sample(), settings)
    return result, report(result, settings)


@pytest.fixture(scope="module")
def prices():
    return slcore.sample_prices().loc["2018":"2021-11-05"]


@pytest.fixture(scope="module")
def events(prices):
    days = prices.index[300:660:12]
    sizes = np.random.default_rng(0).normal(size=len(days))
    return pd.DataFrame({"ticker": np.resize(prices.columns, len(days)), "date": days, "size": sizes})


@pytest.fixture(scope="module")
def documents(prices, events):
    found = {"result": result_document()[1]}
    study = slcore.event_study(prices, events, "constant-mean")
    found["study"] = study_document(study, study.regress(["size"]), study.long_horizon((1, 60)), study.robustness())
    with pytest.warns(SlcoreWarning, match="last close searched"):
        watch = slcore.monitor(prices)
    subjects = {
        "stock": slcore.stock(prices, "PFE"),
        "portfolio": slcore.portfolio(prices, {"PFE": 0.5, "KO": 0.3, "JPM": 0.2}),
        "briefing": watch,
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(formats, "save", lambda document, *_, **__: document)
        return found | {kind: subject.report("unwritten.html") for kind, subject in subjects.items()}


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    return firm_template(tmp_path_factory.mktemp("firm") / "firm.potx")


@pytest.mark.parametrize("firms", [False, True])
@pytest.mark.parametrize("kind", ["result", "study", "stock", "portfolio", "briefing"])
def test_each_deck_is_laid_out_cleanly_with_dates_notes_cautions_and_provenance(documents, template, kind, firms):
    document = documents[kind]
    presentation = opened(deck(document, template if firms else None))
    slides = list(presentation.slides)
    assert layout_faults(presentation) == []
    assert all(titles(presentation)) and all(map(notes, slides))
    for slide in slides[1:]:
        (footer,) = [shape for shape in slide.shapes if shape.name.startswith("Source" if firms else "Footer")]
        assert "20" in footer.text and ("own prices" in footer.text or document.provenance.source[:20] in footer.text)
    shown = " ".join(map(words, slides))
    for section in [section for section in document.sections if not section.appendix]:
        assert all(item.text in shown for item in [*section.blocks, *section.notes] if isinstance(item, Caution))
    assert "appendix" not in shown + " ".join(map(notes, slides)).lower()
    assert document.provenance.fingerprint in notes(slides[-1]) and slcore.__version__ in words(slides[-1])


def test_a_results_deck_has_its_events_and_no_appendix():
    result, document = result_document()
    presentation = opened(deck(document))
    _, overview, listed, *close_ups, last = presentation.slides
    assert len(close_ups) == len(result.events) == 3
    assert overview.shapes.title.text.startswith("When did a few related stocks jump together? 3 events in 20")
    assert [row[1] for row in tables(listed)[0][1:]] == [event.when for event in result.events]
    for slide, event in zip(close_ups, result.events, strict=True):
        assert slide.shapes.title.text.startswith(event.when) and "against the S&P 500" in slide.shapes.title.text
        assert any(getattr(shape, "has_chart", False) for shape in slide.shapes)
        assert {row[0] for row in tables(slide)[0][1:]} <= set(event.stocks)
    assert ["Question", "When did a few related stocks jump together?"] in tables(last)[0]
    saved = notes(last).split("Settings:\n")[1].split("\n")[0]
    assert loads(saved).fit == Settings.of(**SHOCKS).fit


def test_of_200_events_the_strongest_twelve_get_slides_and_the_deck_says_so():
    result, document = result_document(recipe="company-news", start=date(2010, 1, 4), events=200)
    presentation = opened(deck(document))
    assert len(result.events) == 200 and layout_faults(presentation) == []
    assert "? 12 of 200 events" in titles(presentation)[1]
    listed = [table for slide in presentation.slides for table in tables(slide) if table[0][0] == "Event"]
    assert sorted(int(row[2]) for table in listed for row in table[1:]) == list(range(1, 13))


def test_the_last_slide_names_the_stocks_that_were_excluded():
    last = opened(deck(result_document(exclude=("GE", "AMD"))[1])).slides[-1]
    assert "Excluded GE, AMD" in words(last)


def test_a_note_on_the_rows_that_a_table_leaves_out_is_on_its_slide():
    section = Section("Shocks", blocks=[Table(pd.DataFrame({"Row": [7, 8, 9]}), slide_rows=[0, 2])])
    slide = opened(deck(document_of(section))).slides[1]
    assert tables(slide) == [[["Row"], ["7"], ["9"]]]
    assert "2 of 3 are shown." in words(slide)


def test_a_label_is_its_slides_title_and_a_users_own_study_is_presented():
    key = result_document()[0].events[0].key
    _, document = result_document(labels=((key, "Oil war. <b>Round 2</b>"),), after=7)
    presentation = opened(deck(document))
    assert titles(presentation)[3] == "Oil war. <b>Round 2</b>"
    assert "against the S&P 500" in words(presentation.slides[3])
    assert "abnormal return" in titles(presentation)[6] and "(+2, +7)" in words(presentation.slides[7])


def test_a_studys_table_has_the_caar_of_the_prices(documents, prices, events):
    returns = prices.pct_change()
    cars = []
    for ticker, day in zip(events["ticker"], events["date"], strict=True):
        own = returns[ticker].to_numpy()
        row = returns.index.get_loc(day)
        cars.append((own[row : row + 2] - own[row - 265 : row - 15].mean()).sum())
    slides = opened(deck(documents["study"])).slides
    by_corner = {table[0][0]: table for slide in slides for table in tables(slide)}
    (row,) = [row for row in by_corner["Window"] if row[0] == "(0, +1)"]
    assert row[1:3] == [str(len(cars)), f"{100 * np.mean(cars):.2f}".replace("-", "−")]
    assert {"Normal return", "Variable", "Method", "Model"} <= set(by_corner)


def test_a_stocks_and_a_portfolios_figures_are_those_of_the_prices(documents, prices):
    returns = prices.pct_change()
    stock = opened(deck(documents["stock"]))
    assert f"rose {prices['PFE'].iloc[-1] / prices['PFE'].iloc[0] - 1:.0%}" in titles(stock)[1]
    held = returns[["PFE", "KO", "JPM"]] @ [0.5, 0.3, 0.2]
    for kind, expected in (("stock", returns["PFE"]), ("portfolio", held)):
        slides = opened(deck(documents[kind])).slides
        days = [row for slide in slides for table in tables(slide) if table[0][0] == "Date" for row in table[1:]]
        assert len(days) == 10 and all(row[1] == f"{expected[row[0]]:+.1%}" for row in days)


def test_every_slide_of_simulated_prices_says_so_even_under_a_cut_title():
    long_table = Table(pd.DataFrame({"Row": range(60)}))
    document = document_of(Section("word " * 200, blocks=[long_table]), title="word " * 200, simulated=True)
    found = titles(opened(deck(document)))
    assert len(found) > 3 and all(title.endswith("(simulated data)") for title in found)
    assert "simulated" not in " ".join(titles(opened(deck(replace(document, provenance=PROVENANCE)))))


@pytest.mark.parametrize("firms", [False, True])
def test_long_and_wide_tables_run_on_and_lose_no_cell(template, firms):
    long = pd.DataFrame({"Name": [f"n{row}" for row in range(200)], "Story": ["it fell " * 9 + "far"] * 200})
    wide = pd.DataFrame({f"Column{column}": [f"r{row}c{column}" for row in range(3)] for column in range(30)})
    document = document_of(Section("Long", blocks=[Table(long)]), Section("Wide", blocks=[Table(wide)]))
    presentation = opened(deck(document, template if firms else None))
    assert layout_faults(presentation) == []
    found = [table for slide in presentation.slides for table in tables(slide)]
    assert [row for table in found if table[0] == ["Name", "Story"] for row in table[1:]] == long.to_numpy().tolist()
    parts = [table for table in found if table[0][0] == "Column0"]
    assert {cell for table in parts for row in table[1:] for cell in row} == set(wide.to_numpy().ravel())
    assert titles(presentation)[1:3] == ["Long", "Long (continued)"]


@pytest.mark.parametrize("firms", [False, True])
@pytest.mark.parametrize("text", HOSTILE, ids=["markup", "japanese", "one word", "long", "forbidden"])
def test_any_text_fits_and_stays_text(template, text, firms):
    cells = pd.Series([text, ""], dtype=object)
    blocks = [Sentence(text, text), Caution(text), Table(pd.DataFrame({"A": cells, "B": cells})), Facts({text: text})]
    if "\ud800" in text:  # pandas itself cannot hold half of a surrogate pair
        del blocks[2]
    document = document_of(Section(text, text, blocks, [text], slide_title=text), title=text, source=text)
    presentation = opened(deck(replace(document, subject=text), template if firms else None))
    assert layout_faults(presentation) == []
    expected = "Отчёт نتائج 📉 end" if "\x00" in text else text.strip()
    assert expected in notes(presentation.slides[1])
    title = titles(presentation)[1]
    assert title == expected or (len(expected) > 100 and title.endswith("…") and expected.startswith(title[:-1]))


def test_the_layout_check_finds_faults():
    presentation = opened(deck(document_of(Section("Heading", blocks=[Sentence("word " * 90)]))))
    (box,) = [shape for shape in presentation.slides[1].shapes if shape.name == "Text"]
    box.top = 30 * POINT
    box.left = 200 * POINT
    box.height = 12 * POINT
    assert {fault[2] for fault in layout_faults(presentation)} == {"outside", "overflows", "lies on Text"}


@pytest.mark.parametrize("suffix", [".pptx", ".potx"])
def test_a_template_gives_its_size_theme_and_footer_but_not_its_slides(tmp_path, suffix):
    path = firm_template(tmp_path / f"firm{suffix}")
    with path.open("rb") as file:
        deck(document_of(), file)
        content = deck(document_of(Section("Long", blocks=[Table(pd.DataFrame({"Row": range(40)}))])), file)
    presentation = opened(content)
    assert presentation.slide_width * 3 == presentation.slide_height * 4
    assert [slide.slide_layout.name for slide in presentation.slides][:2] == ["Title Slide", "Title Only"]
    for slide in list(presentation.slides)[1:]:
        assert "Acme Capital" in words(slide)
        assert all(shape.top + shape.height <= 465 * POINT for shape in slide.shapes if not shape.is_placeholder)
    with ZipFile(BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
        assert len(parts) == len(archive.namelist())
    assert b"Georgia" in parts["ppt/theme/theme1.xml"]
    assert not {"docProps/thumbnail.jpeg", "docProps/app.xml"} & set(parts)
    assert not any(b"secret" in part for part in parts.values())
    assert not any(b"typeface" in part for name, part in parts.items() if name.startswith("ppt/slides/"))


def with_only_layouts(*names):
    presentation = Presentation()
    for layout in [layout for layout in presentation.slide_layouts if layout.name not in names]:
        presentation.slide_layouts.remove(layout)
    file = BytesIO()
    presentation.save(file)
    return file


@pytest.mark.parametrize("name", ["Title and Content", "Two Content", "Title Only"])
def test_one_layout_with_a_title_is_enough(documents, name):
    presentation = opened(deck(documents["portfolio"], with_only_layouts(name)))
    assert layout_faults(presentation) == []
    assert {slide.slide_layout.name for slide in presentation.slides} == {name}


def test_what_is_no_template_is_refused_with_the_cause(tmp_path, template):
    (tmp_path / "notes.pptx").write_text("not a deck")
    (tmp_path / "cut.pptx").write_bytes(template.read_bytes()[:5000])
    pd.DataFrame({"a": [1]}).to_excel(tmp_path / "book.xlsx")
    refusals = [
        (tmp_path / "notes.pptx", "notes.pptx is not a PowerPoint file"),
        (tmp_path / "cut.pptx", "cut.pptx is not a PowerPoint file"),
        (str(tmp_path / "book.xlsx"), "book.xlsx is not a PowerPoint file"),
        (BytesIO(), "The template is not a PowerPoint file"),
        (tmp_path / "missing.potx", "missing.potx cannot be read"),
        (tmp_path, "cannot be read"),
        (StringIO("text"), 'opened with "rb"'),
        (3, "template is of type int"),
        (with_only_layouts("Title Slide", "Blank"), "has no layout with a title and room"),
    ]
    for given, message in refusals:
        with pytest.raises(SlcoreError, match=message):
            deck(document_of(), given)
