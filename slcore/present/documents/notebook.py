"""What a notebook shows for each kind of result."""

from collections.abc import Iterable
from html import escape

import pandas as pd

from slcore.analysis.results import ShownResult
from slcore.event_studies.car_regression import RegressionResult
from slcore.event_studies.robustness import RobustnessResult
from slcore.event_studies.study_result import StudyResult
from slcore.monitoring.watch import Watch
from slcore.present.documents import html
from slcore.present.tables import listings
from slcore.present.tables.journal import regression_table, window_table
from slcore.present.tables.monitor_tables import items_table
from slcore.present.tables.robustness_table import robustness_table
from slcore.present.words import news, result_words, robustness_words, study_words


def result_summary(result: ShownResult) -> str:
    """Show a result's headline and its events."""
    title, lead = result_words.headline(result)
    notes = result_words.left_out_note(result), result_words.dating_note(result), result_words.significance_note(result)
    footnote = " ".join(filter(None, notes))
    if result_words.skewed_stocks(result):
        footnote += " max_skew=None keeps the skewed stocks."
    return html.summary(title, lead, listings.brief(result).drop(columns="strength"), footnote.strip())


def watch_summary(watch: Watch) -> str:
    """Show the monitor's headline and its alerts."""
    title, lead = news.headline(watch)
    rows = items_table(news.items(watch))
    return html.summary(title, " ".join([lead, *watch.cautions, *watch.notes]), rows, news.method(watch))


def diagnostics_summary(verdicts: pd.DataFrame) -> str:
    """Show a table with a row for each check of the detector's assumptions."""
    return html.summary("Diagnostics", "Do the detector's assumptions hold?", verdicts, "")


def study_summary(study: StudyResult) -> str:
    """Show an event study's verdicts and warnings, its table of windows and its notes."""
    lead = _paragraphs([*study_words.verdict_lines(study), *study.warnings])
    return f"<div>{lead}{html.journal_table(window_table(study))}<small>{_paragraphs(study.notes)}</small></div>"


def regression_summary(regression: RegressionResult) -> str:
    """Show a regression's warnings and its table."""
    return f"<div>{_paragraphs(regression.warnings)}{html.journal_table(regression_table(regression))}</div>"


def robustness_summary(robustness: RobustnessResult) -> str:
    """Show whether the models agree, their warnings and their table."""
    lead = _paragraphs([robustness_words.finding(robustness), *robustness.warnings])
    return f"<div>{lead}{html.journal_table(robustness_table(robustness))}</div>"


def _paragraphs(lines: Iterable[str]) -> str:
    return "".join(f"<p>{escape(line)}</p>" for line in lines)
