"""The report of a result: a page that stands alone, then each event, then an appendix."""

import json
from dataclasses import replace

from slcore.analysis import selection, tables
from slcore.analysis.results import ShownResult
from slcore.analysis.study import Supplied
from slcore.analysis.study_choice import StudyChoice
from slcore.detection.methods import METHODS
from slcore.phrases import some
from slcore.present import checks, zoom
from slcore.present.documents import study_report
from slcore.present.documents.model import (
    Block,
    Caution,
    Chart,
    Document,
    Facts,
    Provenance,
    Section,
    Sentence,
    SettingsFile,
    Table,
)
from slcore.present.figures import close_up, marks, overview
from slcore.present.tables import listings
from slcore.present.words import event_words, result_words
from slcore.questions.events import Event
from slcore.settings import Settings
from slcore.settings.files import dumps

MOST_EVENTS = 12
MOST_STOCKS = 6


def report(
    result: ShownResult, settings: Settings, supplied: Supplied | None = None, for_slides: bool = False
) -> Document:
    """Build the report, with the `settings` that repeat it. `supplied` holds the files of the user's own study.

    Slides leave out most of the appendix, so `for_slides` saves the time that its studies and diagnostics take.
    """
    events = featured(result)
    if result.asked.alpha is None:  # pin the threshold, so that a repeat does not depend on how it was picked
        settings = replace(settings, threshold=result.asked.at(c=result.threshold))
    if not {event.number for event in events} <= {event.number for event in zoom.events(result)}:
        result = zoom.unzoomed(result)  # or the chart would lack an event that the user chose
    settings_file = SettingsFile(dumps(settings))
    provenance = _provenance(result, settings_file)

    headline = zoom.headline(result)
    if len(events) < len(zoom.events(result)):
        headline = f"{len(events)} of {headline}"
    sections = [_first_page(result, events, headline)]
    if events:
        sections.append(Section("The events", subsections=[_event_section(result, event) for event in events]))
    appendix = [
        Section("Appendix", notes=[*result.repairs, *result.notes]),
        _change_points(result),
        *study_report.report_sections(
            StudyChoice.of(result, settings.study), [] if for_slides else events, supplied or Supplied()
        ),
    ]
    if "regimes" in result.question.tables:
        appendix.append(Section("Regimes", blocks=[Table(tables.regimes(result))]))
    if "diagnostics" in result.question.tables and not for_slides:
        appendix.append(Section("Diagnostics", subsections=[_check_section(result, name) for name in checks.NAMES]))
    appendix.append(_how_to_repeat(result, provenance, settings_file))
    sections += [replace(section, appendix=True) for section in appendix]

    if result.view.title:
        return Document(result.view.title, sections, provenance, subject=f"{result.question.title} {headline}.")
    return Document(headline, sections, provenance, subject=result.question.title, cover=result.question.title)


def featured(result: ShownResult) -> list[Event]:
    """Pick the events that the user chose; or else, of those on show, the strongest and any labelled or selected."""
    chosen = [selection.named(result, key) for key in result.view.report_events]
    if not any(chosen):
        selected = selection.selected(result)
        shown = sorted(zoom.events(result), key=lambda event: event.rank)
        singled_out = [event for event in shown if event is selected or selection.label(result, event)]
        chosen = [*singled_out, *shown[:MOST_EVENTS]]
    numbers = {event.number for event in chosen if event}
    return [event for event in result.events if event.number in numbers]


def _provenance(result: ShownResult, settings_file: SettingsFile) -> Provenance:
    settings = json.loads(settings_file.text)
    provenance = Provenance(
        source=result.panel.caption,
        first=result.question.dates[0].date(),
        last=result.question.dates[-1].date(),
        simulated=result.panel.simulated,
        fingerprint=result.panel.fingerprint,
        settings=settings,
    )
    facts = _facts(result, provenance).by_name
    in_brief = {"Question": result.question.title, "Analysed": facts["Analysed"], "Threshold": facts["Threshold"]}
    return replace(provenance, in_brief=in_brief | {"Excluded": some(list(result.fit.settings.exclude))})


def _first_page(result: ShownResult, events: list[Event], headline: str) -> Section:
    """Show the `events` over the prices and in a table, with all that a reader of this page alone must know."""
    blocks: list[Block] = []
    working_notes = [result_words.dating_note(result)]
    if lost := selection.undetected_note(result, dict.fromkeys([result.view.event, *result.view.report_events])):
        blocks.append(Caution(lost))
    if set_aside := selection.labels_note(result):
        working_notes.append(set_aside)
    if zoom_note := zoom.zoom_note(result):
        blocks.append(Sentence(f"{zoom_note} The appendix covers all of it.", minor=True))
    if left_out_note := result_words.left_out_note(result):
        working_notes.append(f"{left_out_note} The appendix names them.")
    chart = Chart(
        overview.background(result, brief=True),
        title=result.view.title or f"{result.question.title} {headline}",
        source=zoom.source(result),
        marks=marks.of(result.with_view(event=None), events),
    )
    blocks.append(chart)
    finding = ""
    if events:
        blocks.append(_event_table(result, events))
    else:
        finding = "No event falls on these dates." if result.events else result_words.headline(result)[1]
    footnote = [
        *working_notes,
        "The appendix lists the other events too." if len(events) < len(result.events) else "",
        result.question.quantity.note,
        result_words.significance_note(result),
        result.panel.caption,
        "This is not investment advice.",
    ]
    notes: list[str | Caution] = [" ".join(filter(None, footnote)), *map(Caution, result.panel.warnings)]
    return Section(
        headline, finding, blocks, notes, stands_alone=True, slide_title=f"{result.question.title} {headline}"
    )


