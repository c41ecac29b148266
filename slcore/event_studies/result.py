"""What an event study found."""

import html
import os
import warnings
from dataclasses import dataclass
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from slcore.arguments import flag
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.event_studies import figures
from slcore.event_studies.design import MODELS, Design
from slcore.event_studies.journal import JournalTable, window_table
from slcore.event_studies.latex import to_latex
from slcore.event_studies.regression import CarSample, Regression, regress_cars
from slcore.event_studies.timing import Close
from slcore.event_studies.verdicts import group_verdicts
from slcore.event_studies.windows import EventWindow, chosen_windows, within
from slcore.present.documents.sheets import to_xlsx
from slcore.saving import saved


@dataclass(frozen=True, eq=False, repr=False)
class EventStudy:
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
        Each event's ``CAR`` and ``BHAR``, and its CAR in each window. `abnormal_returns` has its days, and
        `variables` its other columns in the list.
    left_out : pandas.DataFrame
        Each event that could not be used, with its ``reason``.
    picked : (first, last) or None
        The days that picked the stocks, if a detector did. `picked_days` has each event's own.
    verdicts : dict
        A sentence per group.
    notes, warnings : list of str
        What was adjusted, and what a reader must know.
    """

    design: Design
    market_name: str
    close: Close | None
    windows: pd.DataFrame
    window_tests: pd.DataFrame
    overall: pd.DataFrame
    tests: pd.DataFrame
    by_day: pd.DataFrame
    by_group: pd.DataFrame
    by_event: pd.DataFrame
    abnormal_returns: pd.DataFrame
    left_out: pd.DataFrame
    variables: pd.DataFrame
    picked_days: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    picked: EventWindow | None
    period: str
    simulated: bool

    @property
    def p_value(self) -> float:
        """The lead test of all the events over the whole window. NaN if the detector picked them."""
        return float(self.tests["p_value"].iloc[0] if len(self.by_event) > 1 else self.tests.loc["Patell", "p_value"])

    @property
    def method(self) -> str:
        """The model and its windows, in a sentence."""
        design = self.design
        market = f", with {self.market_name} as the market" * design.uses_market
        days = EventWindow(*map(int, design.estimation_days[[0, -1]])).in_words(self.period)
        clean = ", less the windows of the firm's other events" * design.clean_estimation
        late = f" News at or after {self.close} counts from the next trading day." if self.close else ""
        return f"{MODELS[design.model]}{market}, estimated on {days}{clean}.{late}"

    @property
    def caution(self) -> str:
        """Why some days are not tested, if so."""
        if self.picked is None:
            return ""
        rest = "No window here is free of them." if self.windows["picked"].all() else "The other windows are tested."
        days = self.picked.in_words(self.period)
        return f"These stocks were picked for how they moved on {days}, so those are described and not tested. {rest}"

    @property
    def verdicts(self) -> dict[str, str]:
        """A sentence for each group, and for the difference between two."""
        noun = "stock" if self.by_event["day_0"].nunique() == 1 else "event"
        return group_verdicts(self.overall, self.windows, self.picked, self.period, noun)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Everything, by the name of its sheet."""
        daily = self.by_event[["ticker", "day_0"]].join(self.abnormal_returns.add_prefix("AR "))
        return {
            "Windows": self.windows,
            "Tests": self.window_tests,
            "By day": self.by_group,
            "By event": self.by_event,
            "By event and day": daily,
            "Left out": self.left_out,
        }

    def regress(self, variables: Any, window: Any = None, cluster: Any = None) -> Regression:
        """Regress each event's CAR on columns of the list of events, by least squares with an intercept.

        Parameters
        ----------
        variables : str, list of str, or list of lists
            Columns of numbers or categories. Each of several lists is a specification, and they print side by side.
        window : (first, last), optional
            The days of the CAR. By default (0, +1), or for stocks that a detector picked, the days after it did.
        cluster : {"ticker", "date", "both"}, optional
            What the standard errors are clustered by. By default they are robust to heteroskedasticity (HC1).

        Returns
        -------
        Regression

        Warns
        -----
        SlcoreWarning
            If events lack a value and are left out, or there are few clusters.
        """
        regression = regress_cars(car_sample(self, window), variables, cluster)
        for message in regression.warnings:
            warnings.warn(message, SlcoreWarning, stacklevel=2)
        return regression

    def plot(self, cumulative: bool = True) -> go.Figure:
        """CAAR by day with its 95% band, or AAR if not `cumulative`."""
        cumulative = flag("cumulative", cumulative)
        return figures.abnormal_returns(self.by_group, self.picked, self.period, self.simulated, cumulative)

    def to_latex(self, path: str | os.PathLike[str] | None = None, *, document: bool = False) -> str:
        """The table of windows, which needs no LaTeX package. `document` makes it compile on its own."""
        return saved(to_latex(journal_table(self), flag("document", document)), path)

    def to_xlsx(self, path: str | os.PathLike[str] | None = None) -> bytes:
        """A workbook of the printed table, and of every table with all its digits."""
        return saved(to_xlsx(workbook_sheets(self), self.simulated), path)

    def to_html(self) -> str:
        """The table of windows."""
        return journal_table(self).html()

    def _sentences(self) -> list[str]:
        return [f"{group}: {verdict}" for group, verdict in self.verdicts.items()]

    def _repr_html_(self) -> str:
        lead, rest = (
            "".join(f"<p>{html.escape(line)}</p>" for line in lines)
            for lines in (self._sentences() + self.warnings, self.notes)
        )
        return f"<div>{lead}{self.to_html()}<small>{rest}</small></div>"

    def __repr__(self) -> str:
        return "\n".join([*self._sentences(), "", journal_table(self).text()])


