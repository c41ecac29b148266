"""The tables of an event study: by window, by test and by day."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy

from slcore.event_studies.fitting import Abnormal
from slcore.event_studies.returns import Design
from slcore.event_studies.significance import ASSUMES, UNTESTED, Contrast, Sample, stars
from slcore.event_studies.spans import Span
from slcore.phrases import some

EVERY = "All events"
_COLUMNS = [
    *("group", "window", "first", "last", "N", "CAAR", "positive", "test", "statistic", "p_value", "stars"),
    *("BHAR", "BHAR_statistic", "BHAR_p", "picked", "suspect"),
]


class Summary:
    """`events` has a row for each of `abnormal`, and `flagged` marks its event days that may be faults.

    If the events were picked from these returns, `picked` is the days that usually did it, and the columns
    `picked_first` and `picked_last` are each event's own. Those days are described and never tested.
    """

    def __init__(
        self, abnormal: Abnormal, events: pd.DataFrame, flagged: np.ndarray, design: Design, picked: Span | None
    ) -> None:
        self.abnormal, self.events, self.flagged, self.design, self.picked = abnormal, events, flagged, design, picked
        self._samples: dict[bytes, Sample] = {}

    def members(self, group: str | None) -> np.ndarray:
        return np.ones(len(self.events), bool) if group is None else (self.events["group"] == group).to_numpy()

    def sample(self, members: np.ndarray) -> Sample:
        if (key := members.tobytes()) not in self._samples:
            self._samples[key] = Sample(self.abnormal.take(members))
        return self._samples[key]

    def _usable(self, group: str | None, span: Span) -> tuple[np.ndarray, bool]:
        """The events that count in this window, and whether it may be tested."""
        members = self.members(group)
        if self.picked is None:
            return members, True
        free = members & ~span.meets(self.events["picked_first"], self.events["picked_last"]).to_numpy()
        return (free, True) if free.any() and not span.meets(*self.picked) else (members, False)

    def windows(self, groups: Sequence[str | None], spans: list[Span]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A row per group and window, and a row for each test of those. The group None is all the events."""
        rows, tests = [], []
        for group, span in ((group, span) for group in groups for span in spans):
            (members, fair), days = self._usable(group, span), span.columns(self.design)
            sample, name = self.sample(members), EVERY if group is None else group
            found = sample.tests(days) if fair else dict.fromkeys(ASSUMES, UNTESTED)
            tests += [(name, str(span), test, *found[test], note) for test, note in ASSUMES.items()]
            car, (statistic, p) = sample.car(days), found[sample.lead]
            rows.append(
                [
                    *(name, str(span), *span, sample.size, car.mean(), (car > 0).mean()),
                    *(sample.lead if fair else "", statistic, p, stars(p), sample.bhar(days).mean()),
                    *(sample.bhar_test(days) if fair else UNTESTED),
                    *(not fair, self._suspect(members, days, car / len(car))),
                ]
            )
        names = ["group", "window", "test", "statistic", "p_value", "note"]
        return pd.DataFrame(rows, columns=_COLUMNS), pd.DataFrame(tests, columns=names)

    def difference(self, pair: Sequence[str], spans: list[Span]) -> pd.DataFrame:
        """Rows like those of `windows`, for one group less another."""
        (first, second), rows, contrasts = pair, [], {}
        for span in spans:
            (ours, fair), (theirs, also) = self._usable(first, span), self._usable(second, span)
            both, days, fair = ours | theirs, span.columns(self.design), fair and also
            if (key := both.tobytes()) not in contrasts:
                contrasts[key] = Contrast(self.abnormal.take(both), ours[both])
            one, other = contrasts[key].samples
            statistic, p = contrasts[key].test(days) if fair else UNTESTED
            weights = np.where(ours[both], 1 / one.size, -1 / other.size)
            parts = weights * self.abnormal.event[both, days].sum(axis=1)
            rows.append(
                [
                    *(f"{first} − {second}", str(span), *span, int(both.sum()), parts.sum(), np.nan),
                    *("Adjusted Welch t" if fair else "", statistic, p, stars(p)),
                    *(one.bhar(days).mean() - other.bhar(days).mean(), *UNTESTED),
                    *(not fair, self._suspect(both, days, parts)),
                ]
            )
        return pd.DataFrame(rows, columns=_COLUMNS)

    def _suspect(self, members: np.ndarray, days: slice, parts: np.ndarray) -> str:
        """The stocks with a flagged price on these days, if they carry more than half of the result."""
        odd = self.flagged[members, days].any(axis=1)
        if abs(parts[odd].sum()) <= abs(parts.sum()) / 2:
            return ""
        tickers = self.events["ticker"].to_numpy()[members][odd]
        return some(list(dict.fromkeys(tickers[np.argsort(-abs(parts[odd]))])), 3)

    def by_day(self, group: str | None) -> pd.DataFrame:
        sample, days = self.sample(self.members(group)), self.design.event_days
        abnormal = sample.abnormal

        def bands(sums: np.ndarray, leverage: np.ndarray, lengths: np.ndarray) -> Any:
            errors = abnormal.deviation[:, None] * np.sqrt(lengths + (leverage**2).sum(axis=1))
            return np.array([sample.band(*each) for each in zip(sums.T, errors.T, lengths, strict=True)])

        daily = bands(abnormal.event, abnormal.leverage, np.ones_like(days))
        running = bands(abnormal.event.cumsum(axis=1), abnormal.leverage.cumsum(axis=2), 1 + np.arange(len(days)))
        if self.picked is not None:
            own = self.events[self.members(group)]
            first, last = own["picked_first"].min(), own["picked_last"].max()
            daily[(days >= first) & (days <= last)], running[days >= first] = np.nan, np.nan
        mean = abnormal.event.mean(axis=0)
        table = {"N": sample.size, "AAR": mean, "AAR_band": daily, "CAAR": mean.cumsum(), "CAAR_band": running}
        return pd.DataFrame(table, pd.Index(days, name="day"))

    def by_event(self, spans: list[Span]) -> pd.DataFrame:
        """`CAR` and `BHAR` are over the whole event window."""
        sample, whole = self.sample(self.members(None)), slice(None)
        band = scipy.special.stdtrit(self.abnormal.freedom, 0.975) * self.abnormal.error(whole)
        figures = {
            "AR_day_0": self.abnormal.event[:, self.design.before],
            "CAR": sample.car(whole),
            "CAR_band": np.nan if self.picked else band,
            "BHAR": sample.bhar(whole),
            **{f"CAR {span}": sample.car(span.columns(self.design)) for span in spans},
            "estimation_rows": self.abnormal.length,
        }
        return self.events[["ticker", "date", "day_0", "group"]].assign(**figures)
