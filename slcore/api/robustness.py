"""The result of `EventStudy.robustness`. Its attributes are those of docs/reference/event-studies.md."""

import os
from typing import Self

from slcore.arguments import flag
from slcore.event_studies.robustness import RobustnessResult
from slcore.pickling import Pickled
from slcore.present.documents import html, latex, notebook, sheets
from slcore.present.documents.study_provenance import study_facts
from slcore.present.documents.study_workbook import robustness_workbook_sheets
from slcore.present.tables.robustness_table import robustness_table
from slcore.present.words import robustness_words
from slcore.saving import saved


class Robustness(RobustnessResult, Pickled):
    """One study under several models. Returns are fractions.

    Attributes
    ----------
    table : pandas.DataFrame
        A row per ``model``, ``group`` and ``window``, with ``N``, ``CAAR`` and the lead test, as in the
        ``windows`` of a study under that model.
    summary : str
        The range of the CAAR, and the windows in which the verdict depends on the model.
    warnings : list of str
        What a reader must know, beyond the study's own warnings.
    """

    @classmethod
    def of(cls, result: RobustnessResult) -> Self:
        """Give a computed table its words and its exports."""
        return cls(**vars(result))

    @property
    def summary(self) -> str:
        """Whether the models agree, in two sentences."""
        return robustness_words.finding(self)

    def to_latex(self, path: str | os.PathLike[str] | None = None, *, document: bool = False) -> str:
        """Write the table, which needs no LaTeX package. `document` makes it compile on its own."""
        facts = study_facts(self.study, robustness=self)
        return saved(latex.to_latex(robustness_table(self), flag("document", document), facts), path)

    def to_xlsx(self, path: str | os.PathLike[str] | None = None) -> bytes:
        """Write a workbook of the printed table, its figures with all their digits, and its provenance."""
        return saved(sheets.to_xlsx(robustness_workbook_sheets(self), self.study.simulated), path)

    def to_html(self) -> str:
        """Write the table as HTML."""
        return html.journal_table(robustness_table(self))

    def _repr_html_(self) -> str:
        return notebook.robustness_summary(self)

    def __repr__(self) -> str:
        return f"{self.summary}\n\n{robustness_table(self).text()}"
