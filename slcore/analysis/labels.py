"""Which event each of the user's labels belongs to.

A label's key is a question and an event's key, as in "beta:2020-03-09". A key with no question labels a day: it titles
whichever event falls on that day, under any question.
"""

from collections.abc import Sequence

from slcore.questions.events import Event
from slcore.questions.question import Question


def label_keys(keys: Sequence[str], recipe: str, question: Question, events: Sequence[Event]) -> dict[str, str]:
    """Map the key of each labelled event to the key of its label.

    A label of this question follows its event when another threshold moves it by some days. Where several labels mean
    one event, a label of this question beats a day's, and then the one nearest to the event's own date wins.
    """
    claims = []
    for key in keys:
        owner, _, event_key = key.rpartition(":")
        if owner not in (recipe, ""):
            continue
        event = question.event_meant(events, event_key)
        if event is None or not (owner or question.is_named(event, event_key)):
            continue
        precedence = bool(owner), event_key == event.key, -event.days_from(event_key)
        claims.append((precedence, event.key, key))
    return {event_key: key for _, event_key, key in sorted(claims)}


def adopted_keys(keys: Sequence[str], recipe: str, question: Question, events: Sequence[Event]) -> dict[str, str]:
    """Map the key of each day's label that falls on one of these events to the same key under this question."""
    days = [key for key in keys if ":" not in key and f"{recipe}:{key}" not in keys]
    return {key: f"{recipe}:{key}" for key in days if any(question.is_named(event, key) for event in events)}
