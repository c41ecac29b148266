"""The monitor's briefing: what matters at the last close, each piece of news with its picture, and the last moves."""

from slcore.monitoring.watch import Watch
from slcore.phrases import capitalised, first_sentence, percent
from slcore.present.documents.model import Block, Caution, Chart, Document, Provenance, Section, Sentence, Table
from slcore.present.figures import alert_charts, news_charts
from slcore.present.tables.monitor_tables import items_table, movers
from slcore.present.words import news
from slcore.present.words.news import Item

MOST_CLOSE_UPS = 30
_MOST_ON_A_SLIDE = 8


def briefing(watch: Watch) -> Document:
    """Build the briefing, with the newest day first, and within a day what matters most."""
    provenance = _provenance(watch)
    title, lead = news.headline(watch)
    items = news.items(watch)
    blocks: list[Block] = [
        Caution(text) for text in [*watch.cautions, *news.exclusions(watch), *watch.scan.panel.warnings]
    ]
    if watch.watchlist:
        blocks.append(Sentence(" ".join([f"Your stocks: {', '.join(watch.watchlist)}.", *watch.notes]), minor=True))
    blocks.append(Chart(alert_charts.timeline(watch), lead, news_charts.source(watch), None, provenance.simulated))
    close_ups = [_item_section(watch, item) for item in items[:MOST_CLOSE_UPS]]
    sections = [Section(title, lead, blocks, subsections=close_ups, slide_title=title)]
    tables = {"Earlier news": items[MOST_CLOSE_UPS:], "Alerts on other stocks": news.other_items(watch)}
    sections += [
        Section(heading, blocks=[Table(items_table(listed), slide_rows=range(_MOST_ON_A_SLIDE))])
        for heading, listed in tables.items()
        if listed
    ]
    sections.append(_last_close(watch, provenance))
    return Document(title, sections, provenance, cover=f"Market briefing for {watch.days[-1]:%Y-%m-%d}")


def _provenance(watch: Watch) -> Provenance:
    """Record what the briefing was made from."""
    panel = watch.scan.panel
    first = watch.days[0].date()
    return Provenance(
        source=first_sentence(panel.caption),  # the rest is on long histories
        first=first,
        last=watch.days[-1].date(),
        simulated=panel.simulated,
        fingerprint=panel.fingerprint,
        settings={
            "since": str(first),
            "per_year": watch.scan.per_year,
            "large_move": watch.large_move,
            "watchlist": list(watch.watchlist),
            "exclude": watch.scan.excluded,
        },
        in_brief={
            "Market": capitalised(watch.scan.market.name),
            "A stock's move is large at": percent(watch.large_move) if watch.watchlist else "",
            "Alerts of each kind": f"About {watch.scan.per_year:g} a year",
        },
    )


def _item_section(watch: Watch, item: Item) -> Section:
    """Tell one piece of news, with its picture."""
    title = f"{item.date:%Y-%m-%d} {item.title}"
    blocks: list[Block] = [Sentence(" ".join(item.details), minor=True)] if item.details else []
    blocks += [Sentence(link, minor=True) for link in item.links]
    if item.caution:
        blocks.append(Caution(item.caution))
    if (figure := news_charts.figure(watch, item, 240)) is not None:
        simulated = watch.scan.panel.simulated
        blocks.append(Chart(figure, f"{title}. {item.sentence}", news_charts.source(watch), None, simulated))
    slide_title = f"{item.date:%Y-%m-%d}: {first_sentence(item.sentence).rstrip('.')}"
    return Section(title, item.sentence, blocks, slide_title=slide_title)


def _last_close(watch: Watch, provenance: Provenance) -> Section:
    """Tell how the market and the stocks moved on the last day, and end with the monitor's method."""
    subject = "Your stocks" if watch.watchlist else "The largest moves"
    made = f"Made on {provenance.made} with slcore {provenance.version}."
    return Section(
        f"{subject} at the last close",
        finding=news.market_day(watch),
        blocks=[Table(movers(watch))],
        notes=[f"{news.method(watch)} {provenance.source} {made}"],
    )
