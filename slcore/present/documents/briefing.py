"""The monitor's briefing as one HTML file, and a notebook's summary of it."""

from datetime import date

from slcore.monitoring.watch import Watch
from slcore.present.documents import html
from slcore.present.figures import alert_charts
from slcore.present.tables.columns import as_text
from slcore.present.words import alert_words, event_words
from slcore.version import __version__

MOST_CLOSE_UPS = 30


def briefing(watch: Watch) -> str:
    title, lead = alert_words.headline(watch)
    alerts, dataset = alert_words.newest_first(watch), watch.scan.dataset
    sections = [
        {
            "heading": alert_words.title(watch, alert),
            "sentence": f"{alert_words.sentence(watch, alert)} {alert_words.touch(alert)}",
            "details": f"{alert_words.details(alert)} {alert_words.stocks(alert)}",
            "caution": event_words.caution(alert.event),
            "chart": alert_charts.packed(watch, alert, 240),
        }
        for alert in alerts[:MOST_CLOSE_UPS]
    ]
    others = alert_words.table(watch).iloc[[alert.number - 1 for alert in alerts[MOST_CLOSE_UPS:]]]
    return html.page(
        "briefing.html",
        title=title + (" (simulated data)" if dataset.simulated else ""),
        lead=lead,
        cautions=[*watch.cautions, *dataset.warnings],
        chart=alert_charts.packed_timeline(watch),
        alerts=sections,
        others=as_text(others[["raised", "kind", "summary", "rarity", "suspect"]]),
        market_day=alert_words.market_day(watch),
        movers=as_text(alert_words.movers(watch)),
        watchlist=watch.watchlist,
        footnote=f"{alert_words.method(watch)} {dataset.caption} Made on {date.today()} with slcore {__version__}.",
    )


def summary(watch: Watch) -> str:
    title, lead = alert_words.headline(watch)
    rows = alert_words.table(watch)[["alert", "raised", "kind", "name", "summary", "rarity", "suspect"]]
    if watch.watchlist:
        rows = rows.assign(watchlist=[alert_words.touch(alert) for alert in watch.alerts])
    return html.summary(title, " ".join([lead, *watch.cautions]), rows, alert_words.method(watch))
