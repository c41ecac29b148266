"""An event study's tables as a journal prints them, ready for any format."""

import textwrap
from dataclasses import dataclass

import pandas as pd

from slcore.event_studies import car_regression
from slcore.event_studies.activity import ActivityResult
from slcore.event_studies.car_regression import RegressionResult
from slcore.event_studies.remarks import on_tests
from slcore.event_studies.significance import LEAD, stars
from slcore.event_studies.study_result import StudyResult
from slcore.event_studies.terms import INTERCEPT
from slcore.present.words import activity_words

_OTHERS = {"Adjusted Patell": "Adj. Patell", "Corrado rank": "Rank", "Generalised sign": "Sign"}
_LEAD_TEST_NOTES = {
    LEAD: "Adj. BMP, the lead test, allows for shared dates, repeated firms and higher variance at the event.",
    "Patell": "For one event, Patell's test stands in for adj. BMP.",
    "Adjusted Welch t": "For a difference, that column is Welch's t, adjusted alike.",
}
_STATISTICS = {
    "N": ("Events", 0),
    "tickers": ("Tickers", 0),
    "dates": ("Dates", 0),
    "r_squared": ("R²", 3),
    "adjusted_r_squared": ("Adjusted R²", 3),
}
_STARS = "*, ** and *** mark two-sided significance at 10%, 5% and 1%."
_BLANK = ("", "")
Cell = tuple[str, str]
"""Text, and the marks that are raised after it."""


@dataclass(frozen=True)
class JournalTable:
    """Rows of cells under a `header`, in `panels` by their titles. The first `unstarred` columns carry no stars."""

    title: str
    header: list[str]
    panels: dict[str, list[list[Cell]]]
    note: str
    unstarred: int = 4

    def frame(self) -> pd.DataFrame:
        """Return the cells as text, with the panel in a column if there are several."""
        rows = [[panel, *map("".join, row)] for panel, rows in self.panels.items() for row in rows]
        table = pd.DataFrame(rows, columns=["Group", *self.header])
        return table if any(self.panels) else table.drop(columns="Group")

    def text(self) -> str:
        """Write the table for a terminal. The marks hang to the right of the figures."""
        rows = [[(name, "") for name in self.header], *(row for rows in self.panels.values() for row in rows)]
        widths = [max(len(text) for text, _ in column) for column in zip(*rows, strict=True)]

        def line(row: list[Cell]) -> str:
            cells = (text.rjust(width) + marks.ljust(4) for (text, marks), width in zip(row, widths, strict=True))
            return "".join(cells).rstrip()

        body = [text for panel, own in self.panels.items() for text in (panel, *map(line, own)) if text]
        return "\n".join([self.title, line(rows[0]), *body, "", *textwrap.wrap(self.note, 100)])


def _title(words: str, simulated: bool) -> str:
    return f"{words} (simulated data)" if simulated else words


def _number(value: float, digits: int = 2) -> str:
    return "" if pd.isna(value) else f"{value:z.{digits}f}".replace("-", "−")


def window_table(study: StudyResult) -> JournalTable:
    """Lay out a study's windows, with a panel per group and a row per window."""
    windows = study.windows
    tests = {(row.group, row.window, row.test): (row.statistic, row.p_value) for row in study.window_tests.itertuples()}
    grouped = windows["group"].nunique() > 1 or study.picked is not None
    panels: dict[str, list[list[Cell]]] = {}
    for row in windows.itertuples():
        others = [tests.get((row.group, row.window, name), (float("nan"),) * 2) for name in _OTHERS]
        panels.setdefault(row.group if grouped else "", []).append(
            [
                (row.window, "a" if row.picked else ""),
                (f"{row.N:,}", ""),
                (_number(100 * row.CAAR), "†" if row.suspect else ""),
                (_number(100 * row.positive, 0), ""),
                *(
                    _BLANK if pd.isna(p) else (_number(statistic), stars(p))
                    for statistic, p in [(row.statistic, row.p_value), *others]
                ),
                (_number(100 * row.BHAR), stars(row.BHAR_p)),
            ]
        )
    return JournalTable(
        _title("Abnormal returns by window", study.simulated),
        ["Window", "N", "CAAR (%)", "Positive (%)", "Adj. BMP", *_OTHERS.values(), "BHAR (%)"],
        panels,
        _window_note(study),
    )


