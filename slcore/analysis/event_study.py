"""Event studies of a list of firms, each with its own date."""

import html
import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from slcore.analysis.picked import all_picked
from slcore.analysis.result import Analysis
from slcore.errors import SlcoreWarning
from slcore.event_studies import journal, latex
from slcore.event_studies.conduct import conduct
from slcore.event_studies.event_list import read_events
from slcore.event_studies.factors import load_factors
from slcore.event_studies.observed import observe
from slcore.event_studies.outcome import Outcome
from slcore.event_studies.returns import FACTORS, Design
from slcore.export.sheets import to_xlsx
from slcore.prepare.arguments import as_prices
from slcore.readers.model import Log

if TYPE_CHECKING:
    import plotly.graph_objects as go


class EventStudy(Outcome):
    """The result of `event_study`. Returns are fractions.

    Attributes
    ----------
    p_value : float
        The lead test, of all the events over the whole window.
    by_day : pandas.DataFrame
        ``AAR`` and ``CAAR`` by day relative to the event, each with the half-width of a 95% band.
        `by_group` has them for each group.
    windows : pandas.DataFrame
        A row per group and window: ``N``, ``CAAR``, the lead test and ``BHAR``. The difference between two
        groups comes last.
    tests : pandas.DataFrame
        Every test over the whole window. `window_tests` has them for each group and window.
    by_event : pandas.DataFrame
        Each event's ``CAR`` and ``BHAR``, and its CAR in each window. `abnormal_returns` has its days.
    left_out : pandas.DataFrame
        Each event that could not be used, with its ``reason``.
    verdicts : dict
        A sentence per group.
    notes, warnings : list of str
        What was adjusted, and what a reader must know.
    """

    @classmethod
    def of(cls, outcome: Outcome, log: Log) -> Self:
        """With what was said while reading the inputs."""
        told = replace(outcome, notes=log.notes + outcome.notes, warnings=log.warnings + outcome.warnings)
        return cls(**vars(told))

    def plot(self, cumulative: bool = True) -> "go.Figure":
        """CAAR by day with its 95% band, or AAR if not `cumulative`."""
        from slcore.event_studies.figures import abnormal_returns

        return abnormal_returns(self, cumulative)

    def to_latex(self, path: str | os.PathLike[str] | None = None, *, document: bool = False) -> str:
        """The table of windows, which needs no LaTeX package. `document` makes it compile on its own."""
        text = latex.to_latex(journal.journal(self), document)
        if path is not None:
            Path(path).write_text(text, "utf-8")
        return text

    def to_xlsx(self, path: str | os.PathLike[str] | None = None) -> bytes:
        """A workbook of the printed table, and of every table with all its digits."""
        content = to_xlsx(journal.sheets(self), self.simulated)
        if path is not None:
            Path(path).write_bytes(content)
        return content

    def to_html(self) -> str:
        """The table of windows."""
        return journal.journal(self).html()

    def _sentences(self) -> list[str]:
        return [f"{group}: {verdict}" for group, verdict in self.verdicts.items()]

    def _repr_html_(self) -> str:
        lead, rest = (
            "".join(f"<p>{html.escape(line)}</p>" for line in lines)
            for lines in (self._sentences() + self.warnings, self.notes)
        )
        return f"<div>{lead}{self.to_html()}<small>{rest}</small></div>"

    def __repr__(self) -> str:
        table = journal.journal(self)
        return "\n".join([*self._sentences(), "", table.text()])


def event_study(
    prices: pd.DataFrame,
    events: Any,
    model: str = "market",
    *,
    factors: Any = None,
    market: str | pd.Series | None = None,
    estimation: int = 250,
    gap: int = 10,
    before: int = 5,
    after: int = 10,
    windows: Sequence[tuple[int, int] | str] | None = None,
    group: str | None = None,
    compare: tuple[str, str] | None = None,
    robust: bool = True,
    dayfirst: bool | None = None,
) -> EventStudy:
    """Measure and test the abnormal returns of stocks around their own event dates.

    An abnormal return is a simple return less the model's forecast. No gap is filled: an event with a missing
    or stale price in its window is left out, and listed in ``left_out``.

    Parameters
    ----------
    prices : pandas.DataFrame
        Adjusted closes, with a date index and a column per ticker.
    events : pandas.DataFrame, path, open file or the result of `analyze`
        A row per event, with ``ticker``, ``date`` and optionally ``group``. A date with no trading moves to
        the next trading day. A repeated row counts once. A result gives its events' stocks, and the days that
        picked them are then described and not tested.
    model : {"market", "market-adjusted", "constant-mean", "ff3", "carhart", "ff5"}
        What a normal return is. The last three need `factors`.
    factors : pandas.DataFrame or files, optional
        From `read_factors`, or the files for it.
    market : str or pandas.Series, optional
        A column of `prices`, which is then not studied, or index levels. By default, the mean of all the stocks.
    estimation, gap, before, after : int
        Rows to fit the model on, rows to skip, and rows of the event window before and after day 0.
    windows : list of (first, last), optional
        The days to tabulate. By default those before the event, (0, +1), those after, and all of them.
    group : str, optional
        The column of `events` that holds the groups, if it has another name.
    compare : (str, str), optional
        The groups whose difference is tested. By default both, if there are two.
    robust : bool
        Whether to fit the model without returns that are flagged as a spike or a split-sized jump.
    dayfirst : bool, optional
        Whether 01/02/2024 is 1 February, where the list does not show it.

    Returns
    -------
    EventStudy

    Warns
    -----
    SlcoreWarning
        If events are left out, or a flagged price lies in an event window.

    Examples
    --------
    >>> import slcore
    >>> events = [("PFE", "2020-11-09"), ("MRK", "2021-10-01"), ("LLY", "2021-06-07")]
    >>> study = slcore.event_study(slcore.sample_prices(), events, windows=[(0, 1)])
    >>> study.windows["N"].tolist()
    [3]

    References
    ----------
    MacKinlay (1997), Journal of Economic Literature 35, 13-39.
    Boehmer, Musumeci and Poulsen (1991), Journal of Financial Economics 30, 253-272.
    Kolari and Pynnönen (2010), Review of Financial Studies 23, 3996-4025.
    """
    design, prices, log = Design(model, estimation, gap, before, after), as_prices(prices), Log()
    if factors is not None and model not in FACTORS:
        log.warnings.append(f"The model {model} does not use the factors. Choose one of {', '.join(FACTORS)}.")
    elif factors is not None and not isinstance(factors, pd.DataFrame):
        factors = load_factors(list(factors) if isinstance(factors, list | tuple) else [factors], log)
    if isinstance(events, Analysis):
        listed = all_picked(events.view)
    else:
        listed = read_events(events, prices.columns, log, dayfirst, group)
    observed = observe(prices, market, listed["ticker"])
    outcome = conduct(observed, listed, design, factors=factors, windows=windows, compare=compare, robust=robust)
    study = EventStudy.of(outcome, log)
    for message in study.warnings:
        warnings.warn(message, SlcoreWarning, stacklevel=2)
    return study
