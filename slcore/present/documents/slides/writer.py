"""A document as a PowerPoint file."""

from copy import deepcopy
from dataclasses import replace
from datetime import UTC, datetime
from io import BytesIO
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn

from slcore.phrases import first_sentence
from slcore.present.documents.model import Chart, Document, Section
from slcore.present.documents.slides import lettering, outline, shapes
from slcore.present.documents.slides.charts import add_chart
from slcore.present.documents.slides.geometry import Box
from slcore.present.documents.slides.layouts import FURNITURE, choose_layouts, placeholders, text_area, title_of
from slcore.present.documents.slides.outline import Passage, Topic
from slcore.present.documents.slides.pages import FONT_SIZES, paginate
from slcore.present.documents.slides.template import blank_presentation, described

_SMALLEST_TITLE = 16
_LARGEST_TITLE = 26
"""Titles are sentences, so a template's larger size would hold for few, and they would differ from slide to slide."""
_SOURCE_SIZE = FONT_SIZES["source"]
_SOURCE_LINES = 2
_SIMULATED = " (simulated data)"
_CONTINUED = " (continued)"


def deck(document: Document, template: object = None) -> bytes:
    """Write a document as a deck. `template` is a .pptx or .potx file, as a path or an open file."""
    writer = _Writer(document, template)
    writer.add_cover()
    for section in outline.presented(document.sections):
        writer.add_topic(outline.topic(section, writer.title_for(section), document.provenance))
    writer.add_topic(outline.closing_topic(document))
    return writer.content()


