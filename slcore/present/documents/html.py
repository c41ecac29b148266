"""HTML: pages that open offline and print well, and the summary that a notebook shows."""

from functools import cache
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from slcore.present.figures.embed import DRAW_JS, plotly_js
from slcore.present.tables.columns import as_text


@cache
def _templates() -> Environment:
    loader = PackageLoader("slcore.present.documents")
    found = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    found.filters["as_text"] = as_text
    return found


def page(template: str, **content: Any) -> str:
    """Render a template that extends page.html, which needs a `title`."""
    return _templates().get_template(template).render(scripts=f"{plotly_js()}\n{DRAW_JS}", **content)


def summary(title: str, lead: str, table: pd.DataFrame, footnote: str) -> str:
    template = _templates().get_template("summary.html")
    return template.render(title=title, lead=lead, rows=table, footnote=footnote)