def _event_table(result: ShownResult, events: list[Event]) -> Table:
    """List the `events`, with a column of names only if the user labelled any."""
    rows = listings.brief(result).iloc[[event.number - 1 for event in events]].drop(columns=["stocks", "strength"])
    has_labels = any(selection.label(result, event) for event in events)
    strongest = min(events, key=lambda event: event.rank)
    slide_title = f"The strongest of these events, {strongest.when}: {result_words.sentence(result, strongest)}"
    return Table(rows if has_labels else rows.drop(columns="name"), slide_title=slide_title.removesuffix("."))


def _event_section(result: ShownResult, event: Event) -> Section:
    """Tell one event, with its close-up and its leading stocks."""
    title = result_words.title(result, event)
    sentence = result_words.sentence(result, event)
    details = f"{result_words.details(result, event)} {result_words.context(result, event)}"
    blocks: list[Block] = [Sentence(details, minor=True)]
    if caution := event_words.caution(event):
        blocks.append(Caution(caution))
    chart = Chart(
        close_up.figure(result, event, 222),
        title=f"{title}: {sentence}",
        source=result_words.source(result, event),
        stamp_simulated=result.panel.simulated,
    )
    blocks.append(chart)
    stocks = listings.stocks(result, event).drop(columns="direction")
    stocks = stocks[stocks["ticker"].isin([ticker for side in event.told_sides for ticker in side.tickers])]
    if len(stocks):
        blocks.append(Table(stocks.head(MOST_STOCKS), listings.formats(result)))
    notes = [f"The table has the first {MOST_STOCKS} of {len(stocks):,} stocks."] if len(stocks) > MOST_STOCKS else []
    subject = event.when if result_words.name(result, event) in sentence else title
    slide_title = selection.label(result, event) or f"{subject}: {sentence.removesuffix('.')}"
    closest = []
    if (figure := close_up.neighbours(result, event)) is not None:
        heading = f"Who was close to {some(event.stocks, 3)}, before and after {event.when}"
        closest.append(Section(heading, blocks=[replace(chart, figure=figure, title=heading)]))
    return Section(f"{event.number}. {title}", sentence, blocks, notes, closest, slide_title=slide_title)


def _change_points(result: ShownResult) -> Section:
    if not result.days:
        return Section("Change-points", finding="None at this threshold.")
    rows = listings.change_points(result, date_ranges=False).drop(columns=["nearby", "breadth"])
    return Section("Change-points", blocks=[Table(rows)])


def _check_section(result: ShownResult, name: str) -> Section:
    """Give the verdict of one check of the detector's assumptions, and its chart if it could be run."""
    check = checks.named(result.fit.diagnostics, name)
    if not len(check.table):
        return Section(check.title, check.verdict)
    figure = check.plot().update_layout(height=230)
    chart = Chart(figure, check.title, result_words.source(result), stamp_simulated=result.panel.simulated)
    return Section(check.title, check.verdict, [chart])


def _how_to_repeat(result: ShownResult, provenance: Provenance, settings_file: SettingsFile) -> Section:
    """Record the prices, the settings and the stocks that gave the result."""
    blocks: list[Block] = [
        _facts(result, provenance),
        *(Sentence(note, minor=True) for note in result.panel.notes),
        settings_file,
        Sentence(", ".join(result.tickers), label="Analysed", minor=True),
    ]
    if result.left_out:
        reasons = ", ".join(f"{ticker} ({reason})" for ticker, reason in result.left_out.items())
        blocks.append(Sentence(reasons, label="Left out", minor=True))
    return Section("To repeat this", blocks=blocks)


def _facts(result: ShownResult, provenance: Provenance) -> Facts:
    panel = result.panel
    question = result.question
    analysed = f"{len(question.tickers)} series, {provenance.first} to {provenance.last}"
    if question.prepared.listed.nunique() > 1:
        analysed += ", each while it was listed"
    facts = {
        "Data": f"{panel.name}: {panel.prices.shape[1]} series, {len(panel.prices)} dates",
        "Fingerprint of the prices": provenance.fingerprint,
        "Analysed": analysed,
        "Recipe": result.recipe,
        "Threshold": f"c = {result.threshold:g}" if result.asked.alpha is None else f"alpha = {result.asked.alpha:g}",
    }
    if "method" in question.options:
        facts["Method"] = METHODS[result.fit.settings.method].label
    if "order" in question.options:
        model = question.noise_model
        facts["Noise"] = f"φ = {', '.join(f'{phi:.4f}' for phi in model.noise.phi)}; variance {model.variance:.5g}"
    facts["Made"] = f"{provenance.made} with slcore {provenance.version}"
    return Facts(facts)
