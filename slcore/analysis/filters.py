"""The events that pass the settings' search for a stock, sector and direction."""

import numpy as np

from slcore.analysis.results import ShownResult
from slcore.panel.filings import any_filed
from slcore.panel.lookup import StockFinder
from slcore.questions.events import Event
from slcore.questions.filed import filed_by


def searched_stocks(result: ShownResult) -> list[str] | None:
    """List the tickers that the search means, analysed or not. Return None if there is no search.

    A search is a filter, so it keeps every stock that a text could mean, and every name that holds the text.
    """
    if not (parts := [part.strip() for part in result.view.search.split(",") if part.strip()]):
        return None
    names = result.panel.directory["name"]
    finder = StockFinder.of(result.panel)
    found = []
    for part in parts:
        texts = [part] if finder.spelled(part) else finder.split(part)
        matched = [ticker for text in texts for ticker in finder.match(text).candidates]
        if all(finder.spelled(text) or finder.match(text).renamed for text in texts):
            found += matched
        else:
            found += list(names.index[names.str.contains(part, case=False, regex=False)]) or matched
    return list(dict.fromkeys(found))


def sector(result: ShownResult) -> str | None:
    """Return the sector that the view filters by, if these stocks have it."""
    return result.view.in_sector if result.view.in_sector in set(result.fit.sectors) else None


def filtered(result: ShownResult) -> list[Event]:
    """Keep the events that pass all the view's filters. That of filings applies only where there are any."""
    events = _by_stocks(result)
    if result.view.filed is None or result.panel.filings is None:
        return events
    wanted = result.view.filed == "yes"
    return [event for event in events if any_filed(filed_by(result.question, event)) is wanted]


def _by_stocks(result: ShownResult) -> list[Event]:
    """Keep the events that have a stock matching the search text, the sector and the direction.

    With a direction alone, the event's sentence must tell of such a move.
    """
    stocks = searched_stocks(result)
    in_sector = sector(result)
    direction = result.view.direction
    if stocks is None and in_sector is None:
        if direction is None:
            return result.events
        rising = direction == "up"
        return [event for event in result.events if any(side.rising == rising for side in event.told_sides)]
    wanted = np.ones(len(result.tickers), bool) if stocks is None else result.question.tickers.isin(stocks)
    if in_sector is not None:
        wanted = wanted & (result.fit.sectors == in_sector).to_numpy()

    def passes(event: Event) -> bool:
        moved = True if direction is None else event.figures.rising == (direction == "up")
        return bool((wanted[event.figures.columns] & moved).any())

    return list(filter(passes, result.events))
