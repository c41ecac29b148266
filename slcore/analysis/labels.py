"""Which event each of the user's labels belongs to.

A label's key is a question, an event's key and that event's leading stocks, as in "beta:2023-03-09~KEY,USB". One with
no stocks titles whichever event is there, and one with no question either does so under any question.
"""

from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import quote, unquote

from slcore.questions.events import MARKET_WIDE, Event
from slcore.questions.question import Question

_LEADERS = 5


class _Key(NamedTuple):
    recipe: str
    event: str
    stocks: set[str]


def _parsed(key: str) -> _Key:
    head, _, stocks = key.partition("~")
    recipe, _, event = head.rpartition(":")
    return _Key(recipe, event, set(map(unquote, filter(None, stocks.split(",")))))


def key_for(recipe: str, event: Event) -> str:
    """Make the key for a new label of an event. That of the whole market belongs to no stocks."""
    leaders = [] if event.breadth == MARKET_WIDE else event.stocks[:_LEADERS]
    return f"{recipe}:{event.key}" + "~" * bool(leaders) + ",".join(quote(ticker, safe="") for ticker in leaders)


def _event_meant(key: _Key, question: Question, events: Sequence[Event]) -> Event | None:
    """Find a label's event: one on or near its date that has half or more of its stocks, if it has any."""
    if not key.stocks:
        event = question.event_meant(events, key.event)
        return event if event and (key.recipe or question.is_named(event, key.event)) else None
    sharing = [event for event in events if 2 * len(key.stocks.intersection(event.stocks)) >= len(key.stocks)]
    on_the_day = (event for event in sharing if not event.days_from(key.event))
    return question.event_meant(sharing, key.event) or next(on_the_day, None)


def label_keys(keys: Sequence[str], recipe: str, question: Question, events: Sequence[Event]) -> dict[str, str]:
    """Map the key of each labelled event to the key of its label.

    A label of this question follows its event when another threshold moves it by some days. Where several labels mean
    one event, a label of this question beats a day's, and then the one nearest to the event's own date wins.
    """
    claims = []
    for text, key in zip(keys, map(_parsed, keys), strict=True):
        if key.recipe in (recipe, "") and (event := _event_meant(key, question, events)):
            precedence = bool(key.recipe), key.event == event.key, -event.days_from(key.event)
            claims.append((precedence, event.key, text))
    return {event_key: text for _, event_key, text in sorted(claims)}


def adopted_keys(keys: Sequence[str], recipe: str, question: Question, events: Sequence[Event]) -> dict[str, str]:
    """Map the key of each label that titles one of these events, and lacks its question or stocks, to one with them."""
    by_key = {event.key: event for event in events}
    adopted = {}
    for event_key, text in label_keys(keys, recipe, question, events).items():
        if not (key := _parsed(text)).stocks:
            adopted[text] = key_for(recipe, by_key[event_key]).replace(event_key, key.event, 1)
    return {old: new for old, new in adopted.items() if new != old and new not in keys}


def displaced(keys: Sequence[str], recipe: str, question: Question, events: Sequence[Event]) -> list[str]:
    """List the keys of the labels whose date now has an event of other stocks."""
    own = [(text, key) for text, key in zip(keys, map(_parsed, keys), strict=True) if key.recipe == recipe]
    lost = [(text, key) for text, key in own if _event_meant(key, question, events) is None]
    return [text for text, key in lost if question.event_meant(events, key.event)]
