"""What an event study found, as tables and sentences."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from slcore.event_studies.returns import MODELS, Design
from slcore.event_studies.spans import Span
from slcore.phrases import counted, p_text


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    design: Design
    market_name: str
    windows: pd.DataFrame
    window_tests: pd.DataFrame
    overall: pd.DataFrame
    tests: pd.DataFrame
    by_day: pd.DataFrame
    by_group: pd.DataFrame
    by_event: pd.DataFrame
    abnormal_returns: pd.DataFrame
    left_out: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    picked: Span | None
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
        market = f", with {self.market_name} as the market" if design.uses_market else ""
        fitted = Span(*map(int, design.fitted_days[[0, -1]])).words.replace("day", self.period)
        return f"{MODELS[design.model]}{market}, estimated on {fitted}."

    @property
    def caution(self) -> str:
        """Why some days are not tested, if so."""
        if self.picked is None:
            return ""
        days = self.picked.words.replace("day", self.period)
        rest = (
            "The other windows are tested." if not self.windows["picked"].all() else "No window here is free of them."
        )
        return f"These stocks were picked for how they moved on {days}, so those are described and not tested. {rest}"

    @property
    def verdicts(self) -> dict[str, str]:
        """A sentence for each group, and for the difference between two."""
        said = {row.group: self._verdict(row) for row in self.overall.itertuples()}
        if self.picked is not None:
            later = self.windows[(self.windows["first"] > self.picked.last) & ~self.windows["picked"]]
            for row in later.drop_duplicates("group").itertuples():
                said[row.group] += f" Then {self._verdict(row, counting=False)}"
        return said

    def _verdict(self, row: Any, counting: bool = True) -> str:
        days = Span(row.first, row.last).words.replace("day", self.period)
        noun = "stock" if self.by_event["day_0"].nunique() == 1 else "event"
        over = f"{'on' if row.first == row.last else 'over'} {days}"
        figure = f"{row.CAAR:+.2%}".replace("-", "−")
        if pd.isna(row.positive):
            said = f"a difference of {figure} {over}"
        else:
            said = f"{figure} abnormal return {over}" + (
                f", averaged over {counted(row.N, noun)}" * (counting and row.N > 1)
            )
        if row.picked:
            said += "."
        elif pd.isna(row.p_value):
            said += ": too few distinct events to test."
        else:
            said += f": {'' if row.p_value < 0.05 else 'not '}significant at 5% ({row.test}, p {p_text(row.p_value)})."
        if not row.suspect:
            return said
        doubt = ": real, or a possible data fault" if counting else ""
        return f"{said} Most of it comes from flagged moves ({row.suspect}){doubt}."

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
