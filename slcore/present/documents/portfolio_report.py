"""A portfolio's report: what it would have gone through, its events, its days and its risk."""

from slcore.holdings.book import Book
from slcore.holdings.clusters import clusters
from slcore.holdings.impacts import Impact
from slcore.phrases import capitalised
from slcore.present.documents.model import Block, Caution, Chart, Document, Provenance, Section, Table
from slcore.present.figures.portfolio_chart import impact_marks, portfolio_chart
from slcore.present.figures.risk_chart import risk_chart
from slcore.present.tables import portfolio_tables as tables
from slcore.present.tables.portfolio_tables import FORMATS, LEFT_OUT_FORMATS
from slcore.present.words import portfolio_words as words
from slcore.present.words import weight_words
from slcore.present.words.market_words import RETURNS_NOTE

MOST_LOSSES = 10
MOST_GAINS = 5
MOST_SHIFTS = 10
MOST_ON_SLIDES = 12


def portfolio_report(
    book: Book, impacts: list[Impact], unasked: list[str], subject: str = "A portfolio through the past"
) -> Document:
    """Build the report. It holds weights, and never quantities or values. `unasked` names the refused questions."""
    panel = book.period.panel
    title = words.headline(book)
    chart = Chart(portfolio_chart(book), title, words.source(book), impact_marks(impacts), panel.simulated)
    cautions = [Caution(text) for text in [words.NO_RECORD, *words.cautions(book), *panel.warnings]]
    note = f"{panel.caption} {RETURNS_NOTE}".strip()
    sections = [
        Section(title, words.summary(book), [chart], [*cautions, note], slide_title=title),
        _shocks([impact for impact in impacts if not impact.is_shift], unasked),
        _clusters(book),
        Section(
            f"The worst and best {book.period.unit}s",
            words.days_finding(book),
            [Table(tables.brief_days(book), FORMATS)] if book.days else [],
        ),
        _risk(book),
        _shifts([impact for impact in impacts if impact.is_shift]),
        *_holdings(book),
    ]
    return Document(title, sections, _provenance(book), subject, cover=subject)


def _shocks(shocks: list[Impact], unasked: list[str]) -> Section:
    """Tell the costliest shocks and the most rewarding ones."""
    losses = [shock for shock in shocks if shock.is_clear and shock.contribution < 0][:MOST_LOSSES]
    gains = [shock for shock in shocks if shock.is_clear and shock.contribution > 0][-MOST_GAINS:]
    shown = losses + gains
    on_slide = [*range(len(losses))[:4], *range(len(losses), len(shown))[-2:]]
    blocks = [Table(tables.brief_events(shown), FORMATS, slide_rows=on_slide)] if shown else []
    cut = [f"The table has the {len(losses)} costliest and the {len(gains)} best."] if len(shown) < len(shocks) else []
    notes = [*cut, words.SHOCK_METHOD, *unasked]
    return Section("What events would have cost or earned", words.shocks_finding(shocks), blocks, notes)


def _shifts(shifts: list[Impact]) -> Section:
    """Tell the latest lasting shifts."""
    latest = shifts[-MOST_SHIFTS:]
    blocks = [Table(tables.brief_events(latest), FORMATS, slide_rows=range(len(latest))[-4:])] if shifts else []
    notes = [f"The table has the last {MOST_SHIFTS}."] if len(shifts) > MOST_SHIFTS else []
    return Section("Lasting shifts in risk", words.shifts_finding(shifts), blocks, notes)


def _clusters(book: Book) -> Section:
    """Tell which holdings move together."""
    groups = clusters(book)
    blocks = [Table(tables.clusters_table(groups), FORMATS, slide_rows=range(MOST_ON_SLIDES // 2))] if groups else []
    finding = words.clusters_finding(book, groups)
    return Section("Where the risk is bunched", finding, blocks, [words.clusters_method(book)])


def _risk(book: Book) -> Section:
    """Show beta and volatility over time, if there are enough returns."""
    finding = words.risk_finding(book)
    blocks: list[Block] = []
    if book.risk["volatility"].notna().any():
        figure = risk_chart(book.risk, "The portfolio")
        blocks.append(Chart(figure, finding, words.source(book), None, book.period.panel.simulated))
    return Section("Beta and volatility", finding, blocks)


def _holdings(book: Book) -> list[Section]:
    """List the holdings that are followed, and any that are not."""
    table = Table(tables.holdings_table(book), FORMATS, slide_rows=range(MOST_ON_SLIDES))
    sections = [Section("Holdings", words.holdings_finding(book), [table], book.weighed.notes)]
    if weight_words.left_out(book.weighed):
        left_out = Table(book.weighed.left_out, LEFT_OUT_FORMATS, slide_rows=range(MOST_ON_SLIDES))
        sections.append(Section("Cash, and what is left out", weight_words.left_out(book.weighed), [left_out]))
    return sections


def _provenance(book: Book) -> Provenance:
    """Record what the report was made from."""
    period = book.period
    return Provenance(
        source=period.panel.caption,
        first=period.first.date(),
        last=period.last.date(),
        simulated=period.panel.simulated,
        fingerprint=period.panel.fingerprint,
        settings={"market": period.market_name, "currency": book.weighed.currency},
        in_brief={"Market": capitalised(period.market_name), "Currency": book.weighed.currency},
    )
