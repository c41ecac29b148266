"""A document is data, and the HTML writer prints all of it as text."""

import json
import re
from datetime import date

import pandas as pd
import plotly.graph_objects as go

from slcore.panel.sources import from_simulation
from slcore.present.documents import formats
from slcore.present.documents.model import Caution, Chart, Document, Facts, Provenance, Section, Sentence, Table
from slcore.present.documents.report import report
from slcore.settings import Settings
from tests.results import shown_result


def test_a_report_holds_its_events_and_its_origin_as_data():
    dataset = from_simulation()
    result = shown_result(dataset, count=2)
    document = report(result, Settings())
    first_page, events, *appendix = document.sections
    chart, table = (block for block in first_page.blocks if isinstance(block, Chart | Table))
    assert sorted(mark.day for mark in chart.marks) == [event.day for event in result.events]
    assert len(table.rows) == len(events.subsections) == len(result.events) > 0
    assert all(section.finding for section in events.subsections)
    assert not first_page.appendix and not events.appendix and all(section.appendix for section in appendix)
    origin = document.provenance
    assert (origin.simulated, origin.fingerprint) == (True, dataset.fingerprint)
    assert origin.last == dataset.prices.index[-1].date()
    assert str(result.threshold) in json.dumps(origin.settings)


def test_every_part_of_a_document_is_written_in_order_and_as_text(tmp_path):
    blocks = [
        Sentence("<i>5", label="<i>4"),
        Caution("<i>6"),
        Table(pd.DataFrame({"<i>7": ["<i>8"], "CAR": [0.0123]})),
        Facts({"<i>9": "<i>10"}),
        Chart(go.Figure(), "</script><i>", "<i>"),
    ]
    sections = [
        Section("", "<i>3", blocks, ["<i>11", Caution("<i>12")], [Section("<i>13", "<i>14")]),
        Section("<i>15", notes=["<i>16"], appendix=True),
    ]
    origin = Provenance("", date(2020, 1, 1), date(2020, 2, 1), simulated=False, fingerprint="", settings={})
    page = formats.save(Document("<i>2", sections, origin, subject="<i>1"), tmp_path / "d.html").read_text("utf-8")
    body = page[page.index("<body>") : page.index("<script>")]
    assert re.findall(r"&lt;i&gt;(\d+)", body) == [str(number) for number in range(1, 17)]
    assert "<i>" not in body
    assert ">+1.23%<" in body
