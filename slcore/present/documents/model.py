"""A document as plain data: a title, and sections of sentences, cautions, tables and charts.

Nothing here knows a file format. All text is plain, and a writer escapes it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore.phrases import date_span
from slcore.present.figures.marks import Mark
from slcore.present.tables.columns import Formats
from slcore.present.tables.journal import JournalTable
from slcore.version import __version__


@dataclass(frozen=True)
class Sentence:
    """Running text. A `label` stands out before it, and `minor` text is set smaller."""

    text: str
    label: str = ""
    minor: bool = False


@dataclass(frozen=True)
class Caution:
    """Text that a reader must not miss."""

    text: str


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of values. `columns.as_text(rows, formats)` gives their headings and their printed digits.

    In a deck, a table with a `slide_title` has a slide to itself.
    One with `slide_rows` shows only the rows in those places. A page offers a table that has a `name` as a file,
    with the columns of `in_full` if there are more.
    """

    rows: pd.DataFrame
    formats: Formats = None
    slide_title: str = ""
    slide_rows: Sequence[int] | None = None
    name: str = ""
    in_full: pd.DataFrame | None = None


@dataclass(frozen=True)
class Facts:
    """Short statements, each beside its name."""

    by_name: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Chart:
    """A figure, with the `title` and the `source` line that it needs when it is shown alone.

    `marks` are the events to draw over it, or None if it has no place for any. With `stamp_simulated`, the writer
    puts "Simulated data" on the picture itself. A saved picture gets the `name`.
    """

    figure: go.Figure
    title: str
    source: str
    marks: Sequence[Mark] | None = None
    stamp_simulated: bool = False
    name: str = ""


@dataclass(frozen=True)
class SettingsFile:
    """The `text` of a settings file with which `slcore report` repeats the document."""

    text: str


Block = Sentence | Caution | Table | JournalTable | Facts | Chart | SettingsFile


@dataclass(frozen=True)
class Section:
    """One subject, which is read in this order: `heading`, `finding`, `blocks`, `notes` and `subsections`.

    The `finding` is the result in a sentence, and the `notes` are on method and caveats. A section that only gathers
    its subsections may have no heading. One that `stands_alone` has a page to itself. The `appendix` comes last, and
    the heading of its first section is that of the whole appendix. Subsections belong where their section does.

    A slide's title is the finding's first sentence, unless the section has a `slide_title`. If `title_restates` that
    sentence, the slide leaves it out. Of the appendix, a deck has only the sections that are `presented`.
    On a page, two `narrow` sections stand side by side.
    """

    heading: str
    finding: str = ""
    blocks: Sequence[Block] = ()
    notes: Sequence[str | Caution] = ()
    subsections: Sequence["Section"] = ()
    stands_alone: bool = False
    appendix: bool = False
    slide_title: str = ""
    title_restates: bool = False
    narrow: bool = False
    presented: bool = False


@dataclass(frozen=True)
class Provenance:
    """What a document was made from: the prices' `source` in words, any dates covered and the `settings` by name.

    `in_brief` has the settings that matter to an audience, in words.
    """

    source: str
    first: date | None
    last: date | None
    simulated: bool
    fingerprint: str
    settings: Mapping[str, Any]
    version: str = __version__
    made: date = field(default_factory=date.today)
    in_brief: Mapping[str, str] = field(default_factory=dict)

    @property
    def dates(self) -> str:
        """The dates covered in words, or an empty string."""
        return date_span(self.first, self.last) if self.first and self.last else ""


@dataclass(frozen=True)
class Document:
    """Sections under a title. The first section opens the document, and the `title` stands for its heading.

    The `subject` is a line above the title. A writer labels the headings if the prices are simulated. A deck's
    first slide has the `cover` above the title, if there is one.
    """

    title: str
    sections: Sequence[Section]
    provenance: Provenance
    subject: str = ""
    cover: str = ""

    def titled(self, title: str) -> "Document":
        """Put a user's own title, if they gave one, in place of the document's, which becomes its subject."""
        if not title:
            return self
        subject = ". ".join(dict.fromkeys(filter(None, [self.cover, self.title])))
        return replace(self, title=title, subject=subject, cover="")
