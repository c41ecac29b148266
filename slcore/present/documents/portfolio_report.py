"""A portfolio's report: what it would have gone through, its events, its days and its risk."""

from slcore.holdings.book import Book
from slcore.holdings.clusters import clusters
from slcore.holdings.impacts import Impact, shifts_among, shocks_among
from slcore.holdings.scenarios import Dates, scenarios_of
from slcore.present.documents.model import Block, Caution, Chart, Document, Section, Sentence, Table
from slcore.present.documents.period_provenance import period_provenance
from slcore.present.figures.portfolio_chart import impact_marks, portfolio_chart
from slcore.present.figures.risk_chart import risk_chart
from slcore.present.tables import portfolio_tables as tables
from slcore.present.tables.portfolio_tables import FORMATS, LEFT_OUT_FORMATS
from slcore.present.words import portfolio_words as words
from slcore.present.words import weight_words
from slcore.present.words.market_words import RETURNS_NOTE

MOST_ON_SLIDES = 12
_LOSSES_ON_A_SLIDE = 4
_GAINS_ON_A_SLIDE = 2
_SHIFTS_ON_A_SLIDE = 4
_SCENARIOS_ON_A_SLIDE = 8
_WAITING = "They will show here once every question is answered."


def portfolio_report(
    book: Book, impacts: list[Impact] | None, unasked: list[str], own_scenarios: Dates | None = None
) -> Document:
    """Build the report. It holds weights, and never quantities or values.

    `impacts` is None while they are still being searched for. `unasked` names the questions that were refused.
    """
    subject = "A portfolio through the past"
    panel = book.period.panel
    title = words.headline(book)
    marks = impact_marks(impacts or [])
    chart = Chart(portfolio_chart(book), title, words.source(book), marks, panel.simulated, "portfolio")
    cautions = [Caution(text) for text in [words.NO_RECORD, *words.cautions(book), *panel.warnings]]
    note = f"{panel.caption} {RETURNS_NOTE}".strip()
    sections = [
        Section(title, words.summary(book), [chart], [*cautions, note], slide_title=title),
        _scenarios(book, own_scenarios or {}),
        _shocks(impacts, unasked),
        _clusters(book, impacts or []),
        _days(book),
        _risk(book),
        _shifts(impacts),
        *_holdings(book),
    ]
    return Document(title, sections, period_provenance(book.period, book.weighed.currency), subject, cover=subject)


def _scenarios(book: Book, own: Dates) -> Section:
    """List the market's large falls and the user's `own` dates. A slide has those and the deepest falls."""
    found = scenarios_of(book, own)
    first_shown = sorted(
        range(len(found)), key=lambda place: (found[place].name not in own, found[place].market_return)
    )
    on_slide = sorted(first_shown[:_SCENARIOS_ON_A_SLIDE])
    blocks = [Table(tables.scenarios_table(found), FORMATS, "", on_slide, "portfolio-scenarios")] if found else []
    return Section(
        "What a past fall would cost today", words.scenarios_finding(book, found), blocks, [words.SCENARIO_METHOD]
    )


def _shocks(impacts: list[Impact] | None, unasked: list[str]) -> Section:
    """List the shocks from the costliest on. A slide has the few that clearly cost or added most."""
    heading = "What events would have cost or earned"
    if impacts is None:
        return Section(heading, _WAITING)
    shocks = shocks_among(impacts)
    losses = [place for place, shock in enumerate(shocks) if shock.is_clear and shock.contribution < 0]
    gains = [place for place, shock in enumerate(shocks) if shock.is_clear and shock.contribution > 0]
    on_slide = [*losses[:_LOSSES_ON_A_SLIDE], *gains[-_GAINS_ON_A_SLIDE:]] or range(_LOSSES_ON_A_SLIDE)
    table = Table(tables.brief_events(shocks), FORMATS, "", on_slide, "portfolio-events", tables.events_table(impacts))
    return Section(heading, words.shocks_finding(shocks), [table] if shocks else [], [words.SHOCK_METHOD, *unasked])


def _shifts(impacts: list[Impact] | None) -> Section:
    """List the lasting shifts by date. A slide has the latest."""
    heading = "Lasting shifts in risk"
    if impacts is None:
        return Section(heading, _WAITING)
    shifts = shifts_among(impacts)
    on_slide = range(len(shifts))[-_SHIFTS_ON_A_SLIDE:]
    table = Table(tables.brief_events(shifts), FORMATS, slide_rows=on_slide, name="portfolio-shifts")
    return Section(heading, words.shifts_finding(shifts), [table] if shifts else [])


def _clusters(book: Book, impacts: list[Impact]) -> Section:
    """Tell which holdings move together, and when any came to."""
    groups = clusters(book)
    blocks: list[Block] = [*map(Sentence, words.came_together(book, impacts))]
    if groups:
        blocks.append(Table(tables.clusters_table(groups), FORMATS, slide_rows=range(MOST_ON_SLIDES // 2)))
    finding = words.clusters_finding(book, groups)
    return Section("Where the risk is bunched", finding, blocks, [words.clusters_method(book)])


def _days(book: Book) -> Section:
    """List the worst and the best days."""
    blocks = [Table(tables.brief_days(book), FORMATS)] if book.days else []
    return Section(f"The worst and best {book.period.unit}s", words.days_finding(book), blocks, narrow=True)


def _risk(book: Book) -> Section:
    """Show beta and volatility over time, if there are enough returns."""
    finding = words.risk_finding(book)
    blocks: list[Block] = []
    if book.risk["volatility"].notna().any():
        figure = risk_chart(book.risk, "The portfolio")
        blocks.append(Chart(figure, finding, words.source(book), None, book.period.panel.simulated, "portfolio-risk"))
    return Section("Beta and volatility", finding, blocks, narrow=True)


def _holdings(book: Book) -> list[Section]:
    """List the holdings that are followed, and any that are not."""
    on_slide = range(MOST_ON_SLIDES)
    table = Table(tables.holdings_table(book), FORMATS, slide_rows=on_slide, name="portfolio-weights")
    sections = [Section("Holdings", words.holdings_finding(book), [table], book.weighed.notes)]
    if told := weight_words.left_out(book.weighed):
        sections.append(Section("Left out", told, [Table(book.weighed.left_out, LEFT_OUT_FORMATS, "", on_slide)]))
    return sections