def _window_note(study: StudyResult) -> str:
    """Write the note under the table of windows, which explains only the tests and marks that the table has."""
    windows = study.windows
    lead_tests = set(windows["test"])
    note = [study.method, "CAAR and BHAR are the mean cumulative and buy-and-hold abnormal returns."]
    note += [sentence for test, sentence in _LEAD_TEST_NOTES.items() if test in lead_tests]
    note.append("Rank is Corrado's test, Sign the generalised sign test, and BHAR has a skewness-adjusted t.")
    note.append(_STARS)
    note += on_tests(windows, study.window_tests[study.window_tests["test"].isin(_OTHERS)])
    if "incomplete" in study.by_event:
        note.append("Each window has the events with a return on all its days.")
    if windows["picked"].any():
        picked = "sorted on" if study.sorting else "picked for"
        note.append(f"(a) The stocks were {picked} how they moved in this window, so it is described and not tested.")
    if study.picked is not None and not study.sorting and (windows.groupby("group")["N"].nunique() > 1).any():
        note.append("The other windows omit events whose own picked days reach into them.")
    if suspects := sorted(set(windows["suspect"]) - {""}, key=len):
        note.append(f"† Most of this comes from flagged moves ({suspects[-1]}): real, or a possible data fault.")
    return " ".join(note)


def activity_table(result: ActivityResult) -> JournalTable:
    """Lay out abnormal volume or volatility, with a panel per group and a row per window."""
    panels: dict[str, list[list[Cell]]] = {}
    for row in result.table.itertuples():
        panels.setdefault(row.group if result.table["group"].nunique() > 1 else "", []).append(
            [
                (row.window, ""),
                (f"{row.N:,}", ""),
                (_number(row.ratio), ""),
                (_number(row.statistic), stars(row.p_value)),
            ]
        )
    note = " ".join([activity_words.METHODS[result.measure], activity_words.TEST, _STARS, *result.notes])
    title = _title(f"Abnormal {result.measure} by window", result.simulated)
    return JournalTable(title, ["Window", "N", "Times normal", "t"], panels, note, unstarred=3)


def regression_table(regression: RegressionResult) -> JournalTable:
    """Lay out the specifications side by side: each coefficient in percent, with its t statistic below."""
    estimates = car_regression.estimates(regression)
    fits = [fit.set_index("term") for _, fit in estimates.groupby("specification")]
    rows: list[list[Cell]] = []
    for term in sorted(estimates["term"].unique(), key=lambda term: term == INTERCEPT):
        found = [fit.loc[term] if term in fit.index else None for fit in fits]
        rows.append([(term, ""), *(_BLANK if own is None else _coefficient(own) for own in found)])
        rows.append(
            [_BLANK, *(_BLANK if own is None or pd.isna(own.t) else (f"({_number(own.t)})", "") for own in found)]
        )
    for column, (label, digits) in _STATISTICS.items():
        if column in estimates:
            values = (fit[column].iloc[0] for fit in fits)
            rows.append([(label, ""), *((_number(value, digits) if digits else f"{value:,}", "") for value in values)])
    return JournalTable(
        _title(f"Regression of the CAR over {regression.sample.window}, in percent", regression.sample.simulated),
        ["Variable", *(f"({number})" for number in range(1, len(fits) + 1))],
        {"": rows},
        f"{regression.method} In brackets are t statistics. {_STARS}",
        unstarred=1,
    )


def _coefficient(term: pd.Series) -> Cell:
    """Write a coefficient with three decimals, or three significant digits where its units make it tiny."""
    percent = 100 * term["coefficient"]
    text = _number(percent, 3) if max(abs(percent), 100 * term["std_error"]) >= 0.01 else f"{percent:.2e}"
    return text.replace("-", "−"), stars(term["p_value"])
