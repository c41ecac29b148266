"""The dates that a chart shows, which a zoom may narrow, and the words that must agree with them."""

from dataclasses import replace

import pandas as pd

from slcore.analysis.result import Result
from slcore.phrases import counted
from slcore.present import words
from slcore.questions.events import Event

_FEWEST_ROWS = 3


def prices(result: Result) -> pd.DataFrame:
    """Return the prices on show. A zoom that leaves too few rows to draw is ignored."""
    settings, whole = result.settings, result.question.prepared.coverage.prices
    zoomed = whole.loc[slice(*(day and str(day) for day in (settings.zoom_start, settings.zoom_end)))]
    return zoomed if len(zoomed) >= _FEWEST_ROWS else whole


def is_zoomed(result: Result) -> bool:
    return len(prices(result)) < len(result.question.prepared.coverage.prices)


def unzoomed(result: Result) -> Result:
    return replace(result, settings=replace(result.settings, zoom_start=None, zoom_end=None))


def events(result: Result) -> list[Event]:
    """Return the events that tell of at least one day on show."""
    first, last = prices(result).index[[0, -1]]
    return [event for event in result.events if event.days[0] <= last and first <= event.days[1]]


def headline(result: Result) -> str:
    """Count the events and the stocks on show, and give their dates."""
    if not is_zoomed(result):
        return words.headline(result)[0]
    count = len(events(result))
    priced = int(prices(result)[list(result.question.tickers)].notna().any().sum())
    stocks = counted(priced, result.fit.names.noun)
    return f"{counted(count, 'event') if count else 'No event'} in {stocks}, {_range(result)}"


def source(result: Result) -> str:
    """Write the line under a picture of the dates on show."""
    return f"{_range(result)}, out of {words.source(result)}" if is_zoomed(result) else words.source(result)


def zoom_note(result: Result) -> str:
    """Say what the whole analysis found, if only a part of it is on show."""
    return f"This is part of an analysis that found {_lower_first(words.headline(result)[0])}." * is_zoomed(result)


def _lower_first(text: str) -> str:
    return text[:1].lower() + text[1:]


def _range(result: Result) -> str:
    first, last = prices(result).index[[0, -1]]
    return f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
