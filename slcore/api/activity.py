"""The result of `EventStudy.volume` and `EventStudy.volatility`."""

import os
from typing import Self

import plotly.graph_objects as go

from slcore.arguments import flag
from slcore.event_studies.activity import ActivityResult
from slcore.pickling import Pickled
from slcore.present.documents import html, latex
from slcore.present.figures import study_charts
from slcore.present.tables.journal import activity_table
from slcore.present.words import activity_words
from slcore.saving import saved


class Activity(ActivityResult, Pickled):
    """Abnormal volume or volatility, as a ratio to normal.

    Attributes
    ----------
    table : pandas.DataFrame
        ``N``, ``ratio``, ``statistic`` and ``p_value`` by group and window. A test that cannot hold is NaN.
    by_day : pandas.DataFrame
        ``N`` and ``ratio`` by group and day.
    notes : list of str
        Which events have no figure, and why a window has no test.
    """

    @classmethod
    def of(cls, result: ActivityResult) -> Self:
        """Give computed tables their words, their plot and their exports."""
        return cls(**vars(result))

    @property
    def summary(self) -> str:
        """The days of the news in a sentence."""
        return activity_words.finding(self)

    def plot(self) -> go.Figure:
        """Draw each group's ratio by day."""
        return study_charts.activity(self)

    def to_latex(self, path: str | os.PathLike[str] | None = None, *, document: bool = False) -> str:
        """Write the table, which needs no LaTeX package. `document` makes it compile on its own."""
        return saved(latex.to_latex(activity_table(self), flag("document", document), {}), path)

    def to_html(self) -> str:
        """Write the table as HTML."""
        return html.journal_table(activity_table(self))

    _repr_html_ = to_html

    def __repr__(self) -> str:
        return f"{self.summary}\n\n{activity_table(self).text()}"
