"""A document drawn on a page. The page adds only its controls."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import groupby

import streamlit as st

from slcore.panel.panel import Panel
from slcore.present.documents import html
from slcore.present.documents.model import Block, Caution, Chart, Document, Facts, Section, Sentence, Table
from slcore.present.tables.journal import JournalTable
from slcore_app.shared import chart, exports, ui

Ticks = Mapping[str, tuple[str, Callable[[int], None]]]
"""By a table's name: what a tick on a row does, in words, and the function that gets the row's place."""


@contextmanager
def heading(
    document: Document,
    panel: Panel,
    name: str,
    title: str = "",
    is_whole: bool = True,
    in_files: Callable[[], Document] | None = None,
) -> Iterator[None]:
    """Draw the opening's finding and cautions, and the buttons for the report and the slides once it `is_whole`.

    What is drawn inside stands beside those buttons. `name` is that of their files, and `in_files` builds their content
    if it is not the page's.
    """
    opening = document.sections[0]
    cautions = [item.text for item in [*opening.blocks, *opening.notes] if isinstance(item, Caution)]
    notes = [caution for caution in cautions if caution not in panel.warnings]
    with (
        ui.heading(ui.plain(title or document.title), opening.finding, panel, notes),
        st.container(horizontal=True, width="content"),
    ):
        yield
        if is_whole:
            exports.buttons(in_files or (lambda: document), name, "This page as one HTML file that opens offline.")


def body(document: Document, ticks: Ticks | None = None) -> None:
    """Draw the opening's charts and tables, and then a card for each further section."""
    opening, *sections = document.sections
    simulated = document.provenance.simulated
    for block in opening.blocks:
        if not isinstance(block, Caution):
            _block(block, simulated, ticks or {})
    for is_narrow, run in groupby(sections, lambda section: section.narrow):
        own = list(run)
        for row in (own[start : start + 1 + is_narrow] for start in range(0, len(own), 1 + is_narrow)):
            _row(row, simulated, ticks or {})


def _row(sections: Sequence[Section], simulated: bool, ticks: Ticks) -> None:
    """Draw cards side by side."""
    for place, section in zip(st.columns(len(sections)), sections, strict=True):
        with place, ui.card(ui.plain(section.heading), beside=len(sections) > 1):
            if section.finding:
                st.markdown(ui.plain(section.finding))
            for block in [*section.blocks, *(note for note in section.notes if isinstance(note, Caution))]:
                _block(block, simulated, ticks)
            if method := [note for note in section.notes if isinstance(note, str)]:
                st.caption(ui.plain(" ".join(method)))


def _block(block: Block, simulated: bool, ticks: Ticks) -> None:
    match block:
        case Sentence():
            label = f"**{ui.plain(block.label)}**: " if block.label else ""
            (st.caption if block.minor else st.markdown)(label + ui.plain(block.text))
        case Caution():
            ui.info_line(block.text)
        case Chart():
            chart.show_packed(html.packed(block), block.name)
        case Table():
            _table(block, simulated, ticks)
        case JournalTable():
            st.html(html.journal_table(block))
        case Facts():
            st.markdown("  \n".join(f"**{ui.plain(name)}**: {ui.plain(fact)}" for name, fact in block.by_name.items()))


def _table(table: Table, simulated: bool, ticks: Ticks) -> None:
    """Draw a table with its CSV button, and act on a ticked row."""
    hint, act = ticks.get(table.name, ("", None))
    if act is None:
        ui.table(table.rows, formats=table.formats)
    else:
        key = f"{table.name} {hash(tuple(table.rows.iloc[:, 0].astype(str)))}"  # other rows forget the tick
        ticked = ui.table(table.rows, formats=table.formats, key=key, on_select="rerun", selection_mode="single-row")
        for row in ticked.selection.rows:
            act(row)
    if table.name:
        with st.container(horizontal=True, vertical_alignment="center"):
            ui.csv_button(table.name, (table.rows if table.in_full is None else table.in_full).copy, simulated)
            st.caption(hint)
