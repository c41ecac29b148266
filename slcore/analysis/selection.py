"""The events that a view picks out and labels."""

from collections.abc import Iterable
from datetime import date

from slcore.analysis import labels
from slcore.analysis.results import Result, ShownResult
from slcore.arguments import whole_number
from slcore.errors import SlcoreError
from slcore.phrases import some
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


def selected(result: ShownResult) -> Event | None:
    """Return the event that the view names."""
    return named(result, result.view.event)


def undetected_note(result: Result, keys: Iterable[str | None]) -> str:
    """Say which of a link's or a file's events are not among the result's, or return an empty string if all are."""
    lost = [key for key in keys if key and named(result, key) is None]
    if not lost:
        return ""
    subject = f"event of {lost[0]} is" if len(lost) == 1 else f"events of {', '.join(lost)} are"
    return f"The chosen {subject} not detected with these prices and settings."


def selection_note(result: ShownResult) -> str:
    """Say so if the event in focus is not the one that the view names."""
    key = result.view.event
    event = focus(result)
    if lost := undetected_note(result, [key]):
        return f"{lost} The strongest event is shown in its place." if event else lost
    if key and event and not result.question.is_named(event, key):
        return f"No event is dated {key} with these prices and settings. The nearest is shown: {event.when}."
    return ""


def ranked(result: Result) -> list[Event]:
    """Sort the events from the strongest down."""
    return sorted(result.events, key=lambda event: event.rank)


def focus(result: ShownResult) -> Event | None:
    """Return the event whose close-up shows: the selected one, and otherwise the strongest."""
    return selected(result) or next(iter(ranked(result)), None)


def label_key(result: ShownResult, event: Event) -> str:
    """Return the key under which the view holds this event's label, or would hold a new one."""
    return result.label_keys.get(event.key, labels.key_for(result.recipe, event))


def label(result: ShownResult, event: Event) -> str:
    """Return the user's label of this event, or an empty string."""
    return result.view.label(label_key(result, event))


def labels_note(result: ShownResult) -> str:
    """Say which labels are set aside, since other stocks' events now have their dates."""
    keys = labels.displaced(list(dict(result.view.labels)), result.recipe, result.question, result.events)
    texts = some([f"“{result.view.label(key)}”" for key in keys], 3)
    return f"Set aside, as no event of the same stocks shows with these prices and settings: {texts}." if keys else ""


def label_of_day(result: ShownResult, day: date) -> str:
    """Return the label that was given to this very day, under this question or under none."""
    return result.view.label(f"{result.recipe}:{day}") or result.view.label(day)
