"""An event study as a document of its own."""

from collections.abc import Sequence
from dataclasses import replace

from slcore.event_studies.activity import ActivityResult
from slcore.event_studies.car_regression import RegressionResult
from slcore.event_studies.long_horizon.result import HorizonResult
from slcore.event_studies.robustness import RobustnessResult
from slcore.event_studies.study_result import StudyResult
from slcore.event_studies.windows import EventWindow
from slcore.phrases import counted, date_span, first_sentence
from slcore.present.documents.horizon_section import horizon_section
from slcore.present.documents.model import Block, Caution, Document, Facts, Provenance, Section, Sentence
from slcore.present.documents.study_provenance import provenance_facts, study_provenance
from slcore.present.documents.study_sections import activity_section, caar_chart, regression_section, robustness_section
from slcore.present.tables.journal import window_table
from slcore.present.words import study_findings, study_words


def study_document(
    study: StudyResult,
    regression: RegressionResult | None = None,
    long_horizon: HorizonResult | None = None,
    robustness: RobustnessResult | None = None,
    activities: Sequence[ActivityResult] = (),
    *,
    title: str = "",
    source: str = "",
    cautions: Sequence[str] = (),
) -> Document:
    """Build a study's document: its design, its CAAR, its windows, and each further result that is given.

    `source` says where the prices are from, and `cautions` stand on the first page with the study's own warnings.
    """
    if study.inputs is not None:
        source = source or study.inputs.panel.source.caption
    title = title or f"Event study: {study_findings.sample(study).removesuffix('.')}"
    provenance = study_provenance(study, regression, robustness, source)
    if long_horizon:
        options = {"horizon": str(long_horizon.window), "reference": long_horizon.reference}
        provenance = replace(provenance, settings={**provenance.settings, **options})
    days = study.by_event["day_0"]
    chart_source = " ".join(
        filter(None, [f"{date_span(days.min(), days.max())}.", source and first_sentence(source), "Drawn with slcore."])
    )
    sections = [_design(study, source, cautions), _caar(study, title, chart_source), _windows(study)]
    sections += [activity_section(each, title, chart_source) for each in activities]
    if regression:
        sections.append(regression_section(regression, title, chart_source))
    if long_horizon:
        sections.append(horizon_section(long_horizon, title, chart_source))
    if robustness:
        sections.append(robustness_section(robustness))
    sections.append(_how_to_repeat(provenance))
    return Document(title, sections, provenance)


def _design(study: StudyResult, source: str, cautions: Sequence[str]) -> Section:
    """Say what was studied and how."""
    design = study.design
    facts = {
        "Normal return": study.method,
        "Event window": EventWindow(-design.before, design.after).in_words(study.period),
    }
    sizes = study.by_event["group"].value_counts(sort=False)
    if len(sizes) > 1:
        facts["Groups"] = ", ".join(f"{group} ({size:,})" for group, size in sizes.items())
    if len(study.left_out):
        facts["Left out"] = counted(len(study.left_out), "event")
    if source:
        facts["Prices"] = first_sentence(source)
    warnings = map(Caution, dict.fromkeys([*cautions, *study.warnings]))
    blocks: list[Block] = [Facts(facts), *warnings]
    return Section("The design", study_findings.sample(study), blocks, study.notes, slide_title="The design")


def _caar(study: StudyResult, title: str, source: str) -> Section:
    """Draw the CAAR by day with its band. The lead group's verdict is the finding, and the others' follow."""
    (first_group, first_verdict), *others = study_words.lead_verdicts(study).items()
    blocks: list[Block] = [caar_chart(study, title, source)]
    blocks += [Sentence(verdict, label=group) for group, verdict in others]
    notes = [study_words.caution(study) or "Bands are 95%."]
    return Section("The cumulative abnormal return", f"{first_group}: {first_verdict}", blocks, notes)


def _windows(study: StudyResult) -> Section:
    """Give the table of windows, and say which of them are significant."""
    return Section("The windows", study_findings.windows(study), [window_table(study)])


def _how_to_repeat(provenance: Provenance) -> Section:
    """Record the version, the options and the fingerprints."""
    finding = f"Made on {provenance.made} with slcore {provenance.version}, under these options."
    return Section("To repeat this", finding, [Facts(provenance_facts(provenance))], appendix=True)
