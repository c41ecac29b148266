"""The tables of an event study: by window, by test and by day."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy

from slcore.event_studies.design import Design
from slcore.event_studies.event_list import ALL_EVENTS
from slcore.event_studies.fitting import AbnormalReturns
from slcore.event_studies.significance import ASSUMPTIONS, UNTESTED, Contrast, Sample, stars
from slcore.event_studies.windows import EventWindow
from slcore.phrases import some

_COLUMNS = [
    *("group", "window", "first", "last", "N", "CAAR", "positive", "test", "statistic", "p_value", "stars"),
    *("BHAR", "BHAR_statistic", "BHAR_p", "picked", "suspect"),
]


class Summary:
    """Makes the tables. `events` has a row for each of `abnormal`, and `flagged` (events × days) marks likely faults.

    If the events were picked from these returns, `selection_window` has the days that picked the median event, and
    the columns `picked_first` and `picked_last` each event's own. Those days are described and never tested.
    """

    def __init__(
        self,
        abnormal: AbnormalReturns,
        events: pd.DataFrame,
        flagged: np.ndarray,
        design: Design,
        selection_window: EventWindow | None,
    ) -> None:
        self.abnormal, self.events, self.flagged, self.design = abnormal, events, flagged, design
        self.selection_window = selection_window
        self._samples: dict[bytes, Sample] = {}

    def members(self, group: str | None) -> np.ndarray:
        """A mask of the group's events. None is all of them."""
        return np.ones(len(self.events), bool) if group is None else (self.events["group"] == group).to_numpy()

    def sample(self, members: np.ndarray) -> Sample:
        """The events of the mask `members`, ready to be tested. Each mask's sample is made once."""
        if (key := members.tobytes()) not in self._samples:
            self._samples[key] = Sample(self.abnormal.take(members))
        return self._samples[key]

    def _events_in(self, group: str | None, window: EventWindow) -> tuple[np.ndarray, bool]:
        """The events that count in this window, and whether it may be tested."""
        members = self.members(group)
        if self.selection_window is None:
            return members, True
        free = members & ~window.overlaps(self.events["picked_first"], self.events["picked_last"]).to_numpy()
        return (free, True) if free.any() and not window.overlaps(*self.selection_window) else (members, False)

    def windows(self, groups: Sequence[str | None], windows: list[EventWindow]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A row per group and window, and a row for each test of those. The group None is all the events."""
        rows, tests = [], []
        for group, window in ((group, window) for group in groups for window in windows):
            (members, testable), days = self._events_in(group, window), window.columns(self.design)
            sample, name = self.sample(members), ALL_EVENTS if group is None else group
            found = sample.tests(days) if testable else dict.fromkeys(ASSUMPTIONS, UNTESTED)
            tests += [(name, str(window), test, *found[test], note) for test, note in ASSUMPTIONS.items()]
            car, (statistic, p) = sample.car(days), found[sample.lead]
            rows.append(
                [
                    *(name, str(window), *window, sample.size, car.mean(), (car > 0).mean()),
                    *(sample.lead if testable else "", statistic, p, stars(p), sample.bhar(days).mean()),
                    *(sample.bhar_test(days) if testable else UNTESTED),
                    *(not testable, self._suspect(members, days, car / len(car))),
                ]
            )
        names = ["group", "window", "test", "statistic", "p_value", "note"]
        return pd.DataFrame(rows, columns=_COLUMNS), pd.DataFrame(tests, columns=names)

    def difference(self, pair: Sequence[str], windows: list[EventWindow]) -> pd.DataFrame:
        """Rows like those of `windows`, for one group less another."""
        (first, second), rows, contrasts = pair, [], {}
        for window in windows:
            (in_first, testable), (in_second, other_testable) = (
                self._events_in(first, window),
                self._events_in(second, window),
            )
            both, days, testable = in_first | in_second, window.columns(self.design), testable and other_testable
            if (key := both.tobytes()) not in contrasts:
                contrasts[key] = Contrast(self.abnormal.take(both), in_first[both])
            one, other = contrasts[key].samples
            statistic, p = contrasts[key].test(days) if testable else UNTESTED
            weights = np.where(in_first[both], 1 / one.size, -1 / other.size)
            contributions = weights * self.abnormal.event[both, days].sum(axis=1)
            rows.append(
                [
                    *(f"{first} − {second}", str(window), *window, int(both.sum()), contributions.sum(), np.nan),
                    *("Adjusted Welch t" if testable else "", statistic, p, stars(p)),
                    *(one.bhar(days).mean() - other.bhar(days).mean(), *UNTESTED),
                    *(not testable, self._suspect(both, days, contributions)),
                ]
            )
        return pd.DataFrame(rows, columns=_COLUMNS)

    def _suspect(self, members: np.ndarray, days: slice, contributions: np.ndarray) -> str:
        """The stocks with a flagged price on these days, if they carry more than half of the result."""
        flagged = self.flagged[members, days].any(axis=1)
        if abs(contributions[flagged].sum()) <= abs(contributions.sum()) / 2:
            return ""
        tickers = self.events["ticker"].to_numpy()[members][flagged]
        return some(list(dict.fromkeys(tickers[np.argsort(-abs(contributions[flagged]))])), 3)

    def by_day(self, group: str | None) -> pd.DataFrame:
        """A group's mean abnormal return (AAR) and its running sum (CAAR) by day, with half-widths of 95% bands."""
        sample, days = self.sample(self.members(group)), self.design.event_days
        abnormal = sample.abnormal

        def bands(sums: np.ndarray, leverage: np.ndarray, lengths: np.ndarray) -> Any:
            errors = abnormal.resid_std[:, None] * np.sqrt(lengths + (leverage**2).sum(axis=1))
            return np.array([sample.band(*each) for each in zip(sums.T, errors.T, lengths, strict=True)])

        daily = bands(abnormal.event, abnormal.leverage, np.ones_like(days))
        running = bands(abnormal.event.cumsum(axis=1), abnormal.leverage.cumsum(axis=2), 1 + np.arange(len(days)))
        if self.selection_window is not None:
            own = self.events[self.members(group)]
            first, last = own["picked_first"].min(), own["picked_last"].max()
            daily[(days >= first) & (days <= last)], running[days >= first] = np.nan, np.nan
        mean = abnormal.event.mean(axis=0)
        table = {"N": sample.size, "AAR": mean, "AAR_band": daily, "CAAR": mean.cumsum(), "CAAR_band": running}
        return pd.DataFrame(table, pd.Index(days, name="day"))

    def by_event(self, windows: list[EventWindow]) -> pd.DataFrame:
        """A row per event, with its CAR in each of the `windows`. `CAR` and `BHAR` are over the whole event window."""
        sample, whole = self.sample(self.members(None)), slice(None)
        band = scipy.special.stdtrit(self.abnormal.df_resid, 0.975) * self.abnormal.car_std_error(whole)
        figures = {
            "AR_day_0": self.abnormal.event[:, self.design.before],
            "CAR": sample.car(whole),
            "CAR_band": np.nan if self.selection_window else band,
            "BHAR": sample.bhar(whole),
            **{f"CAR {window}": sample.car(window.columns(self.design)) for window in windows},
            "estimation_rows": self.abnormal.nobs,
        }
        return self.events[["ticker", "date", "day_0", "group"]].assign(**figures)
