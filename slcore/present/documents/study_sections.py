"""An event study and its regression as sections of a document."""

import plotly.graph_objects as go

from slcore.event_studies.activity import ActivityResult
from slcore.event_studies.car_regression import RegressionResult
from slcore.event_studies.robustness import RobustnessResult
from slcore.event_studies.study_result import StudyResult
from slcore.phrases import first_sentence
from slcore.present.documents.model import Block, Caution, Chart, Section, Sentence
from slcore.present.figures import study_charts
from slcore.present.tables.journal import activity_table, regression_table, window_table
from slcore.present.tables.robustness_table import robustness_table
from slcore.present.words import activity_words, robustness_words, study_findings, study_words

REGRESSION_HEADING = "What explains the CARs?"
_CHART_HEIGHT = 240


def study_section(study: StudyResult, title: str, source: str) -> Section:
    """Give each group's verdict and the CAAR by day, and then the table of windows as a subsection."""
    verdicts = [Sentence(verdict, label=group) for group, verdict in study_words.lead_verdicts(study).items()]
    blocks: list[Block] = [*verdicts]
    blocks += map(Caution, study.warnings)
    blocks.append(caar_chart(study, title, source))
    table = window_table(study)
    notes = [" ".join(study.notes)] if study.notes else []
    windows = Section(table.title, blocks=[table], notes=notes, slide_title=study_findings.windows(study).rstrip("."))
    slide_title = f"{verdicts[0].label}: {first_sentence(verdicts[0].text)}".rstrip(".") if verdicts else ""
    return Section(title, blocks=blocks, subsections=[windows], slide_title=slide_title)


def regression_section(regression: RegressionResult, title: str, source: str) -> Section:
    """Give a regression's table, and the CAR against its first variable. `title` is that of the study."""
    figure = study_charts.car_against(regression, regression.variables[0])
    blocks: list[Block] = [
        *map(Caution, regression.warnings),
        regression_table(regression),
        _chart(figure, title, source, regression.sample.simulated),
    ]
    return Section(REGRESSION_HEADING, study_findings.regression(regression), blocks)


def activity_section(result: ActivityResult, title: str, source: str) -> Section:
    """Give abnormal volume or volatility by day and by window. `title` is that of the study."""
    blocks: list[Block] = [
        _chart(study_charts.activity(result), title, source, result.simulated),
        activity_table(result),
    ]
    return Section(f"Abnormal {result.measure}", activity_words.finding(result), blocks)


def robustness_section(robustness: RobustnessResult) -> Section:
    """Give the table of models, and say whether they agree."""
    blocks: list[Block] = [*map(Caution, robustness.warnings), robustness_table(robustness)]
    return Section(robustness_words.HEADING, robustness_words.finding(robustness), blocks)


def caar_chart(study: StudyResult, title: str, source: str) -> Chart:
    """Draw the CAAR by day with its band."""
    return _chart(study_charts.abnormal_returns(study), title, source, study.simulated)


def _chart(figure: go.Figure, title: str, source: str, simulated: bool) -> Chart:
    return Chart(figure.update_layout(height=_CHART_HEIGHT), title, source, stamp_simulated=simulated)
