"""HTML: a document as one page that opens offline and prints well, and the tables that also show elsewhere."""

import base64
from functools import cache
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from slcore.data.filings.table import ARCHIVE
from slcore.present.documents.model import Chart, Document
from slcore.present.figures import marks
from slcore.present.figures.embed import DRAW_JS, pack, plotly_js
from slcore.present.tables.columns import as_text
from slcore.present.tables.journal import JournalTable


def page(document: Document) -> str:
    """Write a document as one HTML file, with the scripts that draw its charts."""
    template = _templates().get_template("document.html")
    return template.render(document=document, scripts=f"{plotly_js()}\n{DRAW_JS}")


def journal_table(table: JournalTable) -> str:
    """Write a journal's table with its own styles, so that it looks the same in any page."""
    return _templates(trim=False).get_template("journal.html").render(table=table).strip()


def summary(title: str, lead: str, table: pd.DataFrame, footnote: str) -> str:
    """Write a few lines and the first rows of a table, for a notebook's cell."""
    template = _templates().get_template("summary.html")
    return template.render(title=title, lead=lead, rows=table, footnote=footnote)


@cache
def _templates(trim: bool = True) -> Environment:
    """Load the templates, which escape all text. With `trim`, a line that holds only a tag leaves nothing behind."""
    templates = Environment(
        loader=PackageLoader("slcore.present.documents"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=trim,
        lstrip_blocks=trim,
    )
    templates.filters.update(
        as_text=as_text,
        base64=lambda text: base64.b64encode(text.encode()).decode(),
        journal_table=journal_table,
        kind=lambda block: type(block).__name__,
        packed=packed,
    )
    templates.tests["filing_link"] = lambda cell: cell.startswith(ARCHIVE)
    return templates


def packed(chart: Chart) -> dict[str, Any]:
    """Put a chart in the form that draw.js reads."""
    content = pack(chart.figure, chart.stamp_simulated)
    content["slide"] = {"title": chart.title, "source": chart.source}
    if chart.marks is not None:
        content["marks"] = marks.overlay(chart.marks)
    return content
