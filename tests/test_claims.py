"""What the words around a figure claim: its period, its subject, and what a silence covers."""

import io
import re
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd
import pytest
from pptx import Presentation
from pptx.enum.shapes import PP_PLACEHOLDER

import slcore
from slcore.analysis import selection
from slcore.phrases import percent
from slcore.present.documents.model import Table
from slcore.present.documents.report import report
from slcore.present.figures.portfolio_chart import impact_marks
from slcore.present.figures.stock_figure import marks_of
from slcore.present.words import news, portfolio_words
from slcore.questions import QUESTIONS
from slcore.settings import Settings, ViewSettings
from tests.panels import industry_returns, to_prices
from tests.slides import reading

pytestmark = pytest.mark.filterwarnings("ignore::slcore.SlcoreWarning")
PRICES = slcore.sample_prices(index=True).loc["2018":]
HELD = {"AAPL": 0.3, "JPM": 0.3, "UNH": 0.2, "PFE": 0.2}
END = "2020-03-12"


def test_no_figure_of_a_stock_or_a_portfolio_uses_a_price_after_its_end():
    quantities = pd.DataFrame({"ticker": list(HELD), "quantity": 10})
    for make, tables in (
        (lambda prices: slcore.stock(prices, "JPM", "2019-06-03", END), ["days", "events"]),
        (lambda prices: slcore.portfolio(prices, quantities, "2019-06-03", END), ["days", "events", "groups"]),
    ):
        whole, cut = make(PRICES), make(PRICES[:END])
        assert whole.summary == cut.summary
        assert whole.events["measured_to"].max() <= pd.Timestamp(END)
        for table in tables:
            pd.testing.assert_frame_equal(getattr(whole, table), getattr(cut, table))


@pytest.fixture(scope="module")
def book():
    return slcore.portfolio(PRICES, HELD, start="2019-12-31")


def test_a_figure_over_other_days_says_which(book):
    shifts = book.events.dropna(subset="baseline_from")
    assert len(shifts)
    for shift in shifts.itertuples():
        days = shift.baseline_from, shift.measured_from, shift.measured_to
        assert all(f"{day:%Y-%m-%d}" in shift.summary for day in days)
    assert f"from {PRICES.index[-252]:%Y-%m-%d} to 2022-12-28" in portfolio_words.holdings_finding(book._book)


def test_a_portfolios_labels_give_what_the_named_holdings_did_to_it(book):
    marks = impact_marks(book._impacts)
    assert len(marks) > 3
    for mark in marks:
        shock = book.events.set_index(["measured_from", "measured_to"]).loc[mark.start, mark.end]
        moves = PRICES.loc[mark.end] / PRICES.shift().loc[mark.start] - 1
        part = sum(HELD[ticker] * moves[ticker] for ticker in shock["stocks"])
        assert mark.text.endswith(f"{'added' if part > 0 else 'cost'} the portfolio {percent(part)}")


def test_a_crash_of_some_holdings_on_a_good_day_is_not_among_the_best():
    returns = industry_returns(400, 4, 4)
    returns[300] += 6
    returns[300, :4] -= 22
    prices = to_prices(returns)
    book = slcore.portfolio(prices, {"S00": 0.1, "S01": 0.1, "S08": 0.8}, start=prices.index[290])
    crash = book.events.iloc[0]
    assert (crash["measured_from"], crash["portfolio_return"] > 0) == (prices.index[301], True)
    assert f"{prices.index[301]:%Y-%m-%d}" not in portfolio_words.shocks_finding(book._impacts[:1]).partition("best")[2]


def test_a_stocks_fall_is_not_named_for_an_event_in_which_it_rose():
    stock = slcore.stock(PRICES, "KO")
    marks = [mark for mark in marks_of(stock._story, stock._events.found) if "This stock: " in mark.about]
    moves = [re.search(r"([+−])\d.*This stock: ([+−])", f"{mark.text} {mark.about}") for mark in marks]
    assert any(moves)
    assert all(found[1] == found[2] for found in moves if found)


@pytest.mark.parametrize("recipe", QUESTIONS)
def test_a_named_stock_has_its_own_figure_and_the_table_has_the_stocks_of_the_sentence(recipe):
    result = slcore.analyze(PRICES, recipe, events=6)._result.shown()
    sections = report(result, Settings(), for_slides=True).sections[1].subsections
    for event, section in zip(result.events, sections, strict=True):
        figures = event.figures
        counts = []
        for side in event.told_sides:
            counts.append(len(side.tickers))
            if len(side.tickers) > 3:
                assert "on average" in section.finding
                continue
            for ticker in side.tickers:
                after = figures.after[figures.stocks.index(ticker)]
                own = percent(after) if figures.is_move else f"to {result.question.quantity.text(after)}"
                forms = rf"\b{ticker} [^A-Z]*?{re.escape(own)}|{re.escape(own)} for {ticker}"
                is_alone = event.stocks == [ticker] and own in section.finding
                assert is_alone or re.search(forms, section.finding), section.finding
        listed = [len(block.rows) for block in section.blocks if isinstance(block, Table)]
        assert sum(listed) == min(sum(counts), 6)


def test_a_silence_covers_only_what_was_looked_at():
    prices = PRICES[:"2022-04-28"]
    assert (prices.pct_change()["2022-04-26":].abs() > 0.1).any(axis=None)
    everything, watched = (slcore.monitor(prices, "2022-04-27", watchlist=own)._watch for own in (None, ["KO"]))
    assert "and the market made no large move." in news.headline(everything)[1]
    assert "your stocks and the market made no large move" in news.headline(watched)[1]
    assert "search of" not in news.headline(watched)[1]


