"""The report on a table of values: the heat map, the changes, and a close-up of each."""

from pathlib import Path

import pandas as pd

from slcore.analysis.values import Change, ValueResult
from slcore.phrases import counted, some
from slcore.present.documents import formats
from slcore.present.documents.model import Block, Caution, Chart, Document, Provenance, Section, Sentence, Table
from slcore.present.figures import value_charts
from slcore.present.tables.columns import Column
from slcore.present.words import value_words as words

MOST_CLOSE_UPS = 12
FORMATS = {
    "position": Column("Rows before", None, "The number of rows before the change."),
    "low": Column("95%: from", None, "The confidence interval for that number."),
    "high": Column("95%: to"),
    "label": Column("First row after"),
    "series": Column("Series that changed", None, "Clearest first, at a false discovery rate of 5%."),
}


def value_report(result: ValueResult, for_slides: bool = False) -> Document:
    """Build the report. A slide cannot hold the heat map, so a deck opens with the table."""
    title = words.headline(result)
    blocks: list[Block] = [*map(Caution, result.found.notes())]
    if not for_slides:
        blocks.append(Chart(value_charts.heat_map(result), title, result.source, name="heat-map"))
    if result.changes:
        blocks.append(Table(brief_table(result), FORMATS, name="changes", in_full=flat_table(result)))
    shown = [change.point for change in words.by_strength(result)[:MOST_CLOSE_UPS]]
    notes = [words.significance_note(result), result.source]
    if len(shown) < len(result.changes):
        notes.append(f"The {len(shown)} strongest of {counted(len(result.changes), 'change')} have a close-up.")
    sections = [Section(title, words.lead(result), blocks, [" ".join(notes).strip()], slide_title=title)]
    sections += [
        _close_up(result, number, each) for number, each in enumerate(result.changes, 1) if each.point in shown
    ]
    settings = {"threshold": result.found.threshold, "phi": list(result.panel.noise.phi)}
    size = f"{result.panel.series:,} series, {counted(result.panel.rows, 'row')}"
    provenance = Provenance(result.source, None, None, False, result.fingerprint, settings, in_brief={"Analysed": size})
    return Document(title, sections, provenance, "Changes in mean", cover="Changes in mean")


def flat_table(result: ValueResult) -> pd.DataFrame:
    """Tabulate the changes for a file, in which a cell's list is text."""
    table = result.table()
    return table.assign(**{name: [list(map(str, cell)) for cell in table[name]] for name in ("affected", "sizes")})


def brief_table(result: ValueResult) -> pd.DataFrame:
    """Tabulate the changes for a reader."""
    table = flat_table(result).drop(columns="sizes")
    if "label" in table:
        table["label"] = words.row_names(result)[table["position"]]
    table["series"] = [some(names, 5) or "none stands out" for names in table.pop("affected")]
    table.insert(0, "change", range(1, len(table) + 1))
    return table


def _close_up(result: ValueResult, number: int, change: Change) -> Section:
    sentence = words.sentence(result, change)
    blocks: list[Block] = [Sentence(words.details(result, change), minor=True)]
    if len(change.columns):
        blocks.append(Chart(value_charts.close_up(result, change), sentence, result.source, name=f"change-{number}"))
    return Section(f"Change {number}", sentence, blocks, narrow=True)


def save(result: ValueResult, path: object, template: object, title: object) -> Path:
    """Write the report in the format of the `path`'s suffix, and return that file."""
    file = formats.destination(path, template)
    return formats.save(value_report(result, formats.is_deck(file)), file, template, title)