class _Writer:
    """A deck in the making."""

    def __init__(self, document: Document, template: object) -> None:
        self.document = document
        self.presentation = blank_presentation(template)
        self.layouts = choose_layouts(self.presentation, described(template))
        self.label = _SIMULATED if document.provenance.simulated else ""
        area = text_area(self.layouts.content, title_of(self.layouts.content))
        self.title_area = replace(area, size=min(area.size, _LARGEST_TITLE))

    def title_for(self, section: Section) -> str:
        """Pick the best of a section's titles that fits. If none does, the best is cut."""
        titles = outline.titles(section)
        for title in titles:
            if self.title_area.size_for(title + self.label, _SMALLEST_TITLE):
                return title
        return self.title_area.fitted(titles[0], _SMALLEST_TITLE, self.label)[0].removesuffix(self.label)

    def add_cover(self) -> None:
        """Add the title slide, with the subject and the source."""
        document = self.document
        provenance = document.provenance
        layout = self.layouts.cover
        title, subject = (document.cover, document.title) if document.cover else (document.title, document.subject)
        slide = self._new_slide(layout, lettering.plain(title))
        lines = [lettering.plain(subject)] if subject else []
        source = first_sentence(outline.source_of(provenance))
        holders = placeholders(layout, PP_PLACEHOLDER.SUBTITLE, PP_PLACEHOLDER.BODY)
        if holders:
            area = text_area(layout, holders[0])
            frame = slide.placeholders[holders[0].placeholder_format.idx].text_frame
            shapes.write_lines(frame, [*lines, source], area)
        else:
            top = Box.of(title_of(layout)).bottom + 6
            box = self.layouts.body.below(top)
            size = FONT_SIZES["lead"]
            if (count := int(box.height / (size * lettering.LEADING))) > 0:
                words = lettering.shortened(" ".join([*lines, source]), size, box.width, count)
                shapes.add_text(slide, [Passage(words)], box)
        made = f"Made on {provenance.made} with slcore {provenance.version}."
        self._finish(slide, [lettering.plain(title), *lines, source, made])

    def add_topic(self, topic: Topic) -> None:
        """Add the slides of one topic."""
        footer = self._footer_for(topic.source)
        body = self.layouts.body
        lines = min(len(lettering.line_starts(topic.source, _SOURCE_SIZE, body.width)), _SOURCE_LINES)
        source_box = body.below(body.bottom - lines * _SOURCE_SIZE * lettering.LEADING)
        for number, page in enumerate(paginate(topic, body if footer else body.above(source_box.top - 6))):
            slide = self._new_slide(self.layouts.content, topic.title, _CONTINUED if number else "")
            notes = [*topic.notes, topic.source]
            for piece, box in page.pieces:
                if isinstance(piece, list):
                    shapes.add_text(slide, piece, box)
                elif isinstance(piece, Chart):
                    notes += add_chart(slide, piece, *box.emu)
                else:
                    shapes.add_table(slide, piece, box)
                    notes += piece.cut_cells()
            self._add_furniture(slide)
            if footer:
                frame = _copy_placeholder(footer, slide).text_frame
                frame.clear()
                shapes.write(frame.paragraphs[0], topic.source, _SOURCE_SIZE)
            else:
                source = lettering.shortened(topic.source, _SOURCE_SIZE, body.width, lines)
                shapes.add_text(slide, [Passage(source, kind="source")], source_box)
            self._finish(slide, notes)

    def content(self) -> bytes:
        """Name the deck in its properties, in place of the template's author and dates, and write it."""
        properties = self.presentation.core_properties
        properties.title = lettering.plain(self.document.title)[:255]
        properties.author = properties.last_modified_by = properties.subject = properties.keywords = ""
        properties.comments = f"Made with slcore {self.document.provenance.version}"
        properties.created = properties.modified = datetime.now(UTC)
        _list_notes_master(self.presentation)
        file = BytesIO()
        self.presentation.save(file)
        return file.getvalue()

    def _new_slide(self, layout: Any, title: str, ending: str = "") -> Any:
        slide = self.presentation.slides.add_slide(layout)
        area = self.title_area if layout is self.layouts.content else text_area(layout, title_of(layout))
        words, size = area.fitted(title.removesuffix(self.label), _SMALLEST_TITLE, ending + self.label)
        frame = title_of(slide).text_frame
        frame.word_wrap = True
        shapes.write(frame.paragraphs[0], words, size)
        return slide

    def _footer_for(self, source: str) -> Any:
        """Find the layout's footer, unless it has words of its own or is too small for the `source`."""
        layout = self.layouts.content
        for footer in placeholders(layout, PP_PLACEHOLDER.FOOTER):
            area = text_area(layout, footer)
            if not footer.text_frame.text.strip() and lettering.height(source, _SOURCE_SIZE, area.width) <= area.height:
                return footer
        return None

    def _add_furniture(self, slide: Any) -> None:
        """Show the layout's slide number, and its footer if that has the firm's own words."""
        for shape in placeholders(self.layouts.content, PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER):
            if shape.text_frame.text.strip():
                _copy_placeholder(shape, slide)

    def _finish(self, slide: Any, notes: list[str]) -> None:
        """Remove the placeholders that were not filled, and write the notes."""
        for shape in list(slide.placeholders):
            if shape.placeholder_format.type not in FURNITURE and not (shape.has_text_frame and shape.text_frame.text):
                shape.element.getparent().remove(shape.element)
        shapes.write_notes(slide, notes)


def _copy_placeholder(shape: Any, slide: Any) -> Any:
    """Put a layout's placeholder on a slide, with its words. It inherits its place and its look."""
    slide.shapes.clone_placeholder(shape)
    copy = slide.shapes[-1]
    copy.text_frame.clear()
    (empty,) = copy.element.xpath("p:txBody/a:p")
    for paragraph in shape.element.xpath("p:txBody/a:p")[:1]:
        empty.getparent().replace(empty, deepcopy(paragraph))
    for link in copy.element.xpath(".//*[@r:id != '']"):  # each part numbers its own relationships
        relation = shape.part.rels[link.get(qn("r:id"))]
        target = relation.target_ref if relation.is_external else relation.target_part
        link.set(qn("r:id"), slide.part.relate_to(target, relation.reltype, relation.is_external))
    return copy


def _list_notes_master(presentation: Any) -> None:
    """List the master of the notes pages, which python-pptx adds unlisted. Keynote is reported to need that."""
    if presentation.element.xpath("p:notesMasterIdLst"):
        return
    key = presentation.part.relate_to(presentation.notes_master.part, RELATIONSHIP_TYPE.NOTES_MASTER)
    listing = f'<p:notesMasterIdLst {nsdecls("p", "r")}><p:notesMasterId r:id="{key}"/></p:notesMasterIdLst>'
    presentation.element.xpath("p:sldMasterIdLst")[0].addnext(parse_xml(listing))
