"""What an event study found."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from slcore.errors import SlcoreError
from slcore.event_studies.activity import TwoWay
from slcore.event_studies.design import MODELS, Design
from slcore.event_studies.inputs import StudyInputs
from slcore.event_studies.signed_rank import signed_rank_tests
from slcore.event_studies.sorting import Sorting
from slcore.event_studies.timing import Close
from slcore.event_studies.windows import EventWindow, chosen_windows, within


@dataclass(frozen=True, eq=False, repr=False)
class StudyResult:
    """The tables of an event study. The public `EventStudy` describes each of them. Returns are fractions."""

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
    inputs: StudyInputs | None = None  # None in a study that an earlier release pickled
    sorting: Sorting | None = None
    places: np.ndarray | None = None  # of the studied events in the list
    two_way: TwoWay | None = None

    @property
    def p_value(self) -> float:
        """The lead test of all the events over the whole window. NaN if that window is not tested."""
        p_values = self.tests["p_value"]
        return float(p_values.iloc[0] if self.by_event["CAR"].count() > 1 else p_values["Patell"])

    @property
    def method(self) -> str:
        """The model and its windows, in a sentence."""
        design = self.design
        market = f", with {self.market_name} as the market" if design.uses_market else ""
        days = EventWindow(*map(int, design.estimation_days[[0, -1]])).in_words(self.period)
        clean = ", less the days around the firm's other events" if design.clean_estimation else ""
        late = ""
        if "after_close" in self.by_event and self.by_event["after_close"].any():
            late = f" News at or after {self.close or 'the close'} counts from the next trading day."
        order = ""
        if sorting := self.sorting:
            order = f" The groups are sorted on {sorting.column or f'the CAR over {sorting.reaction}'}."
        return f"{MODELS[design.model]}{market}, estimated on {days}{clean}.{late}{order}"

    @property
    def signed_rank(self) -> pd.DataFrame:
        """Wilcoxon's signed-rank test of each group's CARs in each window."""
        return signed_rank_tests(self.windows, self.window_tests, self.by_event, self.picked_days)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table, by the name of its sheet in a workbook."""
        daily = self.by_event[["ticker", "day_0"]].join(self.abnormal_returns.add_prefix("AR "))
        return {
            "Windows": self.windows,
            "Tests": self.window_tests,
            "By day": self.by_group,
            "By event": self.by_event,
            "By event and day": daily,
            "Left out": self.left_out,
        }


@dataclass(frozen=True)
class CarSample:
    """What a regression draws on, with a row per event in both tables.

    `events` has `ticker`, `date`, `day_0`, `suspect`, the `CAR` over the `window` as a fraction, and `picked`,
    which is true if a detector picked the event on any of those days. `method` and `inputs` are the study's own.
    """

    events: pd.DataFrame
    variables: pd.DataFrame
    window: EventWindow
    method: str
    simulated: bool
    inputs: StudyInputs | None = None


def explanatory_variables(study: StudyResult) -> pd.DataFrame:
    """List what a regression may use, with a row per event: the list's columns, the group and the ticker."""
    own = study.by_event[["group", "ticker"]].astype("category")
    return study.variables.join(own.drop(columns=study.variables.columns, errors="ignore"))


def car_sample(study: StudyResult, window: Any = None) -> CarSample:
    """Sum each event's abnormal returns over a window, and set the variables that may explain them alongside.

    `window` is as the user gave it. By default it is (0, +1), or the days after those that picked the stocks.
    """
    design = study.design
    picked = study.picked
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
        CAR=study.abnormal_returns.loc[:, chosen.first : chosen.last].sum(axis=1, skipna=False), picked=False
    )
    if picked:
        events["picked"] = chosen.overlaps(study.picked_days["picked_first"], study.picked_days["picked_last"])
    return CarSample(events, explanatory_variables(study), chosen, study.method, study.simulated, study.inputs)


def inputs_of(study: StudyResult) -> StudyInputs:
    """Return what a study was run on, and refuse one that was pickled without that."""
    if study.inputs is None:
        raise SlcoreError("This study was pickled without its prices. Run event_study again, and ask its result.")
    return study.inputs
