"""The events that a result's settings pick out and label."""

from datetime import date

from slcore.analysis.result import Result
from slcore.arguments import whole_number
from slcore.errors import SlcoreError
from slcore.questions.events import Event


def numbered(result: Result, number: int, argument: str = "event") -> Event:
    """Return the event with this number, counted from 1. `argument` names the number in a refusal."""
    if whole_number(argument, number, 1) > len(result.events):
        raise SlcoreError(f"There is no event {number}: {len(result.events)} show at this threshold. See `events`.")
    return result.events[number - 1]


def named(result: Result, key: str | None) -> Event | None:
    """Return the event that a link's key means, even if the link's threshold dated it a few days away."""
    return result.question.event_meant(result.events, key) if key else None


def on_day(result: Result, day: date) -> Event | None:
    """Return the event that took place on this very day, if there is one."""
    exact = (event for event in result.events if result.question.is_named(event, str(day)))
    told = (event for event in result.events if day in (event.day.date(), event.date.date()))
    return next(exact, None) or next(told, None)


def selected(result: Result) -> Event | None:
    """Return the event that the settings name."""
    return named(result, result.settings.event)


def ranked(result: Result) -> list[Event]:
    """Sort the events from the strongest down."""
    return sorted(result.events, key=lambda event: event.rank)


def focus(result: Result) -> Event | None:
    """Return the event whose close-up shows: the selected one, and otherwise the strongest."""
    return selected(result) or next(iter(ranked(result)), None)


def label_key(result: Result, event: Event) -> str:
    """Return the key under which the settings hold this event's label, or would hold a new one."""
    return result.label_keys.get(event.key, f"{result.settings.recipe}:{event.key}")


def label(result: Result, event: Event) -> str:
    """Return the user's label of this event, or an empty string."""
    return result.settings.label(label_key(result, event))


def label_of_day(result: Result, day: date) -> str:
    """Return the label that was given to this very day, under this question or under none."""
    return result.settings.label(f"{result.settings.recipe}:{day}") or result.settings.label(day)


def name(result: Result, event: Event) -> str:
    """Return the user's label, and otherwise the group's name, if it has one."""
    return label(result, event) or result.question.name(event, result.fit.names)


def title(result: Result, event: Event) -> str:
    """Write the days that the event's sentence tells of, and then its name."""
    return f"{event.when} {name(result, event)}".strip()
