"""Which subjects a deck presents, and what it says of each."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from slcore.phrases import date_span, first_sentence
from slcore.present.documents.model import Caution, Chart, Document, Facts, Provenance, Section, Sentence, Table
from slcore.present.documents.slides.grids import Grid, grid_of
from slcore.present.documents.slides.text import plain, sentences
from slcore.present.tables.journal import JournalTable

_LONGEST_SETTING = 90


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
    """What one slide shows, or several if it is too much. With `tables_apart`, no table shares a chart's slide."""

    title: str
    source: str
    passages: Sequence[Passage] = ()
    charts: Sequence[Chart] = ()
    exhibits: Sequence[Exhibit] = ()
    notes: Sequence[str] = ()
    tables_apart: bool = False


def presented(sections: Sequence[Section]) -> Iterator[Section]:
    """List the sections that have something to show, each before its subsections."""
    for section in sections:
        if section.appendix and not section.presented:
            continue
        if section.finding or section.blocks or section.notes:
            yield section
        yield from presented(section.subsections)


def titles(section: Section) -> list[str]:
    """List a section's possible titles, from the best to the shortest."""
    if section.slide_title:
        return [plain(section.slide_title), sentences(plain(section.slide_title))[0].removesuffix(".")]
    finding = sentences(plain(section.finding))[0].removesuffix(".")
    return [title for title in (finding, finding.partition(": ")[0] if ": " in finding[30:] else "") if title]


def topic(section: Section, title: str, provenance: Provenance) -> Topic:
    """Sort a section's content for its slides. What the `title` already says is not said again."""
    passages = _lead(section, title)
    exhibits: list[Exhibit] = []
    for block in section.blocks:
        if isinstance(block, Table | JournalTable | Facts):
            footnote = f"{block.title}. {block.note}" if isinstance(block, JournalTable) else ""
            exhibits.append(Exhibit(grid_of(block), footnote=plain(footnote)))
        elif isinstance(block, Sentence) and (words := _without_pointers(block.text)):
            passage = Passage(words, plain(block.label and f"{block.label}:"), "minor" if block.minor else "lead")
            (exhibits[-1].remarks if exhibits else passages).append(passage)
    cautions = [plain(item.text) for item in [*section.blocks, *section.notes] if isinstance(item, Caution)]
    passages += [Passage(caution, kind="caution") for caution in dict.fromkeys(cautions)]
    charts = [block for block in section.blocks if isinstance(block, Chart)]
    method = [_without_pointers(note) for note in section.notes if isinstance(note, str)]
    if not (section.finding or section.blocks):
        passages += [Passage(note) for note in method]
    notes = [
        section.heading,
        section.finding,
        *(passage.whole for passage in passages if passage.kind == "minor"),
        *method,
        *(exhibit.footnote for exhibit in exhibits),
        *cautions,
    ]
    source = plain(charts[0].source) if charts else source_line(provenance)
    return Topic(title, source, passages, charts, exhibits, _distinct(notes), section.stands_alone)


def _lead(section: Section, title: str) -> list[Passage]:
    """Give what the title leaves out of a section's heading and finding."""
    heading = plain(section.heading)
    unsaid = " ".join(each for each in sentences(plain(section.finding)) if each.removesuffix(".") not in title)
    if heading.lstrip("0123456789").removeprefix(". ") in title or heading in title:
        return [Passage(unsaid)] if unsaid else []
    stop = "." if unsaid and not heading.endswith((".", "?")) else ""
    return [Passage(unsaid, heading + stop)]


def _without_pointers(words: str) -> str:
    """Drop the sentences that point to the appendix, which a deck does not have."""
    return " ".join(each for each in sentences(plain(words)) if not each.startswith("The appendix "))


def _distinct(notes: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, map(plain, notes))))


def source_line(provenance: Provenance) -> str:
    """Write the dates and the source of the prices, for a footer."""
    return plain(f"{date_span(provenance.first, provenance.last)}. {first_sentence(provenance.source)}")


def closing_topic(document: Document) -> Topic:
    """Record the prices, the version and the settings. The notes hold the settings in full."""
    provenance = document.provenance
    facts = {
        "Prices": provenance.source,
        "Dates": date_span(provenance.first, provenance.last),
        "Fingerprint of the prices": provenance.fingerprint,
        "Made": f"{provenance.made} with slcore {provenance.version}",
        "Settings": "; ".join(_settings(provenance.settings)),
    }
    grid = grid_of(Facts({name: fact for name, fact in facts.items() if fact}))
    appendix = [section for section in document.sections if section.appendix]
    remarks = [note for section in appendix[:1] for note in section.notes if isinstance(note, str)]
    in_full = json.dumps(provenance.settings, ensure_ascii=False, default=str)
    notes = _distinct([provenance.source, *remarks, "The settings in full:", in_full])
    exhibit = Exhibit(grid, [Passage("The notes of this slide hold the settings in full.", kind="minor")])
    return Topic("Data, settings and version", source_line(provenance), exhibits=[exhibit], notes=notes)


def _settings(settings: Mapping[str, Any]) -> Iterator[str]:
    """Write each setting that has a value. A long list is only counted."""
    for name, value in settings.items():
        if value is None or value in ("", [], {}, ()):
            continue
        written = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
        if len(written) > _LONGEST_SETTING and not isinstance(value, str):
            written = f"({len(value):,} entries)"
        yield f"{name}\u00a0=\u00a0{written}"
