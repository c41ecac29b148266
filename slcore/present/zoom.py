"""The dates that a chart shows, which a zoom may narrow, and the words that must agree with them."""

import pandas as pd

from slcore.analysis.results import ShownResult
from slcore.phrases import counted
from slcore.present.words import result_words
from slcore.present.words.names import names_in
from slcore.questions.events import Event

_FEWEST_ROWS = 3


def prices(result: ShownResult) -> pd.DataFrame:
    """Return the prices on show. A zoom that leaves too few rows to draw is ignored."""
    view = result.view
    whole = result.question.prepared.coverage.prices
    zoomed = whole.loc[slice(*(day and str(day) for day in (view.zoom_start, view.zoom_end)))]
    return zoomed if len(zoomed) >= _FEWEST_ROWS else whole


def is_zoomed(result: ShownResult) -> bool:
    """Tell whether only a part of the dates is on show."""
    return len(prices(result)) < len(result.question.prepared.coverage.prices)


def unzoomed(result: ShownResult) -> ShownResult:
    """Show all the dates again."""
    return result.with_view(zoom_start=None, zoom_end=None)


def events(result: ShownResult) -> list[Event]:
    """Return the events that tell of at least one day on show."""
    first, last = prices(result).index[[0, -1]]
    return [event for event in result.events if event.days[0] <= last and first <= event.days[1]]


def headline(result: ShownResult) -> str:
    """Count the events and the stocks on show, and give their dates."""
    if not is_zoomed(result):
        return result_words.headline(result)[0]
    count = len(events(result))
    priced = int(prices(result)[list(result.question.tickers)].notna().any().sum())
    stocks = counted(priced, names_in(result.panel).noun)
    return f"{counted(count, 'event') if count else 'No event'} in {stocks}, {_range(result)}"


def source(result: ShownResult) -> str:
    """Write the line under a picture of the dates on show."""
    return (
        f"{_range(result)}, out of {result_words.source(result)}" if is_zoomed(result) else result_words.source(result)
    )


def zoom_note(result: ShownResult) -> str:
    """Say what the whole analysis found, if only a part of it is on show."""
    return f"This is part of an analysis that found {_lower_first(result_words.headline(result)[0])}." * is_zoomed(
        result
    )


def _lower_first(text: str) -> str:
    return text[:1].lower() + text[1:]


def _range(result: ShownResult) -> str:
    """Write the first and last date on show."""
    first, last = prices(result).index[[0, -1]]
    return f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
