"""Native text boxes and tables, in the theme's fonts and colours."""

from dataclasses import replace
from typing import Any

from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Pt

from slcore.present.documents.slides.geometry import Box
from slcore.present.documents.slides.grids import END_MARGIN, SIDE_MARGIN, SizedGrid
from slcore.present.documents.slides.layouts import TextArea
from slcore.present.documents.slides.outline import Passage
from slcore.present.documents.slides.pages import FONT_SIZES, GAP, PADDING

_BLANK = "\u00a0"
"""Fills an empty cell, which would otherwise take a font of 18 points and make its row taller."""
_PARAGRAPH_GAP = 10
_LIGHT_TABLE_STYLE = "{3B4B98B0-60AC-42C2-AFA5-B58CD77FA1E5}"
"""PowerPoint's built-in Light Style 1, in the theme's first accent."""


def write(paragraph: Any, words: str, size: float, bold: bool | None = None) -> None:
    """Add words to a paragraph. If `bold` is None, the template decides."""
    run = paragraph.add_run()
    run.text = words
    run.font.size = Pt(size)
    run.font.bold = bold


def write_lines(frame: Any, lines: list[str], area: TextArea) -> None:
    """Fill a placeholder with paragraphs, which share its height. The last is set smaller."""
    frame.word_wrap = True
    share = replace(area, height=area.height / len(lines))
    for number, line in enumerate(lines):
        paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
        paragraph.space_before = Pt(_PARAGRAPH_GAP if number else 0)
        paragraph.space_after = Pt(0)
        largest = min(area.size, FONT_SIZES["lead"]) if number == len(lines) - 1 else area.size
        own = replace(share, height=share.height - _PARAGRAPH_GAP / 2, size=largest)
        write(paragraph, *own.fitted(line, FONT_SIZES["footnote"]))


def write_notes(slide: Any, notes: list[str]) -> None:
    """Write a slide's notes. If the template's notes page has no place for them, they get one."""
    page = slide.notes_slide
    if page.notes_text_frame is None:
        number = max((shape.shape_id for shape in page.shapes), default=1) + 1
        page.element.cSld.spTree.add_placeholder(number, "Notes", PP_PLACEHOLDER.BODY, "horz", "full", number)
    page.notes_text_frame.text = "\n".join(dict.fromkeys(notes))


def add_text(slide: Any, passages: list[Passage], box: Box) -> None:
    """Add a text box with a paragraph for each passage. A box of cautions is outlined."""
    kind = passages[0].kind
    shape = slide.shapes.add_textbox(*box.emu)
    shape.name = {"caution": "Caution", "source": "Source"}.get(kind, "Text")
    frame = shape.text_frame
    frame.word_wrap = True
    frame.auto_size = MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = Pt(PADDING.get(kind, 0))
    for number, passage in enumerate(passages):
        paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
        paragraph.space_before = Pt(GAP if number else 0)
        size = FONT_SIZES[passage.kind]
        if passage.label:
            write(paragraph, f"{passage.label} " if passage.text else passage.label, size, bold=True)
        if passage.text:
            write(paragraph, passage.text, size)
    if kind == "caution":
        frame.vertical_anchor = MSO_ANCHOR.MIDDLE
        shape.line.color.theme_color = MSO_THEME_COLOR.ACCENT_2
        shape.line.width = Pt(1)


def add_table(slide: Any, sized: SizedGrid, box: Box) -> None:
    """Add a table, with figures at the right of their columns."""
    rows = sized.shown_rows
    shape = slide.shapes.add_table(len(rows), len(sized.widths), *box.emu)
    shape.name = "Table"
    shape.element.xpath(".//a:tableStyleId")[0].text = _LIGHT_TABLE_STYLE
    table = shape.table
    table.first_row = bool(sized.grid.header)
    table.horz_banding = not sized.grid.panelled
    for column, width in zip(table.columns, sized.widths, strict=True):
        column.width = Pt(width)
    for row, drawn in zip(rows, table.rows, strict=True):
        drawn.height = Pt(sized.row_height(row))
        cells = list(drawn.cells)
        words = sized.cells(row)
        is_panel = sized.grid.heads_panel(row)
        if is_panel:
            cells[0].merge(cells[-1])
            words += [""] * (len(cells) - 1)
        for column, cell in enumerate(cells):
            at_right = sized.whole.numeric[column] and not is_panel
            _fill(cell, words[column], sized.size, sized.is_bold(row, column), at_right)
            cell.margin_left = Pt(SIDE_MARGIN + sized.whole.indent(column))


def _fill(cell: Any, words: str, size: float, bold: bool, at_right: bool) -> None:
    cell.margin_right = Pt(SIDE_MARGIN)
    cell.margin_top = cell.margin_bottom = Pt(END_MARGIN)
    cell.vertical_anchor = MSO_ANCHOR.MIDDLE
    paragraph = cell.text_frame.paragraphs[0]
    paragraph.alignment = PP_ALIGN.RIGHT if at_right else PP_ALIGN.LEFT
    write(paragraph, words or _BLANK, size, bold)
