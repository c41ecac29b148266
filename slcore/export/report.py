"""HTML: the report, which opens offline and prints well, and the summary that a notebook shows."""

from functools import cache
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from slcore.charts.embed import DRAW_JS, PLOTLY_JS
from slcore.export.columns import as_text


@cache
def _templates() -> Environment:
    loader = PackageLoader("slcore.export", "")
    found = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    found.filters["as_text"] = as_text
    return found


def page(**content: Any) -> str:
    scripts = PLOTLY_JS.read_text("utf-8") + "\n" + DRAW_JS
    return _templates().get_template("report.html").render(scripts=scripts, **content)


def summary(title: str, lead: str, table: pd.DataFrame, footnote: str) -> str:
    return _templates().get_template("summary.html").render(title=title, lead=lead, rows=table, footnote=footnote)
