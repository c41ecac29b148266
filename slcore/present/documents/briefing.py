"""The monitor's briefing: the alerts on a date axis, a close-up of each, and the last close."""

from slcore.monitoring.alerts import Alert
from slcore.monitoring.watch import Watch
from slcore.phrases import first_sentence
from slcore.present.documents.model import Block, Caution, Chart, Document, Provenance, Section, Sentence, Table
from slcore.present.figures import alert_charts
from slcore.present.words import alert_words, event_words

MOST_CLOSE_UPS = 30


def briefing(watch: Watch) -> Document:
    """Build the briefing, with the newest alert first."""
    provenance = _provenance(watch)
    title, lead = alert_words.headline(watch)
    alerts = alert_words.newest_first(watch)
    blocks: list[Block] = [Caution(text) for text in [*watch.cautions, *watch.scan.dataset.warnings]]
    if watch.watchlist:
        blocks.append(Sentence(f"Your stocks: {', '.join(watch.watchlist)}.", minor=True))
    blocks.append(Chart(alert_charts.timeline(watch), lead, _source(provenance), stamp_simulated=provenance.simulated))
    close_ups = [_alert_section(watch, alert, provenance) for alert in alerts[:MOST_CLOSE_UPS]]
    sections = [Section(title, lead, blocks, subsections=close_ups)]
    if earlier := alerts[MOST_CLOSE_UPS:]:
        sections.append(_earlier_alerts(watch, earlier))
    sections.append(_last_close(watch, provenance))
    return Document(title, sections, provenance)


def _provenance(watch: Watch) -> Provenance:
    dataset = watch.scan.dataset
    first = watch.days[0].date()
    return Provenance(
        source=dataset.caption,
        first=first,
        last=watch.days[-1].date(),
        simulated=dataset.simulated,
        fingerprint=dataset.fingerprint,
        settings={"since": str(first), "per_year": watch.scan.per_year, "watchlist": list(watch.watchlist)},
    )


def _source(provenance: Provenance) -> str:
    """Write the line under a chart that is shown alone."""
    return f"As of {provenance.last}. {first_sentence(provenance.source)} Drawn with slcore."


def _alert_section(watch: Watch, alert: Alert, provenance: Provenance) -> Section:
    """Tell one alert, with its close-up."""
    title = alert_words.title(watch, alert)
    sentence = alert_words.sentence(watch, alert)
    blocks: list[Block] = [Sentence(f"{alert_words.details(alert)} {alert_words.stocks(alert)}", minor=True)]
    if caution := event_words.caution(alert.event):
        blocks.append(Caution(caution))
    figure = alert_charts.figure(watch, alert, 240)
    blocks.append(Chart(figure, f"{title}. {sentence}", _source(provenance), stamp_simulated=provenance.simulated))
    return Section(title, f"{sentence} {alert_words.touch(alert)}".strip(), blocks)


def _earlier_alerts(watch: Watch, alerts: list[Alert]) -> Section:
    """List the alerts that get no close-up."""
    rows = alert_words.table(watch).iloc[[alert.number - 1 for alert in alerts]]
    return Section("Earlier alerts", blocks=[Table(rows[["raised", "kind", "summary", "rarity", "suspect"]])])


def _last_close(watch: Watch, provenance: Provenance) -> Section:
    """Tell how the market and the stocks moved on the last day, and end with the monitor's method."""
    subject = "Your stocks" if watch.watchlist else "The largest moves"
    made = f"Made on {provenance.made} with slcore {provenance.version}."
    return Section(
        f"{subject} at the last close",
        finding=alert_words.market_day(watch),
        blocks=[Table(alert_words.movers(watch))],
        notes=[f"{alert_words.method(watch)} {provenance.source} {made}"],
    )
