"""Placing a topic's text, charts and tables on as many slides as they need."""

from dataclasses import dataclass, field, replace

from slcore.present.documents.model import Chart
from slcore.present.documents.slides import grids, text
from slcore.present.documents.slides.geometry import Box
from slcore.present.documents.slides.grids import SizedGrid
from slcore.present.documents.slides.outline import Exhibit, Passage, Topic

FONT_SIZES = {"lead": 14, "minor": 12, "caution": 11, "footnote": 10}
PADDING = {"caution": 4}
_GAP = 6
_GUTTER = 16
_LEAST_CHART = 0.56
"""The share of the body's height that a chart keeps."""
_WIDEST_BESIDE = 0.4
"""The share of the body's width that a table may take beside a chart."""
_SIZE_WITH_CHART = 11


@dataclass
class Page:
    """The content of one slide, each piece with its box."""

    pieces: list[tuple[Passage | Chart | SizedGrid, Box]] = field(default_factory=list)


def paginate(topic: Topic, body: Box) -> list[Page]:
    """Fill the `body` from the top: the text, each chart in all the room that is left, and then the tables."""
    flow = _Flow(body)
    passages = list(topic.passages)
    exhibits = list(topic.exhibits)
    for number, chart in enumerate(topic.charts):
        if number:
            flow.turn()
        passages = flow.add_around_chart(passages)
        if exhibits and not topic.tables_apart and flow.add_with_chart(exhibits[0]):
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
    return text.height(passage.whole, FONT_SIZES[passage.kind], width - padding, bold) + padding


def _total_height(passages: list[Passage], width: float) -> float:
    return sum(_height(passage, width) + _GAP for passage in passages)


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
        shown = []
        for passage in sorted(passages, key=lambda passage: passage.kind != "caution"):
            if _total_height([*shown, passage], self.free.width) <= room:
                shown.append(passage)
        for passage in passages:
            if passage in shown and passage.kind != "caution":
                self._put(passage, _height(passage, self.free.width))
        for passage in reversed(shown):
            if passage.kind == "caution":
                self._put_at_foot(passage, _height(passage, self.free.width))
        return [passage for passage in passages if passage not in shown]

    def add_with_chart(self, exhibit: Exhibit) -> bool:
        """Put a small table beside the chart's room or under it, and tell whether it fitted."""
        if exhibit.footnote:
            return False
        room = self.free
        width = sum(exhibit.grid.widths(_SIZE_WITH_CHART)[0]) + 1
        height = room.height - _total_height(exhibit.remarks, width)
        if width <= _WIDEST_BESIDE * room.width and (table := grids.whole(exhibit.grid, width, height)):
            self.free = room.right_of(room.right - width)
            self._put_table(table, exhibit)
            self.free = room.left_of(room.right - width - _GUTTER)
            return True
        remarks = _total_height(exhibit.remarks, room.width)
        height = room.height - _LEAST_CHART * self.body.height - remarks - _GAP
        if table := grids.whole(exhibit.grid, room.width, height, _SIZE_WITH_CHART):
            top = room.bottom - remarks - table.height
            self.free = room.below(top)
            self._put_table(table, exhibit)
            self.free = room.above(top - _GAP)
            return True
        return False

    def add_passage(self, passage: Passage) -> None:
        """Put a passage on this page or the next. One that is longer than a page runs on."""
        width = self.body.width
        if _height(passage, width) > self.free.height:
            self.turn()
        if _height(passage, width) <= self.free.height:
            self._put(passage, _height(passage, width))
            return
        size = FONT_SIZES[passage.kind]
        padding = 2 * PADDING.get(passage.kind, 0)
        lines = int((self.free.height - padding) / (size * text.LEADING))
        starts = text.line_starts(passage.whole, size, width - padding, bold=True)[::lines]
        for start, end in zip(starts, [*starts[1:], None], strict=True):
            self.add_passage(Passage(passage.whole[start:end].strip(), kind=passage.kind))

    def add_exhibit(self, exhibit: Exhibit) -> None:
        """Put a table whole on this page or the next, or else continue it over several."""
        width = self.body.width
        remarks = _total_height(exhibit.remarks, width)
        footnote = _total_height(self._footnotes(exhibit), width)
        if self.free.height < self.body.height / 2:
            self.turn()
        for reserved in (remarks + footnote, remarks):
            if table := grids.whole(exhibit.grid, width, self.free.height - reserved):
                self._put_table(table, exhibit)
                return
        reserved = footnote if footnote < self.body.height / 4 else 0
        for number, rest in enumerate(grids.across(exhibit.grid, width)):
            if number:
                self.turn()
            while rest.grid.rows:
                table, rest = rest.split(self.free.height - reserved)
                self._put_table(table, replace(exhibit, remarks=[]))
                if rest.grid.rows:
                    self.turn()
        for remark in exhibit.remarks:
            self.add_passage(remark)

    def _put_table(self, table: SizedGrid, exhibit: Exhibit) -> None:
        self._put(table, table.height)
        for passage in [*exhibit.remarks, *self._footnotes(exhibit)]:
            if (height := _height(passage, self.free.width)) <= self.free.height + 0.01:
                self._put(passage, height)

    @staticmethod
    def _footnotes(exhibit: Exhibit) -> list[Passage]:
        return [Passage(exhibit.footnote, kind="footnote")] if exhibit.footnote else []

    def _put(self, piece: Passage | Chart | SizedGrid, height: float) -> None:
        self.pages[-1].pieces.append((piece, replace(self.free, height=height)))
        self.free = self.free.below(self.free.top + height + _GAP)

    def _put_at_foot(self, piece: Passage, height: float) -> None:
        top = self.free.bottom - height
        self.pages[-1].pieces.append((piece, self.free.below(top)))
        self.free = self.free.above(top - _GAP)
