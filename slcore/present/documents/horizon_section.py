"""A long-horizon study as a section of a document."""

from slcore.errors import SlcoreError
from slcore.event_studies.long_horizon.methods import CALENDAR_TIME
from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.event_studies.long_horizon.run import run_long_horizon
from slcore.event_studies.study_result import StudyResult
from slcore.present.documents.model import Block, Caution, Chart, Section, Sentence
from slcore.present.figures.horizon_chart import horizon_paths
from slcore.present.tables.horizon_tables import horizon_table
from slcore.present.words.horizon_words import HEADING, verdicts
from slcore.present.words.study_words import lead_group

_CHART_HEIGHT = 240


def horizon_section(horizon: HorizonResult, title: str, source: str) -> Section:
    """Give the lead group's verdict as the finding, then the others, the table and the chart.

    `title` is that of the study.
    """
    told = verdicts(horizon)
    lead = lead_group(horizon.table[horizon.table["method"] == CALENDAR_TIME])
    (first, finding), *others = ({lead: told[lead]} | told).items()
    figure = horizon_paths(horizon).update_layout(height=_CHART_HEIGHT)
    blocks: list[Block] = [
        *(Sentence(verdict, label=group) for group, verdict in others),
        horizon_table(horizon),
        Chart(figure, title, source, stamp_simulated=horizon.simulated),
    ]
    notes = [Caution(warning) for warning in horizon.warnings]
    return Section(HEADING, f"{first}: {finding}" if others else finding, blocks, notes)


def horizon_sections(study: StudyResult, window: str | None, title: str, source: str) -> list[Section]:
    """Run and present the horizon that the settings ask for, if any. One that cannot be run says why."""
    if not window:
        return []
    try:
        return [horizon_section(run_long_horizon(study, window), title, source)]
    except SlcoreError as error:
        return [Section(HEADING, blocks=[Caution(str(error))])]
