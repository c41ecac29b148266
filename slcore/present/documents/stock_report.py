"""The report on one stock."""

import numpy as np
import pandas as pd

from slcore.holdings.stock import Story
from slcore.holdings.stock_events import StockEvents
from slcore.present.documents.model import Caution, Chart, Document, Provenance, Section, Table
from slcore.present.documents.period_provenance import period_provenance
from slcore.present.figures import stock_figure
from slcore.present.figures.risk_chart import risk_chart
from slcore.present.tables import stock_tables
from slcore.present.tables.stock_tables import FORMATS
from slcore.present.words import stock_words
from slcore.present.words.market_words import RETURNS_NOTE

_MOST_ON_A_SLIDE = 6


def stock_report(story: Story, events: StockEvents | None) -> Document:
    """Build the report: the stock against the market, its largest days, its events, its risk and its peers.

    `events` is None while they are still being searched for.
    """
    provenance = period_provenance(story.period, stock=story.ticker)
    name = stock_words.full_name(story)
    sections = [_opening(story, events, provenance), _days(story), _events(story, events), _risk(story), _peers(story)]
    if sum(map(bool, story.peers_by_year.values())) > 1:
        sections.append(_changing_peers(story))
    return Document(stock_words.headline(story), sections, provenance, name, cover=name)


def _opening(story: Story, events: StockEvents | None, provenance: Provenance) -> Section:
    """Tell the return and the worst fall, over the chart."""
    title = stock_words.headline(story)
    marks = stock_figure.marks_of(story, events.found if events else [])
    chart = Chart(stock_figure.figure(story), title, stock_words.source(story), marks, provenance.simulated, "stock")
    cautions = [Caution(text) for text in [*story.panel.warnings, *stock_words.cautions(story)]]
    made = f"{provenance.source} Made on {provenance.made} with slcore {provenance.version}.".strip()
    notes = [made]
    return Section(title, stock_words.summary(story), [*cautions, chart], notes, slide_title=title, title_restates=True)


def _days(story: Story) -> Section:
    """List the largest days with their parts."""
    table = Table(stock_tables.brief_days(story), FORMATS, name="stock-days", in_full=stock_tables.days_table(story))
    blocks = [table] if len(story.days) else []
    notes = [stock_words.DAYS_METHOD, RETURNS_NOTE] if story.period.market_name else [RETURNS_NOTE]
    return Section(stock_words.days_heading(story), stock_words.days_finding(story), blocks, notes)


def _events(story: Story, events: StockEvents | None) -> Section:
    """List the events, and the questions that could not look at the stock."""
    if events is None:
        return Section("Its events", "They will show here once every question is answered.")
    in_full = stock_tables.events_table(events)
    table = Table(stock_tables.brief_events(events), FORMATS, "", _largest(events), "stock-events", in_full)
    blocks = [table] if events.found else []
    unasked = map(Caution, stock_words.unasked_notes(story, events))
    finding = stock_words.events_finding(story, events)
    return Section("Its events", finding, blocks, [*unasked, stock_words.EVENTS_METHOD])


def _largest(events: StockEvents) -> list[int]:
    """Pick the places of the few events in which the stock moved most, and then of the latest changes of level."""
    moves = np.nan_to_num([abs(own.plain_return) for own in events.found])
    return sorted(np.argsort(moves, kind="stable")[-_MOST_ON_A_SLIDE:].tolist())


def _risk(story: Story) -> Section:
    """Draw beta and volatility over time, if they can be measured."""
    finding = stock_words.risk_finding(story)
    name = stock_words.company(story)
    blocks = []
    if story.risk["volatility"].notna().any():
        source = stock_words.source(story)
        blocks.append(Chart(risk_chart(story.risk, name), finding, source, None, story.panel.simulated, "stock-risk"))
    return Section("Its beta and volatility", finding, blocks, [stock_words.risk_method(story)], narrow=True)


def _peers(story: Story) -> Section:
    """List the closest peers."""
    blocks = [Table(stock_tables.peers_table(story), FORMATS, name="stock-peers")] if len(story.peers) else []
    return Section(
        "Its closest peers", stock_words.peers_finding(story), blocks, [stock_words.PEERS_METHOD], narrow=True
    )


def _changing_peers(story: Story) -> Section:
    """List the closest peers year by year."""
    years = [(day, ", ".join(peers) or "None was close enough") for day, peers in story.peers_by_year.items()]
    table = Table(pd.DataFrame(years, columns=["in_the_year_to", "closest_peers"]))
    return Section("How its peers changed", stock_words.changed_peers_finding(story), [table])
