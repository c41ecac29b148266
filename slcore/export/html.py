"""HTML: pages that open offline and print well, and the summary that a notebook shows."""

from functools import cache
from typing import Any

import pandas as pd
from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from slcore.charts.embed import DRAW_JS, plotly_js
from slcore.export.columns import as_text


@cache
def _templates(package: str) -> Environment:
    loader = ChoiceLoader([PackageLoader(package), PackageLoader("slcore.export")])
    found = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    found.filters["as_text"] = as_text
    return found


def page(template: str, package: str, **content: Any) -> str:
    """Render a template from the folder `templates` of `package`. It extends page.html, which needs a `title`."""
    return _templates(package).get_template(template).render(scripts=f"{plotly_js()}\n{DRAW_JS}", **content)


def summary(title: str, lead: str, table: pd.DataFrame, footnote: str) -> str:
    template = _templates("slcore.export").get_template("summary.html")
    return template.render(title=title, lead=lead, rows=table, footnote=footnote)
