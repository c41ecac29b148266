"""The results of `event_study` and of its `regress`. Their attributes are those of docs/reference/."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import plotly.graph_objects as go

from slcore.api.activity import Activity
from slcore.api.long_horizon import LongHorizon
from slcore.api.robustness import Robustness
from slcore.arguments import choice, flag, output_path, text
from slcore.detection.float_errors import default_errors
from slcore.errors import SlcoreError, SlcoreWarning
from slcore.event_studies.activity import VOLATILITY, VOLUME
from slcore.event_studies.car_regression import RegressionResult, regress_cars
from slcore.event_studies.long_horizon.run import run_long_horizon
from slcore.event_studies.robustness import compare_models
from slcore.event_studies.run import measure_activity, sort_study
from slcore.event_studies.study_result import StudyResult, car_sample
from slcore.pickling import Pickled
from slcore.present.documents import formats, html, latex, notebook, sheets
from slcore.present.documents.study_document import study_document
from slcore.present.documents.study_provenance import provenance_sheet, study_facts
from slcore.present.documents.study_workbook import workbook_sheets
from slcore.present.figures import study_charts
from slcore.present.tables.journal import regression_table, window_table
from slcore.present.tables.study_sheets import regression_sheets
from slcore.present.words import study_words
from slcore.saving import saved


@dataclass(frozen=True, eq=False, repr=False)
class Regression(RegressionResult, Pickled):
    """The result of `EventStudy.regress`. Specifications are numbered from 1.

    Attributes
    ----------
    table : pandas.DataFrame
        ``coefficient``, ``std_error``, ``t`` and ``p_value``, indexed by term, or by specification and term if
        there are several. The CAR is a fraction. A category's term is named "column: value".
    statistics : pandas.DataFrame
        ``N``, ``r_squared`` and ``adjusted_r_squared`` by specification, and the number of clusters of each kind.
    left_out : pandas.DataFrame
        Each event that a specification could not use, with its ``reason``.
    method : str
        The regression and its standard errors, in words.
    warnings : list of str
        What a reader must know.
    """

    _facts: dict[str, str] | None = None  # None in a regression that an earlier release pickled

    @classmethod
    def of(cls, result: RegressionResult, study: StudyResult) -> Self:
        """Give computed estimates their plot and their exports, which record what their `study` was made from."""
        return cls(**vars(result), _facts=study_facts(study, result))

    def plot(self, variable: str | None = None) -> go.Figure:
        """Draw the CAR against one of the variables, by default the first, with no allowance for the others."""
        name = self.variables[0] if variable is None else choice("variable", variable, self.variables)
        return study_charts.car_against(self, name)

    def to_latex(self, path: str | os.PathLike[str] | None = None, *, document: bool = False) -> str:
        """Write the specifications side by side, with no LaTeX package. `document` makes it compile on its own."""
        return saved(latex.to_latex(regression_table(self), flag("document", document), self._facts), path)

    def to_xlsx(self, path: str | os.PathLike[str] | None = None) -> bytes:
        """Write a workbook of the printed table, the estimates with all their digits, the data and its provenance."""
        tables = regression_sheets(self) | provenance_sheet(self._facts or {})
        return saved(sheets.to_xlsx(tables, self.sample.simulated), path)

    def to_html(self) -> str:
        """Write the specifications side by side, as an HTML table."""
        return html.journal_table(regression_table(self))

    def _repr_html_(self) -> str:
        return notebook.regression_summary(self)

    def __repr__(self) -> str:
        return regression_table(self).text()


class EventStudy(StudyResult, Pickled):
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
    signed_rank : pandas.DataFrame
        Wilcoxon's signed-rank test for each group and window. ``statistic`` is the sum of the positive CARs' ranks.
    by_event : pandas.DataFrame
        Each event's ``CAR`` and ``BHAR``, and its CAR in each window. `abnormal_returns` has its days, and
        `variables` its other columns in the list. A figure is NaN if the event lacks a return in that window, and
        ``incomplete`` then says why.
    left_out : pandas.DataFrame
        Each event that could not be used, with its ``reason``.
    picked : (first, last) or None
        The days that picked the stocks, if a detector did. `picked_days` has each event's own.
    verdicts : dict
        A sentence per group.
    notes, warnings : list of str
        What was adjusted, and what a reader must know.
    """

    @classmethod
    def of(cls, result: StudyResult) -> Self:
        """Give computed tables their words, their plot and their exports."""
        return cls(**vars(result))

    @property
    def caution(self) -> str:
        """Why some days are not tested, if so."""
        return study_words.caution(self)

    @property
    def verdicts(self) -> dict[str, str]:
        """A sentence for each group, and for the difference between two."""
        return study_words.verdicts(self)

    def volume(self) -> Activity:
        """Measure and test the shares traded as a ratio to normal, by this study's groups and windows."""
        with default_errors():
            return Activity.of(measure_activity(self, VOLUME))

    def volatility(self) -> Activity:
        """Measure and test the size of the abnormal returns as a ratio to normal, whichever way they went."""
        with default_errors():
            return Activity.of(measure_activity(self, VOLATILITY))

    def sort(self, by: Any = (0, 1), groups: int | None = None) -> "EventStudy":
        """Group the events by their news, and test the drift of the top group against the bottom one.

        Parameters
        ----------
        by : str or (first, last)
            A column of numbers in the list, or the days of a CAR. Those days are then described and not tested.
        groups : int, optional
            The number of quantiles. By default there are good and bad news, by the sign.

        Returns
        -------
        EventStudy
        """
        with default_errors():
            study = EventStudy.of(sort_study(self, by, groups))
        for message in study.warnings:
            if message not in self.warnings:
                warnings.warn(message, SlcoreWarning, stacklevel=2)
        return study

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
        regression = Regression.of(regress_cars(car_sample(self, window), variables, cluster), self)
        for message in regression.warnings:
            warnings.warn(message, SlcoreWarning, stacklevel=2)
        return regression

    def long_horizon(self, window: Any = None, *, reference: str | None = None) -> LongHorizon:
        """Measure abnormal returns over months or years: in calendar time, bought and held, and against control firms.

        It takes the study's whole list, whatever its windows, and keeps the stocks that are delisted.

        Parameters
        ----------
        window : (first, last), optional
            The rows to hold each stock over, counted from day 0: up to five years. By default, the year after it.
        reference : {"stocks", "index"}, optional
            What buy and hold is against: all the stocks, or the study's market. By default the stocks, unless
            there is an index and hardly any other stock. Against an index it is not tested.

        Returns
        -------
        LongHorizon

        Warns
        -----
        SlcoreWarning
            If events are left out or have no control firm, or there are too few other stocks for a test.

        References
        ----------
        Lyon, Barber and Tsai (1999), Journal of Finance 54, 165-201.
        """
        with default_errors():
            horizon = LongHorizon.of(run_long_horizon(self, window, reference))
        for message in horizon.warnings:
            warnings.warn(message, SlcoreWarning, stacklevel=2)
        return horizon

    def robustness(self, models: Sequence[str] | None = None, *, factors: Any = None) -> Robustness:
        """Tabulate the CAAR and its lead test under several models, by this study's groups and windows.

        Parameters
        ----------
        models : list of str, optional
            Models as `event_study` names them. By default, those that need no factors and those that the factors allow.
        factors : pandas.DataFrame or files, optional
            As in `event_study`. By default, those that the study was given.

        Returns
        -------
        Robustness

        Warns
        -----
        SlcoreWarning
            If another model gives a warning that this study did not, such as that it leaves out other events.
        """
        with default_errors():
            robustness = Robustness.of(compare_models(self, models, factors))
        for message in robustness.warnings:
            warnings.warn(message, SlcoreWarning, stacklevel=2)
        return robustness

    def plot(self, cumulative: bool = True) -> go.Figure:
        """Draw the CAAR by day with its 95% band, or the AAR if not `cumulative`."""
        return study_charts.abnormal_returns(self, flag("cumulative", cumulative))

    def to_latex(self, path: str | os.PathLike[str] | None = None, *, document: bool = False) -> str:
        """Write the table of windows, which needs no LaTeX package. `document` makes it compile on its own."""
        return saved(latex.to_latex(window_table(self), flag("document", document), study_facts(self)), path)

    def to_xlsx(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        regression: Regression | None = None,
        robustness: Robustness | None = None,
        volume: Activity | None = None,
        volatility: Activity | None = None,
    ) -> bytes:
        """Write a workbook of the printed table, of every table with all its digits, and of their provenance.

        The results of `regress`, `robustness`, `volume` and `volatility` add their sheets.
        """
        _check_result("regression", regression, Regression, "regress('size')")
        _check_result("robustness", robustness, Robustness, "robustness()")
        tables = workbook_sheets(self, regression, robustness, _activities(volume, volatility))
        return saved(sheets.to_xlsx(tables, self.simulated), path)

    def to_pptx(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        regression: Regression | None = None,
        long_horizon: LongHorizon | None = None,
        robustness: Robustness | None = None,
        volume: Activity | None = None,
        volatility: Activity | None = None,
        title: str = "",
        template: Any = None,
    ) -> bytes:
        """Write a PowerPoint deck of the design, the CAAR and the windows, whose charts and tables can be edited.

        The results of `regress`, `long_horizon`, `robustness`, `volume` and `volatility` add their slides. `template`
        is a PowerPoint file whose layouts, fonts and colours the slides take.
        """
        _check_result("regression", regression, Regression, "regress('size')")
        _check_result("long_horizon", long_horizon, LongHorizon, "long_horizon((1, 250))")
        _check_result("robustness", robustness, Robustness, "robustness()")
        if path is not None:
            formats.keep_template(output_path("path", path), template)
        document = study_document(
            self, regression, long_horizon, robustness, _activities(volume, volatility), title=text("title", title)
        )
        return saved(formats.as_deck(document, template), path)

    def to_html(self) -> str:
        """Write the table of windows as HTML."""
        return html.journal_table(window_table(self))

    def _repr_html_(self) -> str:
        return notebook.study_summary(self)

    def __repr__(self) -> str:
        return "\n".join([*study_words.verdict_lines(self), "", window_table(self).text()])


def _activities(volume: Any, volatility: Any) -> list[Activity]:
    """Check the arguments `volume` and `volatility`, and list those that are given."""
    _check_result("volume", volume, Activity, "volume()")
    _check_result("volatility", volatility, Activity, "volatility()")
    return [each for each in (volume, volatility) if each is not None]


def _check_result(name: str, value: object, kind: type, call: str) -> None:
    """Refuse an argument that is neither None nor of the `kind` that this `call` of a study's method gives."""
    if value is not None and not isinstance(value, kind):
        raise SlcoreError(f"{name} must be a result of this study's {call.partition('(')[0]}, as in study.{call}.")
