"""Which subjects a deck presents, and what it says of each."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from slcore.phrases import date_span, first_sentence
from slcore.present.documents.model import Caution, Chart, Document, Facts, Provenance, Section, Sentence, Table
from slcore.present.documents.slides.grids import Grid, grid_of
from slcore.present.documents.slides.text import plain, sentences
from slcore.present.tables.journal import JournalTable

_LONGEST_JOINED = 600
"""Cautions of up to this many characters in all are one paragraph, which leaves a chart more room."""
_MOST_LISTED = 20
_MOST_ROWS = 6
_SHORT_SETTING = 45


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


def presented(sections: Sequence[Section]) -> Iterator[Section]:
    """List the sections that have something to show, each before its subsections."""
    for section in sections:
        if section.appendix and not section.presented:
            continue
        apart = [block for block in section.blocks if isinstance(block, Table) and block.slide_title]
        if section.finding or section.blocks or section.notes:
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
        if isinstance(block, Table) and block.slide_rows and len(block.rows) > block.slide_rows:
            remark = Passage(f"The first {block.slide_rows} of {len(block.rows):,}.", kind="footnote")
            exhibits.append(Exhibit(grid_of(replace(block, rows=block.rows.head(block.slide_rows))), [remark]))
        elif isinstance(block, Table | JournalTable | Facts):
            footnote = f"{block.title}. {block.note}" if isinstance(block, JournalTable) else ""
            exhibits.append(Exhibit(grid_of(block), footnote=plain(footnote)))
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
    if not (section.finding or section.blocks):
        passages += [Passage(note) for note in method]
    told = [block for block in section.blocks if isinstance(block, Sentence)]
    notes = [
        section.heading,
        section.finding,
        *(_without_pointers(f"{each.label}: {each.text}" if each.label else each.text) for each in told),
        *method,
        *(exhibit.footnote for exhibit in exhibits),
        *cautions,
    ]
    if not charts and any(isinstance(block, Table) for block in section.blocks[-1:]):
        # A note may say which rows the table leaves out.
        exhibits[-1] = replace(exhibits[-1], footnote=" ".join(filter(None, method)))
    source = _source_line(provenance, charts)
    return Topic(title, source, passages, charts, exhibits, _distinct(notes))


def _lead(section: Section, title: str) -> list[Passage]:
    """Give what the title leaves out of a section's heading and finding."""
    heading = plain(section.heading)
    unsaid = _unsaid(plain(section.finding), title)
    unnumbered = re.sub(r"^\d+\. ", "", heading)
    if all(word in title for word in unnumbered.split()):
        return [Passage(unsaid)] if unsaid else []
    stop = "." if unsaid and not heading.endswith((".", "?")) else ""
    return [Passage(unsaid, heading + stop)]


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
    return plain(provenance.source) or "Source: own prices."


def _source_line(provenance: Provenance, charts: Sequence[Chart] = ()) -> str:
    """Write the dates and the source of the prices, for a footer."""
    source = first_sentence(source_of(provenance))
    line = plain(charts[0].source) if charts else f"{date_span(provenance.first, provenance.last)}."
    return line if source in line else f"{line} {source}"


def closing_topic(document: Document) -> Topic:
    """Record the settings, the prices and the version. The notes hold the settings in full."""
    provenance = document.provenance
    settings = provenance.in_brief or _in_brief(provenance.settings)
    record = {
        "Source": provenance.source,
        "Dates": date_span(provenance.first, provenance.last),
        "Fingerprint of the prices": provenance.fingerprint,
        "Made": f"{provenance.made} with slcore {provenance.version}",
    }
    facts = {
        name[:1].upper() + name[1:].replace("_", " "): fact for name, fact in settings.items() if name not in record
    } | record
    grid = grid_of(Facts({name: fact for name, fact in facts.items() if fact}))
    appendix = [section for section in document.sections if section.appendix]
    remarks = [note for section in appendix[:1] for note in section.notes if isinstance(note, str)]
    in_full = json.dumps(provenance.settings, ensure_ascii=False, default=str)
    notes = _distinct([provenance.source, *remarks, "The settings in full:", in_full])
    exhibit = Exhibit(grid, [Passage("The notes hold the settings in full.", kind="footnote")])
    return Topic("Settings, data and version", _source_line(provenance), exhibits=[exhibit], notes=notes)


def _in_brief(settings: Mapping[str, Any]) -> dict[str, str]:
    """Write each setting that has a value. If they are many, the short ones share a row."""
    written = {name: words for name, value in settings.items() if (words := _setting(value))}
    if len(written) <= _MOST_ROWS:
        return written
    short = {name: words for name, words in written.items() if len(words) <= _SHORT_SETTING}
    shared = "; ".join(f"{name} = {words}" for name, words in short.items())
    return {"Options": shared} | {name: words for name, words in written.items() if name not in short}


def _setting(value: Any) -> str:
    """Write a setting's value. A table of values, or a long list, is only counted."""
    if isinstance(value, Mapping) or (isinstance(value, list) and len(value) > _MOST_LISTED):
        return f"{len(value):,}, in the notes"
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)