def test_the_models_are_compared_on_the_same_groups():
    result = slcore.analyze(PRICES, "market-adjusted", events=3)
    table = slcore.event_study(PRICES, result).robustness().table
    assert (table.groupby(["group", "window"])["N"].agg(["nunique", "size"]) == [1, 3]).all(axis=None)


@pytest.fixture(scope="module")
def study():
    moves = PRICES.drop(columns="^GSPC").pct_change().loc["2019-06":"2021"].stack()
    events = moves[moves.abs() > 0.06].iloc[::3].rename_axis(["date", "ticker"]).reset_index(name="move")
    return slcore.event_study(PRICES, events.assign(group=np.where(events["move"] > 0, "good", "bad")))


def test_a_long_horizon_leads_with_what_a_holder_made(study):
    horizon = study.long_horizon()
    made = horizon.table.set_index(["group", "method"])["abnormal_return"]
    for group, verdict in horizon.verdicts.items():
        assert re.findall(r"[+−][\d.]+%", verdict)[0] == f"{made[group, 'Buy and hold']:+.1%}".replace("-", "−")


def test_a_label_stays_with_its_stocks_or_is_set_aside():
    returns = industry_returns(400, 4, 4)
    returns[300, :4] -= 30
    returns[300, 8:12] += 20
    prices = to_prices(returns)
    result = slcore.analyze(prices, "group-shocks", events=2)._result.shown()
    first, second = result.events
    view = ViewSettings(labels=((selection.label_key(result, first), "Mine"),))
    without_it = slcore.analyze(prices, "group-shocks", events=2, exclude=first.stocks)._result.shown(view)
    assert first.key in [event.key for event in without_it.events]
    assert not any(selection.label(without_it, event) for event in without_it.events)
    assert "“Mine”" in selection.labels_note(without_it)
    view = ViewSettings(labels=((selection.label_key(result, second), "Mine"),))
    moved_up = without_it.shown(view)
    assert [event.stocks for event in moved_up.events if selection.label(moved_up, event)] == [second.stocks]


@pytest.mark.parametrize("kind", ["result", "stock", "portfolio", "monitor", "study"])
def test_a_deck_needs_no_tidying(kind, book, study, tmp_path):
    write, subject = {
        "result": lambda: (slcore.analyze(PRICES, "group-shocks", events=12).report, "When did a few related stocks"),
        "stock": lambda: (slcore.stock(PRICES, "KO", "2021-12-31").report, "Coca-Cola (KO)"),
        "portfolio": lambda: (book.report, "A portfolio"),
        "monitor": lambda: (slcore.monitor(PRICES[:"2020-11-09"], watchlist=HELD).report, "Market briefing"),
        "study": lambda: (study.to_pptx, "Event study: "),
    }[kind]()
    write(file := tmp_path / "deck.pptx")
    deck = Presentation(file)
    cover, *slides = deck.slides
    assert cover.shapes.title.text.startswith(subject)
    assert "skfolio" in reading.words(cover)
    for slide in slides:
        assert any(shape.has_chart or shape.has_table for shape in slide.shapes if not shape.has_text_frame)
        assert reading.words(slide).count(slide.shapes.title.text) == 1
        assert not re.search(r"And \d+ more|\w_\w| = False|Unknown|\(The\)|^All events", reading.words(slide))
    assert sum("stale, meant for examples" in reading.words(slide) for slide in deck.slides) == (kind != "monitor")
    with ZipFile(file) as archive:
        assert not any(b"No room" in archive.read(name) for name in archive.namelist() if "charts/chart" in name)
        assert b"<p:notesMasterIdLst" in archive.read("ppt/presentation.xml")
    if kind == "study":
        assert sum("good" in title and "bad" in title for title in reading.titles(deck)) >= 2
    if kind == "stock":
        write(file, title="For the committee")
        assert reading.titles(Presentation(file))[0] == "For the committee"


def test_a_templates_links_lead_where_they_did_and_keep_none_of_its_slides(study):
    template = Presentation()
    layout = template.slide_layouts[5]
    own = template.slides.add_slide(layout)
    footer = next(shape for shape in layout.placeholders if shape.placeholder_format.type == PP_PLACEHOLDER.FOOTER)
    run = footer.text_frame.paragraphs[0].add_run()
    run.text = "Acme"
    run.hyperlink.address = "https://example.com/"
    layout.placeholders[0].click_action.target_slide = own
    template.save(file := io.BytesIO())
    content = study.to_pptx(template=file)
    names = ZipFile(io.BytesIO(content)).namelist()
    slides = list(reading.opened(content).slides)
    assert len(names) == len(set(names))
    assert sum(bool(re.fullmatch(r"ppt/slides/slide\d+.xml", name)) for name in names) == len(slides)
    for slide in slides[1:]:
        [linked] = [shape for shape in slide.placeholders if shape.text_frame.text == "Acme"]
        assert linked.text_frame.paragraphs[0].runs[0].hyperlink.address == "https://example.com/"


def test_a_template_that_unpacks_to_too_much_is_refused(study):
    with ZipFile(file := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("ppt/media/image1.png", bytes(160_000_000))
    with pytest.raises(slcore.SlcoreError, match="over 150 MB"):
        study.to_pptx(template=file)
