"""Large moves, and stocks that stopped trading, in words."""

import math
from collections.abc import Sequence

from slcore.monitoring.large_moves import STOCK_SIGMAS, Move, Stop
from slcore.phrases import capitalised, percent, some, spelled
from slcore.present.words import filing_words
from slcore.present.words.event_words import flagged_caution
from slcore.present.words.sentences import traded, verb

MOST_NAMED = 30


def did(simple_return: float) -> str:
    """Write a return as in "fell 26%"."""
    return f"{verb(simple_return > 0)} {percent(simple_return)}" if simple_return else "was unchanged"


def title(move: Move) -> str:
    """Say who moved how far, as in "INTC fell 26%"."""
    return f"{move.ticker or capitalised(move.market)} {did(move.simple_return)}"


def sentence(move: Move) -> str:
    """Tell a move with its days, and beside a stock's the market's."""
    span = (
        "in one day" if move.days == 1 else f"over {spelled(move.days, 'day')}, from the close of {move.since:%Y-%m-%d}"
    )
    if move.ticker is None:
        return f"{title(move)} {span}."
    again = " It had no new price in between." if move.halted else ""
    told = f"{title(move)} {span}, while {move.market} {did(move.market_return)}.{again}"
    return " ".join(filter(None, [told, filing_words.sentence(move.filed), traded(move.times_volume)]))


def size(move: Move) -> str:
    """Say how unusual a stock's move was for it, if it was extreme."""
    if move.ticker is None or not abs(move.sigmas) >= STOCK_SIGMAS:
        return ""
    return f"Beyond the market, that is {abs(move.sigmas):.0f} of its standard deviations over the year before."


def caution(moves: Sequence[Move]) -> str:
    """Warn of the flagged prices that any of these moves rests on."""
    return flagged_caution("; ".join(move.suspect for move in moves if move.suspect))


def several(moves: Sequence[Move]) -> str:
    """List several stocks' moves of one day in one sentence, each with its span if it follows a halt."""

    def figure(move: Move) -> str:
        since = f" since {move.since:%Y-%m-%d}" if move.halted or move.days > 1 else ""
        volume = "" if math.isnan(move.times_volume) else f" on {move.times_volume:,.1f} times its usual volume"
        told = f"{move.ticker} {percent(move.simple_return, signed=True)}{since}{volume}"
        return f"{told} {filing_words.after(move.filed)}".strip()

    return f"Large moves in your stocks: {some(list(map(figure, moves)), MOST_NAMED)}."


def stop_title(stop: Stop) -> str:
    """Say that a stock has stopped, and when."""
    return f"{stop.ticker} has not traded since {stop.last_traded:%Y-%m-%d}"


def stop_sentence(stop: Stop) -> str:
    """Say what shows that a stock has stopped."""
    sign = "has had the same price" if stop.repeats else "has had no price"
    return (
        f"{stop.ticker} {sign} since the close of {stop.last_traded:%Y-%m-%d}. Trading has stopped, or the data lacks "
        "it. Its move will be told when it has a new price."
    )
