"""A review's report: the path, the sectors and stocks, the days, the events, and a portfolio's risk."""

import plotly.graph_objects as go

from slcore.present.documents.model import Block, Caution, Chart, Document, Section, Table
from slcore.present.documents.period_provenance import period_provenance
from slcore.present.figures import review_charts as charts
from slcore.present.tables import review_tables as tables
from slcore.present.tables.review_tables import FORMATS
from slcore.present.words import held_words
from slcore.present.words import review_words as words
from slcore.present.words.market_words import RETURNS_NOTE
from slcore.reviews.held import Held
from slcore.reviews.review import PeriodReview
from slcore.reviews.stories import Story

_EVENTS_ON_A_SLIDE = 5
_ROWS_ON_A_SLIDE = 10
_EVENTS_METHOD = "These are the monitor's alerts, each from the prices up to its day. They say when, and not why."


def review_report(
    review: PeriodReview, events: Section, other: PeriodReview | None = None, money: bool = False
) -> Document:
    """Build the report around its `events_section`, with any `other` period beside it. Only `money` puts money in."""
    held = review.held
    sections = [
        _opening(review, money),
        *([] if other is None else [_comparison(review, other)]),
        *_returns(review),
        events,
        *([] if held is None else [_risk(review, held), _holdings(review, held, money)]),
    ]
    subject = "Portfolio review" if held else "Market review"
    currency = review.book.weighed.currency if review.book else ""
    provenance = period_provenance(review.period, currency, period=review.stretch.text)
    return Document(words.headline(review), sections, provenance, subject, cover=subject)


def _chart(review: PeriodReview, figure: go.Figure, title: str, name: str) -> Chart:
    return Chart(figure, title, words.source(review), None, review.period.panel.simulated, f"review-{name}")


def _opening(review: PeriodReview, money: bool) -> Section:
    panel = review.period.panel
    title = words.headline(review)
    told = [words.summary(review)]
    cautions = [*words.cautions(review), *panel.warnings]
    if held := review.held:
        told += [held_words.attribution(review, held), held_words.money(review, held) if money else ""]
        cautions.insert(0, held_words.basis(held))
    blocks = [_chart(review, charts.path(review), title, "path")] if held or review.period.market else []
    notes: list[str | Caution] = [*map(Caution, cautions), f"{panel.caption} {RETURNS_NOTE}".strip()]
    return Section(title, " ".join(filter(None, told)), blocks, notes, slide_title=title)


def _returns(review: PeriodReview) -> list[Section]:
    """Chart the sectors, the stocks and the days, as far as there are several of each."""
    held = review.held
    has_days = review.days["return"].count() > 1
    subjects = [
        ("Sectors", words.sectors_finding(review), charts.sectors),
        ("Contributions" if held else "Winners and losers", words.stocks_finding(review), charts.stocks),
        ("How many stocks rose", "" if held else words.breadth_finding(review), charts.breadth),
        (f"Each {review.period.unit}", words.days_finding(review) if has_days else "", charts.days),
    ]
    sections = [
        Section(heading, finding, [_chart(review, draw(review), finding, draw.__name__)], narrow=True)
        for heading, finding, draw in subjects
        if finding
    ]
    if (len(review.days) > 1 or review.period.panel.filings is not None) and len(review.moves):
        table = Table(tables.moves_table(review), FORMATS, name="review-moves")
        sections.append(Section("The largest single moves", words.moves_finding(review), [table], narrow=True))
    return sections


def events_section(review: PeriodReview, stories: list[Story] | None) -> Section:
    """Tell the period's events, or that they could not be searched for if `stories` is None."""
    blocks: list[Block] = []
    if stories:
        in_full = tables.events_table(review, stories)
        blocks.append(
            Table(tables.brief_events(in_full), None, "", range(_EVENTS_ON_A_SLIDE), "review-events", in_full)
        )
    return Section("Events", words.events_finding(review, stories), blocks, [_EVENTS_METHOD] if stories else [])


def _risk(review: PeriodReview, held: Held) -> Section:
    table = tables.risk_table(held)
    blocks = [Table(table)] if (table.iloc[:, 1:] != "").any(axis=None) else []
    return Section("Risk", held_words.risk_finding(review, held), blocks, [held_words.RISK_METHOD])


def _holdings(review: PeriodReview, held: Held, money: bool) -> Section:
    """List the holdings. A slide has the largest, and the page's file of them never has money."""
    rows = tables.stocks_table(review, money).sort_values("weight", ascending=False, key=abs, kind="stable")
    table = Table(rows, FORMATS, "", range(_ROWS_ON_A_SLIDE), "review-holdings", review.stocks)
    return Section("Holdings", words.breadth_finding(review), [table], held.book.weighed.notes)


def _comparison(review: PeriodReview, other: PeriodReview) -> Section:
    table = Table(tables.comparison_table(review, other))
    title = f"Beside what happened {words.when(other)}"
    return Section(title, held_words.comparison(review, other), [table], slide_title=title)
