"""Which subjects a deck presents, and what it says of each."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from slcore.phrases import first_sentence
from slcore.present.documents.model import Caution, Chart, Document, Facts, Provenance, Section, Sentence, Table
from slcore.present.documents.slides.grids import Grid, grid_of
from slcore.present.documents.slides.lettering import plain, sentences
from slcore.present.tables.journal import JournalTable

_LONGEST_JOINED = 600
"""Cautions of up to this many characters in all are one paragraph, which leaves a chart more room."""


@dataclass(frozen=True)
class Passage:
    """A paragraph, with a `label` in bold before it. Its `kind` is "lead", "minor", "caution" or "footnote"."""

    text: str
    label: str = ""
    kind: str = "lead"

    @property
    def whole(self) -> str:
        return f"{self.label} {self.text}".strip()


@dataclass(frozen=True)
class Exhibit:
    """A table with the `remarks` that must stay with it, and a `footnote` that is shown if there is room."""

    grid: Grid
    remarks: list[Passage] = field(default_factory=list)
    footnote: str = ""


@dataclass(frozen=True)
class Topic:
    """What one slide shows, or several if it is too much."""

    title: str
    source: str
    passages: Sequence[Passage] = ()
    charts: Sequence[Chart] = ()
    exhibits: Sequence[Exhibit] = ()
    notes: Sequence[str] = ()


def _fills_a_slide(section: Section) -> bool:
    """Tell whether a section has more than its finding and its notes, which alone would leave a slide empty."""
    return bool(section.blocks) or any(isinstance(note, Caution) for note in section.notes)


def presented(sections: Sequence[Section]) -> Iterator[Section]:
    """List the sections that have something to show, each before its subsections."""
    for section in sections:
        if section.appendix and not section.presented:
            continue
        apart = [block for block in section.blocks if isinstance(block, Table) and block.slide_title]
        if _fills_a_slide(section):
            yield replace(section, blocks=[block for block in section.blocks if block not in apart])
        for table in apart:
            notes = [note for note in section.notes if isinstance(note, str)]
            yield Section(section.heading, blocks=[table], notes=notes, slide_title=table.slide_title)
        yield from presented(section.subsections)


def titles(section: Section) -> list[str]:
    """List a section's possible titles, with the best first."""
    finding = sentences(plain(section.finding))[0].removesuffix(".")
    return [title for title in (plain(section.slide_title) or finding, plain(section.heading)) if title] or [""]


def topic(section: Section, title: str, provenance: Provenance) -> Topic:
    """Sort a section's content for its slides. What the `title` already says is not said again."""
    passages = _lead(section, title)
    exhibits: list[Exhibit] = []
    for block in section.blocks:
        if isinstance(block, Table | JournalTable | Facts):
            exhibits.append(_exhibit(block))
        elif isinstance(block, Sentence) and (words := _unsaid(_without_pointers(block.text), title)):
            kind = "minor" if block.minor or block.label else "lead"
            passage = Passage(words, plain(block.label and f"{block.label}:"), kind)
            (exhibits[-1].remarks if exhibits else passages).append(passage)
    cautions = [plain(item.text) for item in [*section.blocks, *section.notes] if isinstance(item, Caution)]
    charts = [block for block in section.blocks if isinstance(block, Chart)]
    together = " ".join(dict.fromkeys(cautions))
    shown = [together] if charts and 0 < len(together) <= _LONGEST_JOINED else dict.fromkeys(cautions)
    passages += [Passage(caution, kind="caution") for caution in shown]
    method = [_without_pointers(note) for note in section.notes if isinstance(note, str)]
    told = [block for block in section.blocks if isinstance(block, Sentence)]
    notes = [
        section.heading,
        section.finding,
        *(_without_pointers(f"{each.label}: {each.text}" if each.label else each.text) for each in told),
        *method,
        *(f"{block.title}. {block.note}" for block in section.blocks if isinstance(block, JournalTable)),
        *cautions,
    ]
    source = _source_line(provenance, charts)
    return Topic(title, source, passages, charts, exhibits, _distinct(notes))


def _exhibit(block: Table | JournalTable | Facts) -> Exhibit:
    """Make a table's exhibit. Of a journal's note it shows only what the marks mean."""
    if isinstance(block, JournalTable):
        keys = [each for each in sentences(plain(block.note)) if re.search("[*†]|^In brackets", each)]
        return Exhibit(grid_of(block), footnote=" ".join([f"{plain(block.title)}.", *keys]))
    if isinstance(block, Facts) or block.slide_rows is None:
        return Exhibit(grid_of(block))
    shown = block.rows.iloc[[place for place in block.slide_rows if place < len(block.rows)]]
    remark = Passage(f"{len(shown)} of {len(block.rows):,} are shown.", kind="footnote")
    return Exhibit(grid_of(replace(block, rows=shown)), [remark] if len(shown) < len(block.rows) else [])


def _lead(section: Section, title: str) -> list[Passage]:
    """Give what the title leaves out of a section's finding, after its heading if that has the only date."""
    finding = plain(section.finding)
    unsaid = " ".join(sentences(finding)[1:]) if section.title_restates else _unsaid(finding, title)
    heading = re.sub(r"^\d+\. ", "", plain(section.heading))
    if (day := re.match(r"\d{4}-\d\d-\d\d", heading)) and day[0] not in title:
        return [Passage(unsaid, heading + "." * bool(unsaid))]
    return [Passage(unsaid)] if unsaid else []


def _unsaid(words: str, title: str) -> str:
    """Drop the sentences that the title has."""
    return " ".join(each for each in sentences(words) if each.removesuffix(".") not in title)


def _without_pointers(words: str) -> str:
    """Drop the sentences that point to the appendix, which a deck does not have."""
    return " ".join(each for each in sentences(plain(words)) if not each.startswith("The appendix "))


def _distinct(notes: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, map(plain, notes))))


def source_of(provenance: Provenance) -> str:
    """Say where the prices are from. A caller's own table has no caption."""
    return plain(provenance.source) or "Source: the author's own prices."


def _source_line(provenance: Provenance, charts: Sequence[Chart] = ()) -> str:
    """Write the dates and the source of the prices, for a footer."""
    source = first_sentence(source_of(provenance))
    line = plain(charts[0].source) if charts else provenance.dates and f"{provenance.dates}."
    return line if source in line else f"{line} {source}"


def closing_topic(document: Document) -> Topic:
    """Record the prices and the version. The notes hold the settings in full, and the findings that got no slide."""
    provenance = document.provenance
    facts = {
        **provenance.in_brief,
        "Prices" if provenance.dates else "Data": source_of(provenance),
        "Dates": provenance.dates,
        "Made": f"{provenance.made} with slcore {provenance.version}",
    }
    grid = grid_of(Facts({name: fact for name, fact in facts.items() if fact}))
    without_slide = [section for section in document.sections if not _fills_a_slide(section)]
    remarks = [str(text) for section in without_slide for text in (section.finding, *section.notes)]
    in_full = json.dumps(provenance.settings, ensure_ascii=False, default=str)
    notes = _distinct([*remarks, f"Fingerprint of the prices: {provenance.fingerprint}", "Settings:", in_full])
    return Topic("About these figures", _source_line(provenance), exhibits=[Exhibit(grid)], notes=notes)
