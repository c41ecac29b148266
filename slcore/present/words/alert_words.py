"""One alert in words."""

from slcore.monitoring.alerts import Alert
from slcore.monitoring.watch import Watch
from slcore.phrases import listed, some
from slcore.present.words import event_words
from slcore.present.words.names import MOST_LISTED, names_in
from slcore.present.words.sentences import move_sentence


def name(watch: Watch, alert: Alert) -> str:
    """Name an alert by its company, its industry or its leading tickers."""
    return event_words.name(alert.question, alert.event, names_in(watch.scan.panel))


def title(watch: Watch, alert: Alert) -> str:
    """Write an alert's heading: its date, its kind and its name."""
    return f"{alert.raised:%Y-%m-%d} {alert.kind.capitalize()}: {name(watch, alert)}"


def sentence(watch: Watch, alert: Alert) -> str:
    """Say what an alert's stocks did, and whether that continues an episode that was raised before."""
    told = _what_they_did(watch, alert)
    return f"{told} This continues the episode raised on {alert.continues:%Y-%m-%d}." if alert.continues else told


def _what_they_did(watch: Watch, alert: Alert) -> str:
    """Say what an alert's stocks did, and over how many days."""
    question = alert.question
    names = names_in(watch.scan.panel)
    if alert.event.stocks and alert.event.figures.is_move:
        against = question.against(alert.event.days[1])
        return move_sentence(alert.event, names, question.dates, against, watch.scan.spans)
    return event_words.sentence(question, alert.event, names)


def details(alert: Alert, briefly: bool = False) -> str:
    """Write the sentences that follow an alert's first: its peers, its days and its rarity.

    `briefly` leaves out the filing and the volume, which a move's own sentence has.
    """
    return event_words.details(alert.question, alert.event, briefly)


def stocks(alert: Alert) -> str:
    """List an alert's stocks, or return an empty string if its sentence already does."""
    return f"Stocks: {some(alert.stocks, 12)}." if len(alert.stocks) > MOST_LISTED else ""


def touch(alert: Alert) -> str:
    """Say how an alert bears on the watchlist, or return an empty string if there is none."""
    parts = [f"On your watchlist: {listed(list(alert.watched))}."] if alert.watched else []
    if alert.watched_peers:
        pairs = [f"{ticker} ({some(list(peers), 3)})" for ticker, peers in alert.watched_peers]
        peers_hit = {peer for _, peers in alert.watched_peers for peer in peers}
        parts.append(f"It hits {'close peers' if len(peers_hit) > 1 else 'a close peer'} of {listed(pairs)}.")
    return " ".join(parts)
