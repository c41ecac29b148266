"""The monitor's news as one message in plain text, to be read on a phone."""

import json
import textwrap
from typing import NamedTuple

from slcore.monitoring.delivery.selection import News
from slcore.monitoring.delivery.sending import Fits
from slcore.phrases import counted
from slcore.present.documents import monitor_text
from slcore.present.words import alert_words
from slcore.present.words.news import Item, headline, items, market_day, most_important

LONGEST_SUBJECT = 120
MOST_SENTENCES = 8
_WIDTH = 100
_SHORTEST = 20
_MORE = "There is more. Open the Monitor."


class Message(NamedTuple):
    """A subject of one line, and a body whose paragraphs are not wrapped."""

    subject: str
    body: str


def message(news: News, fits: Fits) -> Message:
    """Write the longest message that `fits`. Later items get only their titles, and those left out are counted."""
    told = _ordered(news)
    subject = _subject(news, told)
    paragraphs = [
        _dated(item, _briefly(item) if position < MOST_SENTENCES else item.title) for position, item in enumerate(told)
    ]
    # With little room, the warnings go before the first item does. The subject names the gravest of them.
    for closing in (_closing(news), ["There are warnings too."] if news.warnings else []):
        for shown in range(len(told), min(len(told), 1) - 1, -1):
            body = _joined([*paragraphs[:shown], *([_left_out(told[shown:])] if told[shown:] else []), *closing])
            if body and fits(subject, body):
                return Message(subject, body)
    return _cut(subject, _MORE, fits)


def _cut(subject: str, body: str, fits: Fits) -> Message:
    """Shorten the longer of a subject and a body, a word at a time, until they fit."""
    while not fits(subject, body) and len(subject + body) > _SHORTEST:
        if len(subject) > len(body):
            subject = textwrap.shorten(subject, len(subject) - 1, placeholder="...")
        else:
            body = textwrap.shorten(body, len(body) - 1, placeholder="...")
    return Message(subject, body)


def in_full(news: News) -> str:
    """Write the message for a terminal or a log, with every item and its details."""
    told = _ordered(news)
    paragraphs = [_dated(item, " ".join([item.sentence, *item.details, item.caution, *item.links])) for item in told]
    wrapper = textwrap.TextWrapper(_WIDTH, break_on_hyphens=False, break_long_words=False)
    wrapped = [wrapper.fill(_one_line(paragraph)) for paragraph in (*paragraphs, *_closing(news))]
    return "\n\n".join([_subject(news, told), *wrapped]) + "\n"


def as_json(news: News) -> str:
    """Write the monitor's JSON under the message's subject, as its own headline would count told news as none."""
    content = json.loads(monitor_text.as_json(news.watch, news.warnings))
    content["headline"] = _subject(news, _ordered(news))
    content["lead"] = market_day(news.watch)
    return json.dumps(content, indent=1) + "\n"


def summary(news: News) -> str:
    """Say in two lines what matters most, and what the market did."""
    return f"{_subject(news, _ordered(news))}\n{market_day(news.watch)}"


def failure_message(cause: str, fits: Fits) -> Message:
    """Say that a run came to nothing."""
    return _cut(
        "The monitor could not run", _joined([cause, "Until this is mended, no news does not mean calm."]), fits
    )


def _ordered(news: News) -> list[Item]:
    """List the items from the newest, but with the one that matters most in front."""
    told = items(news.watch)
    if not told:
        return []
    lead = most_important(told)
    return [lead, *(item for item in told if item is not lead)]


def _subject(news: News, told: list[Item]) -> str:
    """Name the first item, count the others, and add what is wrong with the run."""
    parts = []
    if told:
        title = textwrap.shorten(told[0].title, LONGEST_SUBJECT, placeholder="…")
        more = f", and {len(told) - 1:,} more" if len(told) > 1 else ""
        parts.append(f"{title} ({told[0].date:%Y-%m-%d}){more}")
    parts += news.troubles
    if not parts:
        parts.append("A warning from the monitor" if news.only_new else headline(news.watch)[0])
    return _one_line(". ".join(parts))


def _briefly(item: Item) -> str:
    """Write an item's sentence, how an alert bears on the watchlist, and any doubt about its prices."""
    touch = alert_words.touch(item.alert) if item.alert and not item.moves else ""
    return " ".join([item.sentence, touch, item.caution, *item.links[:1]])


def _dated(item: Item, text: str) -> str:
    """Put an item's date before `text`, unless that has it already."""
    day = f"{item.date:%Y-%m-%d}"
    return text if day in text else f"{day}: {text}"


def _left_out(rest: list[Item]) -> str:
    """Count the items that did not fit, and say how to see them."""
    first = min(item.date for item in rest)
    return f"And {counted(len(rest), 'more item')}. To see all, run the monitor without --new, from {first:%Y-%m-%d}."


def _closing(news: News) -> list[str]:
    """Write the market's move, the warnings, and which stock was taken for a name."""
    return [market_day(news.watch), *(f"Warning: {warning}" for warning in news.warnings), *news.watch.notes]


def _joined(paragraphs: list[str]) -> str:
    """Set paragraphs apart by empty lines."""
    return "\n\n".join(map(_one_line, paragraphs))


def _one_line(text: str) -> str:
    """Replace the line breaks and control characters that a name from a user's file may hold."""
    return " ".join("".join(character if character.isprintable() else " " for character in text).split())
