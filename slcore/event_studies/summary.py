"""The tables of an event study: by window, by test and by day."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import scipy

from slcore.event_studies.design import Design
from slcore.event_studies.event_list import ALL_EVENTS
from slcore.event_studies.fitting import AbnormalReturns
from slcore.event_studies.significance import (
    ASSUMPTIONS,
    MAX_BHAR_ROWS,
    NO_P_VALUE,
    UNTESTED,
    Contrast,
    Sample,
    is_too_long,
    stars,
)
from slcore.event_studies.windows import EventWindow
from slcore.phrases import some

_COLUMNS = [
    *("group", "window", "first", "last", "N", "CAAR", "positive", "test", "statistic", "p_value", "stars"),
    *("BHAR", "BHAR_statistic", "BHAR_p", "picked", "suspect"),
]


def _empty_row(group: str, window: EventWindow, testable: bool) -> list[Any]:
    """Make the row of the table of windows for a window that no event has in full."""
    row = {"group": group, "window": str(window), **window._asdict(), "N": 0, "picked": not testable}
    row |= dict.fromkeys(["test", "stars", "suspect"], "")
    return [row.get(column, np.nan) for column in _COLUMNS]


class Summary:
    """Makes the tables. `events` has a row for each of `abnormal`, and `flagged` (events × days) marks likely faults.

    Each window has its own sample: the events with a return on all its days. `period` is the word for one row, and
    `drift` is as in `Sample`.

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
        period: str = "day",
        drift: float = 0.0,
    ) -> None:
        self.abnormal, self.events, self.flagged, self.design = abnormal, events, flagged, design
        self.selection_window = selection_window
        self.period = period
        self.drift = drift
        self._everyone = Sample(abnormal, drift)
        self._latest = (self.members(None), self._everyone)

    def members(self, group: str | None) -> np.ndarray:
        """A mask of the group's events. None is all of them."""
        return np.ones(len(self.events), bool) if group is None else (self.events["group"] == group).to_numpy()

    def sample(self, members: np.ndarray) -> Sample:
        """Make the events of the mask `members` ready to be tested. Only the latest copy is kept, as they are large."""
        if members.all():
            return self._everyone
        if not np.array_equal(members, self._latest[0]):
            self._latest = (members, Sample(self.abnormal.take(members), self.drift))
        return self._latest[1]

    def _events_in(self, group: str | None, window: EventWindow) -> tuple[np.ndarray, bool]:
        """The events that count in this window, and whether it may be tested."""
        members = self.members(group) & ~np.isnan(self.abnormal.event[:, window.columns(self.design)]).any(axis=1)
        if self.selection_window is None:
            return members, True
        free = members & ~window.overlaps(self.events["picked_first"], self.events["picked_last"]).to_numpy()
        if window.overlaps(*self.selection_window) or (members.any() and not free.any()):
            return members, False
        return free, True

    def windows(self, groups: Sequence[str | None], windows: list[EventWindow]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A row per group and window, and a row for each test of those. The group None is all the events."""
        rows, tests = [], []
        for group, window in ((group, window) for group in groups for window in windows):
            (members, testable), days = self._events_in(group, window), window.columns(self.design)
            name = ALL_EVENTS if group is None else group
            too_long = is_too_long(self.design.model, days.stop - days.start, self.period, members.sum())
            tested = testable and members.any() and not too_long
            found = self.sample(members).tests(days) if tested else dict.fromkeys(ASSUMPTIONS, UNTESTED)
            unmet = self.sample(members).unmet_assumptions(days) if tested else {}
            notes = ASSUMPTIONS | {test: f"{NO_P_VALUE}{reason}" for test, reason in unmet.items()}
            tests += [(name, str(window), test, *found[test], note) for test, note in notes.items()]
            if not members.any():
                rows.append(_empty_row(name, window, testable))
                continue
            sample = self.sample(members)
            car, (statistic, p) = sample.car(days), found[sample.lead]
            short = days.stop - days.start <= MAX_BHAR_ROWS[self.period]
            rows.append(
                [
                    *(name, str(window), *window, sample.size, car.mean(), (car > 0).mean()),
                    *(sample.lead if tested else "", statistic, p, stars(p), sample.bhar(days).mean()),
                    *(sample.bhar_test(days) if tested and short else UNTESTED),
                    *(not testable, self._suspect(members, days, car / len(car))),
                ]
            )
        names = ["group", "window", "test", "statistic", "p_value", "note"]
        return pd.DataFrame(rows, columns=_COLUMNS), pd.DataFrame(tests, columns=names)

    def difference(self, pair: Sequence[str], windows: list[EventWindow]) -> pd.DataFrame:
        """Rows like those of `windows`, for one group less another."""
        first, second = pair
        rows = []
        contrasts: dict[bytes, Contrast] = {}
        for window in windows:
            (in_first, testable), (in_second, other_testable) = (
                self._events_in(first, window),
                self._events_in(second, window),
            )
            both, days, testable = in_first | in_second, window.columns(self.design), testable and other_testable
            if not (in_first.any() and in_second.any()):
                rows.append(_empty_row(f"{first} − {second}", window, testable))
                continue
            if (key := both.tobytes()) not in contrasts:
                contrasts = {key: Contrast(self.abnormal.take(both), in_first[both])}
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
        """A group's mean abnormal return (AAR) and mean CAR (CAAR) by day, with half-widths of 95% bands.

        `N` events have a return on the day. The CAAR is over those that have every return up to it, and where that
        is ever fewer, `CAAR_N` counts them.
        """
        sample, days = self.sample(self.members(group)), self.design.event_days
        abnormal = sample.abnormal

        def bands(sums: np.ndarray, leverage: np.ndarray, lengths: np.ndarray) -> Any:
            errors = abnormal.resid_std[:, None] * np.sqrt(lengths + (leverage**2).sum(axis=1))
            return np.array([sample.band(*each) for each in zip(sums.T, errors.T, lengths, strict=True)])

        daily = bands(abnormal.event, abnormal.leverage, np.ones_like(days))
        cars = abnormal.event.cumsum(axis=1)
        running = bands(cars, abnormal.leverage.cumsum(axis=2), 1 + np.arange(len(days)))
        if self.selection_window is not None:
            own = self.events[self.members(group)]
            first, last = own["picked_first"].min(), own["picked_last"].max()
            daily[(days >= first) & (days <= last)], running[days >= first] = np.nan, np.nan
        index = pd.Index(days, name="day")
        by_day = pd.DataFrame(abnormal.event, columns=index)
        to_day = pd.DataFrame(cars, columns=index)
        table = {
            "N": by_day.count(),
            "AAR": by_day.mean(),
            "AAR_band": daily,
            "CAAR": to_day.mean(),
            "CAAR_band": running,
        }
        if self._resumes:
            table["CAAR_N"] = to_day.count()
        return pd.DataFrame(table, index)

    @cached_property
    def _resumes(self) -> bool:
        """Whether any event has a return after a day on which it had none."""
        missing = np.isnan(self.abnormal.event)
        return bool((missing[:, :-1] & ~missing[:, 1:]).any())

    def by_event(self, windows: list[EventWindow]) -> pd.DataFrame:
        """A row per event, with its CAR in each of the `windows`. `CAR` and `BHAR` are over the whole event window."""
        sample, whole = self.sample(self.members(None)), slice(None)
        band = scipy.special.stdtrit(self.abnormal.df_resid, 0.975) * self.abnormal.car_std_error(whole)
        figures = {
            "AR_day_0": self.abnormal.event[:, self.design.before],
            "CAR": sample.car(whole),
            "CAR_band": np.nan if self.selection_window else np.where(np.isnan(sample.car(whole)), np.nan, band),
            "BHAR": sample.bhar(whole),
            **{f"CAR {window}": sample.car(window.columns(self.design)) for window in windows},
            "estimation_rows": self.abnormal.nobs,
        }
        return self.events[["ticker", "date", "day_0", "group"]].assign(**figures)
