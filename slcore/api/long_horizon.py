"""The result of `EventStudy.long_horizon`. Its attributes are those of docs/reference/long-horizons.md."""

import os
from html import escape
from typing import Self

import plotly.graph_objects as go

from slcore.arguments import flag
from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.pickling import Pickled
from slcore.present.documents import html, latex, sheets
from slcore.present.documents.horizon_workbook import horizon_facts, horizon_workbook
from slcore.present.figures.horizon_chart import horizon_paths
from slcore.present.tables.horizon_tables import horizon_table
from slcore.present.words import horizon_words
from slcore.saving import saved


class LongHorizon(HorizonResult, Pickled):
    """The result of `EventStudy.long_horizon`. Returns are fractions.

    Attributes
    ----------
    table : pandas.DataFrame
        A row per ``method`` and ``group``: ``N``, the ``abnormal_return`` over the whole horizon, ``t``,
        ``p_value`` and what it is ``against``. Calendar time comes first,
        and also has its ``alpha`` per row of the prices.
    by_day : pandas.DataFrame
        The ``abnormal_return`` up to evenly spaced days of the horizon, as the chart has it.
    by_event : pandas.DataFrame
        Each event's ``BHAR`` and ``reference_return``, its ``control`` and ``control_BHAR``, the date of its last
        price if it was ``delisted``, and whether its horizon holds a ``flagged`` move.
    left_out : pandas.DataFrame
        Each event that could not be held, with its ``reason``.
    method, delisting : str
        The three methods, and how delisted stocks were treated, in words.
    warnings : list of str
        What a reader must know.
    """

    @classmethod
    def of(cls, result: HorizonResult) -> Self:
        """Give computed tables their words, their plot and their exports."""
        return cls(**vars(result))

    @property
    def verdicts(self) -> dict[str, str]:
        """Write a sentence for each group."""
        return horizon_words.verdicts(self)

    def plot(self) -> go.Figure:
        """Draw how each method's abnormal return builds up over the horizon."""
        return horizon_paths(self)

    def to_latex(self, path: str | os.PathLike[str] | None = None, *, document: bool = False) -> str:
        """Write the table, which needs no LaTeX package. `document` makes it compile on its own."""
        return saved(latex.to_latex(horizon_table(self), flag("document", document), horizon_facts(self)), path)

    def to_xlsx(self, path: str | os.PathLike[str] | None = None) -> bytes:
        """Write a workbook of the printed table, of every table with all its digits, and of their provenance."""
        return saved(sheets.to_xlsx(horizon_workbook(self), self.simulated), path)

    def to_html(self) -> str:
        """Write the table as HTML."""
        return html.journal_table(horizon_table(self))

    def _repr_html_(self) -> str:
        paragraphs = "".join(f"<p>{escape(line)}</p>" for line in [*horizon_words.verdict_lines(self), *self.warnings])
        return f"<div>{paragraphs}{self.to_html()}</div>"

    def __repr__(self) -> str:
        return "\n".join([*horizon_words.verdict_lines(self), "", horizon_table(self).text()])
