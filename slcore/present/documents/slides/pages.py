"""Placing a topic's text, charts and tables on as many slides as they need."""

from dataclasses import dataclass, field, replace

from slcore.present.documents.model import Chart
from slcore.present.documents.slides import grids, lettering
from slcore.present.documents.slides.geometry import Box
from slcore.present.documents.slides.grids import SizedGrid
from slcore.present.documents.slides.outline import Exhibit, Passage, Topic

FONT_SIZES = {"lead": 14, "minor": 12, "caution": 11, "footnote": 10, "source": 9}
PADDING = {"caution": 4}
GAP = 6
_GUTTER = 16
_LEAST_CHART = 0.52
"""The share of the body's height that a chart keeps."""
_BESIDE = 0.42
"""The share of the body's width that a journal's table takes beside a chart."""
_SIZE_WITH_CHART = 11


Piece = list[Passage] | Chart | SizedGrid
"""The paragraphs of a text box, a chart or a table."""


@dataclass
class Page:
    """The content of one slide, each piece with its box."""

    pieces: list[tuple[Piece, Box]] = field(default_factory=list)


def paginate(topic: Topic, body: Box) -> list[Page]:
    """Fill the `body` from the top: the text, each chart in all the room that is left, and then the tables."""
    flow = _Flow(body)
    passages = list(topic.passages)
    exhibits = list(topic.exhibits)
    for number, chart in enumerate(topic.charts):
        if number:
            flow.turn()
        passages = flow.add_around_chart(passages)
        if exhibits and flow.add_with_chart(exhibits[0]):
            del exhibits[0]
        flow.add_chart(chart)
    for passage in passages:
        flow.add_passage(passage)
    for exhibit in exhibits:
        flow.add_exhibit(exhibit)
    return flow.pages


def _height(passage: Passage, width: float) -> float:
    padding = 2 * PADDING.get(passage.kind, 0)
    bold = 2 * len(passage.label) > len(passage.text)
    return lettering.height(passage.whole, FONT_SIZES[passage.kind], width - padding, bold) + padding


def _is_caution(passage: Passage) -> bool:
    return passage.kind == "caution"


def _total_height(passages: list[Passage], width: float) -> float:
    return sum(_height(passage, width) + GAP for passage in passages)


class _Flow:
    """The pages so far, and the room that is `free` on the last."""

    def __init__(self, body: Box) -> None:
        self.body = body
        self.free = body
        self.pages = [Page()]

    def turn(self) -> None:
        """Start a new page, unless this one is empty."""
        if self.pages[-1].pieces:
            self.pages.append(Page())
        self.free = self.body

    def add_chart(self, chart: Chart) -> None:
        """Give a chart all the room that is left."""
        self._put(chart, self.free.height)

    def add_around_chart(self, passages: list[Passage]) -> list[Passage]:
        """Put text above a chart and cautions under it, while it keeps its room. Return the passages that are left."""
        room = self.free.height - _LEAST_CHART * self.body.height
        if _total_height(passages, self.free.width) > room:
            passages = [replace(each, kind="minor") if each.kind == "lead" else each for each in passages]
        shown: list[Passage] = []
        for passage in sorted(passages, key=lambda passage: not _is_caution(passage)):
            if _total_height([*shown, passage], self.free.width) <= room:
                shown.append(passage)
        for passage in passages:
            if passage in shown and not _is_caution(passage):
                self._put_text(passage)
        if cautions := [passage for passage in shown if _is_caution(passage)]:
            top = self.free.bottom - _total_height(cautions, self.free.width) + GAP
            self.pages[-1].pieces.append((cautions, self.free.below(top)))
            self.free = self.free.above(top - GAP)
        return [passage for passage in passages if passage not in shown]

    def add_with_chart(self, exhibit: Exhibit) -> bool:
        """Put a journal's table beside the chart's room, or another under it, and tell whether it fitted."""
        room = self.free
        if exhibit.footnote:
            width = _BESIDE * room.width
            height = room.height - _total_height([*exhibit.remarks, *self._footnotes(exhibit)], width)
            if table := grids.whole(exhibit.grid, width, height, _SIZE_WITH_CHART + 1):
                self.free = room.right_of(room.right - width)
                self._put_table(table, exhibit)
                self.free = room.left_of(room.right - width - _GUTTER)
            return table is not None
        remarks = _total_height(exhibit.remarks, room.width)
        height = room.height - _LEAST_CHART * self.body.height - remarks - GAP
        if table := grids.whole(exhibit.grid, room.width, height, _SIZE_WITH_CHART):
            top = room.bottom - remarks - table.height
            self.free = room.below(top)
            self._put_table(table, exhibit)
            self.free = room.above(top - GAP)
            return True
        return False

    def add_passage(self, passage: Passage) -> None:
        """Put a passage on this page or the next. One that is longer than a page runs on."""
        width = self.body.width
        if _height(passage, width) > self.free.height:
            self.turn()
        if _height(passage, width) <= self.free.height:
            self._put_text(passage)
            return
        size = FONT_SIZES[passage.kind]
        padding = 2 * PADDING.get(passage.kind, 0)
        lines = int((self.free.height - padding) / (size * lettering.LEADING))
        starts = lettering.line_starts(passage.whole, size, width - padding, bold=True)[::lines]
        for start, end in zip(starts, [*starts[1:], None], strict=True):
            self.add_passage(Passage(passage.whole[start:end].strip(), kind=passage.kind))

    def add_exhibit(self, exhibit: Exhibit) -> None:
        """Put a table whole on this page or the next, or else continue it over several."""
        width = self.body.width
        remarks = _total_height(exhibit.remarks, width)
        footnote = _total_height(self._footnotes(exhibit), width)
        if footnote > self.body.height / 3:
            footnote = 0
        if self.free.height < 0.6 * self.body.height:
            self.turn()
        room = self.free.height - remarks - footnote
        if table := grids.whole(exhibit.grid, width, room):
            self._put_table(table.spread(room), exhibit)
            return
        parts = grids.continued(exhibit.grid, width, self.free.height - footnote, self.body.height - footnote)
        for number, part in enumerate(parts):
            if number or part.height > self.free.height:
                self.turn()
            self._put_table(part.spread(self.free.height - footnote - remarks), replace(exhibit, remarks=[]))
        for remark in exhibit.remarks:
            self.add_passage(remark)

    def _put_table(self, table: SizedGrid, exhibit: Exhibit) -> None:
        self._put(table, table.height)
        for passage in [*exhibit.remarks, *self._footnotes(exhibit)]:
            if _height(passage, self.free.width) <= self.free.height + 0.01:
                self._put_text(passage)

    @staticmethod
    def _footnotes(exhibit: Exhibit) -> list[Passage]:
        return [Passage(exhibit.footnote, kind="footnote")] if exhibit.footnote else []

    def _put(self, piece: Piece, height: float) -> None:
        self.pages[-1].pieces.append((piece, replace(self.free, height=height)))
        self.free = self.free.below(self.free.top + height + GAP)

    def _put_text(self, passage: Passage) -> None:
        """Add a paragraph to the text box above if that is of its sort, or else start a box."""
        height = _height(passage, self.free.width)
        pieces = self.pages[-1].pieces
        above, box = pieces[-1] if pieces else (None, self.free)
        if isinstance(above, list) and box.top < self.free.top and _is_caution(above[0]) == _is_caution(passage):
            pieces.pop()
            self.free = replace(self.free, top=box.top, height=self.free.bottom - box.top)
            self._put([*above, passage], box.height + GAP + height)
        else:
            self._put([passage], height)
