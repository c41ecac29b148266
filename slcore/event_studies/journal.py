"""An event study's tables as a journal prints them, ready for any format."""

import textwrap
from dataclasses import dataclass
from functools import cache

import pandas as pd
from jinja2 import Template

from slcore.event_studies.significance import LEAD, stars
from slcore.event_studies.terms import INTERCEPT
from slcore.event_studies.windows import EventWindow

_OTHERS = {"Adjusted Patell": "Adj. Patell", "Corrado rank": "Rank", "Generalised sign": "Sign"}
_STATISTICS = {
    "N": ("Events", 0),
    "tickers": ("Tickers", 0),
    "dates": ("Dates", 0),
    "r_squared": ("R²", 3),
    "adjusted_r_squared": ("Adjusted R²", 3),
}
_STARS = "*, ** and *** mark two-sided significance at 10%, 5% and 1%."
_BLANK = ("", "")
_HTML = """
<div class="journal" style="overflow-x:auto">
{%- set cell = "padding:0.2em 0.4em 0.2em 1.6em;border:0;white-space:nowrap;background:none;" %}
<table style="border-collapse:collapse;border:0;border-block:2px solid;margin:0;font-variant-numeric:tabular-nums">
<caption style="caption-side:top;text-align:left;color:inherit;padding:0.3em 0">{{ table.title }}</caption>
<thead><tr style="border:0;border-bottom:1px solid">{% for name in table.header -%}
<th style="{{ cell }}text-align:{{ 'left' if loop.first else 'right' }}">{{ name }}</th>{% endfor %}</tr></thead>
<tbody>{% for panel, rows in table.panels.items() %}{% if panel %}
<tr style="border:0"><td colspan="{{ table.header | length }}" style="{{ cell }}text-align:left;padding-top:0.6em">
{#- #}<em>{{ panel }}</em></td></tr>{% endif %}{% for row in rows %}
<tr style="border:0">{% for text, marks in row -%}
<td style="{{ cell }}text-align:{{ 'left' if loop.first else 'right' }}">
{{- text }}{% if marks %}<sup style="display:inline-block;width:0;line-height:0">{{ marks }}</sup>{% endif -%}
</td>{% endfor -%}
<td style="padding:0 0.6em;border:0"></td></tr>{% endfor %}{% endfor %}</tbody></table>
<p style="font-size:0.8em;opacity:0.75;max-width:62em;margin:0.5em 0">{{ table.note }}</p></div>
"""
Cell = tuple[str, str]
"""Text, and the marks that are raised after it."""


@dataclass(frozen=True)
class JournalTable:
    """Rows of cells under a `header`, in `panels` by their titles. The first `unstarred` columns carry no stars."""

    title: str
    header: list[str]
    panels: dict[str, list[list[Cell]]]
    note: str
    unstarred: int = 4

    def frame(self) -> pd.DataFrame:
        """Text cells, with the panel in a column if there are several."""
        rows = [[panel, *map("".join, row)] for panel, rows in self.panels.items() for row in rows]
        table = pd.DataFrame(rows, columns=["Group", *self.header])
        return table if any(self.panels) else table.drop(columns="Group")

    def text(self) -> str:
        """For a terminal. The marks hang to the right of the figures."""
        rows = [[(name, "") for name in self.header], *(row for rows in self.panels.values() for row in rows)]
        widths = [max(len(text) for text, _ in column) for column in zip(*rows, strict=True)]

        def line(row: list[Cell]) -> str:
            cells = (text.rjust(width) + marks.ljust(4) for (text, marks), width in zip(row, widths, strict=True))
            return "".join(cells).rstrip()

        body = [text for panel, own in self.panels.items() for text in (panel, *map(line, own)) if text]
        return "\n".join([self.title, line(rows[0]), *body, "", *textwrap.wrap(self.note, 100)])

    def html(self) -> str:
        return _template().render(table=self).strip()


@cache
def _template() -> Template:
    return Template(_HTML, autoescape=True)


def _number(value: float, digits: int = 2) -> str:
    return "" if pd.isna(value) else f"{value:z.{digits}f}".replace("-", "−")


