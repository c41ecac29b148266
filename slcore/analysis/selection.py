"""The events that a result's settings pick out and label."""

from slcore.analysis.result import Result
from slcore.arguments import whole_number
from slcore.errors import SlcoreError
from slcore.questions.events import Event


def numbered(result: Result, number: int, argument: str = "event") -> Event:
    if whole_number(argument, number, 1) > len(result.events):
        raise SlcoreError(f"There is no event {number}: {len(result.events)} show at this threshold. See `events`.")
    return result.events[number - 1]


def named(result: Result, key: str | None) -> Event | None:
    """The event that a link's key means."""
    return next((event for event in result.events if key and result.question.is_named(event, key)), None)


def selected(result: Result) -> Event | None:
    """The one that the settings name. Another threshold may date the same change a few days away."""
    if not (key := result.settings.event):
        return None
    return named(result, key) or next((event for event in result.events if result.question.is_near(event, key)), None)


def ranked(result: Result) -> list[Event]:
    return sorted(result.events, key=lambda event: event.rank)


def focus(result: Result) -> Event | None:
    """The event whose close-up shows: the selected one, and otherwise the strongest."""
    return selected(result) or next(iter(ranked(result)), None)


def label_key(result: Result, event: Event) -> str:
    """The key under which the settings hold this event's label, or would."""
    keys = [key for key, _ in result.settings.labels if result.question.is_named(event, key)]
    return keys[0] if keys and event.key not in keys else event.key


def label(result: Result, event: Event) -> str:
    return result.settings.label(label_key(result, event))


def name(result: Result, event: Event) -> str:
    """The user's label, and otherwise the group's name, if it has one."""
    return label(result, event) or result.question.name(event, result.fit.names)


def title(result: Result, event: Event) -> str:
    return f"{event.date:%Y-%m-%d} {name(result, event)}".strip()
