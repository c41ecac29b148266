"""Alerts and large moves as entries of the record, and which of them were told before."""

import math
from datetime import timedelta

from slcore.monitoring.alerts import Alert
from slcore.monitoring.delivery.record import Entry
from slcore.monitoring.large_moves import Move

MOVE = "move"
LONGEST_SHIFT = timedelta(days=5)  # from a Thursday to the Tuesday after a long weekend
CLEARLY_LARGER = 1.5


def of_alert(alert: Alert) -> Entry:
    """Describe an alert as the record holds it."""
    day = alert.raised.date()
    return Entry(alert.kind, day, day - timedelta(days=1), tuple(alert.stocks), float(alert.event.score))


def of_move(move: Move) -> Entry:
    """Describe a move by the larger of its plain return and that against the market."""
    returns = [value for value in (move.simple_return, move.against_market) if value and math.isfinite(value)]
    stocks = () if move.ticker is None else (move.ticker,)
    return Entry(MOVE, move.date.date(), move.since.date(), stocks, float(max(returns, key=abs, default=0.0)))


def compare(current: list[Entry], told: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Return those of the `current` entries that are new, and those of the `told` that the prices no longer give.

    A revised price can change an entry's stocks or size, split a move over several days into parts, or shift an entry
    to a day nearby. An entry counts as shifted only if it has left its old day, so a second day's fall is news.
    """
    vanished = [old for old in told if not any(_is_same(entry, old) for entry in current)]
    new = []
    for entry in current:
        if any(_is_same(entry, old) or _is_part(entry, old) for old in told):
            continue
        if origin := next((old for old in vanished if _is_shifted(entry, old)), None):
            vanished.remove(origin)
        else:
            new.append(entry)
    return new, vanished


def _is_alike(entry: Entry, old: Entry) -> bool:
    """Tell whether two entries have the same kind and direction, and share a stock or are both the market's."""
    same_stocks = entry.stocks == old.stocks or not set(entry.stocks).isdisjoint(old.stocks)
    return entry.kind == old.kind and same_stocks and (entry.size > 0) == (old.size > 0)


def _is_no_larger(entry: Entry, old: Entry) -> bool:
    """Tell whether an entry is alike to the `old` one, and not clearly larger."""
    return _is_alike(entry, old) and abs(entry.size) < CLEARLY_LARGER * abs(old.size)


def _is_same(entry: Entry, old: Entry) -> bool:
    """Tell whether an entry is the `old` one on its own day, whatever its size is now."""
    return entry.day == old.day and _is_alike(entry, old)


def _is_part(entry: Entry, old: Entry) -> bool:
    """Tell whether an entry lies within the days that the `old` one spanned."""
    return old.since < entry.day < old.day and _is_no_larger(entry, old)


def _is_shifted(entry: Entry, old: Entry) -> bool:
    """Tell whether an entry could be the `old` one on a day nearby."""
    return abs(entry.day - old.day) <= LONGEST_SHIFT and _is_no_larger(entry, old)