def window_table(
    windows: pd.DataFrame, window_tests: pd.DataFrame, method: str, picked: bool, simulated: bool
) -> JournalTable:
    """A panel per group and a row per window, from an `EventStudy`'s tables. `picked` is for a detector's stocks."""
    panels: dict[str, list[list[Cell]]] = {}
    tests = {row[:3]: row[3:5] for row in window_tests.itertuples(index=False)}
    grouped = windows["group"].nunique() > 1 or picked
    for row in windows.itertuples():
        others = [tests.get((row.group, row.window, name), (float("nan"),) * 2) for name in _OTHERS]
        panels.setdefault(row.group if grouped else "", []).append(
            [
                (row.window, "a" * row.picked),
                (f"{row.N:,}", ""),
                (_number(100 * row.CAAR), "†" * bool(row.suspect)),
                (_number(100 * row.positive, 0), ""),
                *((_number(statistic), stars(p)) for statistic, p in [(row.statistic, row.p_value), *others]),
                (_number(100 * row.BHAR), stars(row.BHAR_p)),
            ]
        )
    used = set(windows["test"])
    note = [
        method,
        "CAAR and BHAR are the mean cumulative and buy-and-hold abnormal returns.",
        "Adj. BMP, the lead test, allows for shared dates, repeated firms and higher variance at the event."
        * (LEAD in used),
        "For one event, Patell's test stands in for adj. BMP." * ("Patell" in used),
        "For a difference, that column is Welch's t, adjusted alike." * ("Adjusted Welch t" in used),
        "Rank is Corrado's test, Sign the generalised sign test, and BHAR has a skewness-adjusted t.",
        _STARS,
        "(a) The stocks were picked for how they moved in this window, so it is described and not tested."
        * bool(windows["picked"].any()),
    ]
    if picked and (windows.groupby("group")["N"].nunique() > 1).any():
        note.append("The other windows omit events whose own picked days reach into them.")
    if suspects := sorted(set(windows["suspect"]) - {""}, key=len):
        note.append(f"† Most of this comes from flagged moves ({suspects[-1]}): real, or a possible data fault.")
    return JournalTable(
        "Abnormal returns by window" + " (simulated data)" * simulated,
        ["Window", "N", "CAAR (%)", "Positive (%)", "Adj. BMP", *_OTHERS.values(), "BHAR (%)"],
        panels,
        " ".join(filter(None, note)),
    )


def regression_table(estimates: pd.DataFrame, window: EventWindow, method: str, simulated: bool) -> JournalTable:
    """Specifications side by side: each coefficient in percent, with its t statistic below.

    `estimates` has a row per specification and term, with the columns of `Regression.table` and `.statistics`.
    """
    fits = [fit.set_index("term") for _, fit in estimates.groupby("specification")]
    rows: list[list[Cell]] = []
    for term in sorted(estimates["term"].unique(), key=lambda term: term == INTERCEPT):
        found = [fit.loc[term] if term in fit.index else None for fit in fits]
        rows.append([(term, ""), *(_BLANK if own is None else _coefficient(own) for own in found)])
        rows.append(
            [_BLANK, *(_BLANK if own is None or pd.isna(own.t) else (f"({_number(own.t)})", "") for own in found)]
        )
    for column, (label, digits) in _STATISTICS.items():
        if column in estimates:
            values = (fit[column].iloc[0] for fit in fits)
            rows.append([(label, ""), *((_number(value, digits) if digits else f"{value:,}", "") for value in values)])
    return JournalTable(
        f"Regression of the CAR over {window}, in percent" + " (simulated data)" * simulated,
        ["Variable", *(f"({number})" for number in range(1, len(fits) + 1))],
        {"": rows},
        f"{method} In brackets are t statistics. {_STARS}",
        unstarred=1,
    )


def _coefficient(term: pd.Series) -> Cell:
    """With three decimals, or three significant digits where the variable's units make it tiny."""
    percent = 100 * term["coefficient"]
    text = _number(percent, 3) if max(abs(percent), 100 * term["std_error"]) >= 0.01 else f"{percent:.2e}"
    return text.replace("-", "−"), stars(term["p_value"])