def journal_table(study: EventStudy) -> JournalTable:
    """The study's table of windows, as it is printed."""
    return window_table(study.windows, study.window_tests, study.method, study.picked is not None, study.simulated)


def workbook_sheets(study: EventStudy) -> dict[str, pd.DataFrame]:
    """A workbook's tables: the printed one, the figures with every digit, and the notes."""
    table = journal_table(study)
    notes = pd.DataFrame({"note": [table.note, *study.warnings, *study.notes]})
    return {"Table": table.frame(), **study.tables, "Notes": notes}


def explanatory_variables(study: EventStudy) -> pd.DataFrame:
    """What a regression may use, with a row per event: the list's columns, the group and the ticker."""
    own = study.by_event[["group", "ticker"]].astype("category")
    return study.variables.join(own.drop(columns=study.variables.columns, errors="ignore"))


def car_sample(study: EventStudy, window: Any = None) -> CarSample:
    """Each event's CAR over the argument `window` of `regress`, beside what may explain it."""
    design, picked = study.design, study.picked
    usual = EventWindow(picked.last + 1, design.after) if picked else EventWindow(0, 1)
    windows = within([usual], design) if window is None else chosen_windows(window, design, "window")
    if window is not None and len(windows) != 1:
        raise SlcoreError(f"window is {window!r}. Give one window, as in (0, 1).")
    if picked and (not windows or windows[0].overlaps(*picked)):
        raise SlcoreError(
            f"These stocks were picked for how they moved on {picked.in_words(study.period)}, so a regression of "
            "those returns would only describe the picking. Choose a window before or after them."
        )
    (chosen,) = windows
    events = study.by_event[["ticker", "date", "day_0", "suspect"]].assign(
        CAR=study.abnormal_returns.loc[:, chosen.first : chosen.last].sum(axis=1),
        picked=chosen.overlaps(study.picked_days["picked_first"], study.picked_days["picked_last"])
        if picked
        else False,
    )
    return CarSample(events, explanatory_variables(study), chosen, study.method, study.simulated)
