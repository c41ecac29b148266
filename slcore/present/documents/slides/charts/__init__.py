"""A document's charts as PowerPoint's own, each with a workbook that holds its data."""

from pptx.slide import Slide
from pptx.util import Emu

from slcore.present.documents.model import Chart
from slcore.present.documents.slides.charts import layout, native, reading

__all__ = ["add_chart"]


def add_chart(slide: Slide, chart: Chart, left: int, top: int, width: int, height: int) -> list[str]:
    """Draw a chart inside this box, in EMU, and say what had no room. Each of its panels becomes one native chart."""
    panels = reading.panels(chart.figure)
    if chart.stamp_simulated:
        panels[0].notes.insert(0, "Simulated data")
    layout.arrange(panels, chart.marks or (), Emu(width).pt, Emu(height).pt)
    for panel in panels:
        own_height = int(height * panel.share)
        native.draw(slide, panel, chart.title, (left, top, width, own_height))
        top += own_height
    return [omission for panel in panels for omission in panel.omissions]
