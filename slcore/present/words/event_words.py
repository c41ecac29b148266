"""One event in words: its name, its sentence and the details that follow. The question says what it measures."""

import numpy as np

from slcore.panel.volume import times_usual
from slcore.phrases import counted, listed, percent, spelled
from slcore.present.words import filing_words, peer_words, sentences
from slcore.present.words.names import GroupNames
from slcore.present.words.sentences import on_average, rarity, verb
from slcore.questions.events import MARKET_WIDE, SHIFT, SPARSE, Event, length
from slcore.questions.filed import filed_by
from slcore.questions.question import FEW_STOCKS, ONE_COMPANY, Question


def name(question: Question, event: Event, names: GroupNames, side_of: str = "") -> str:
    """Name an event by its company, or by the industry or the tickers of its leading side or the `side_of` a stock.

    Under a question about the whole market, an event that moved most stocks has no name.
    """
    if not event.stocks:
        return ""
    if question.family == ONE_COMPANY:
        return names.company(event.stocks[0])
    tickers = (event.figures.side_of(side_of) if side_of else event.figures.sides[0]).tickers
    if question.family == FEW_STOCKS or event.breadth == SPARSE:
        return names.of_few(tickers)
    return "" if event.breadth == MARKET_WIDE else names.of_many(tickers)


def sentence(question: Question, event: Event, names: GroupNames) -> str:
    """Say what the event's stocks did."""
    if not event.stocks:
        return _why_no_stocks(question, event)
    if event.figures.is_move:
        return sentences.move_sentence(event, names, question.dates, question.against(event.days[1]))
    if event.peers:
        return peer_words.sentence(question, event, names)
    return sentences.level_sentence(event, names, question.period, question.quantity)


def _why_no_stocks(question: Question, event: Event) -> str:
    """Explain why an event names no stock."""
    baseline = event.figures.baseline
    if baseline is None or not question.quantity.needs_many_rows:
        return "No single stock stands out: the evidence is spread thinly over many."
    rows = f"{counted(length(baseline), question.period)} before and {length(event.figures.rows):,} after"
    return f"No one stock's {question.quantity.name} changed clearly enough to name it, with only {rows}."


def details(question: Question, event: Event, briefly: bool = False) -> str:
    """Write the sentences that follow the first: the days that it speaks of, and how sure or how rare it is.

    `briefly` leaves out filings and volume.
    """
    parts = [
        "" if briefly else filing_words.of_group(event.stocks, filed_by(question, event)),
        _peers(question, event),
        _rows_compared(question, event) or _whole_episode(event),
        _strongest_day(question, event),
        "" if briefly else _volume(question, event),
        _date_range(question, event),
        _test(event),
        f"In these prices, a {question.noun} this strong comes {rarity(event.years)}." if event.years else "",
        question.flags.note(event.figures),
    ]
    return " ".join(filter(None, parts))


def caution(event: Event) -> str:
    """Warn of the flagged prices that the event rests on, if it does."""
    return flagged_caution(event.suspect)


def flagged_caution(flagged: str) -> str:
    """Warn that a figure rests on the `flagged` prices, given in words, if there are any."""
    return f"This rests on flagged prices ({flagged}), which may be a data fault." if flagged else ""


def _peers(question: Question, event: Event) -> str:
    """Say what the closest peers did, if the event is one company's."""
    if question.family != ONE_COMPANY:
        return ""
    if not event.peers:
        return "No stock here is a close peer of it."
    peers = np.array(event.peers)
    move = float(question.moves.over(event.figures.rows, peers).mean())
    who = "Its closest peer" if len(peers) == 1 else f"Its {spelled(len(peers), 'closest peer')}"
    moved = f"{verb(move > 0)} {percent(move)}{on_average(peers)}"
    return f"{who}, {listed(list(question.tickers[peers]))}, {moved}{question.against(event.days[1])}."


def _rows_compared(question: Question, event: Event) -> str:
    """Count the rows before and after, if the event is a change of level."""
    if (baseline := event.figures.baseline) is None:
        return ""
    later = f"{counted(length(event.figures.rows), question.period)} from {event.figures.days[0]:%Y-%m-%d}"
    return f"This compares the {later} with the {length(baseline):,} before."


def _whole_episode(event: Event) -> str:
    """Give the first and last day of the event, if its sentence tells of only a part."""
    if event.days == (event.start, event.end):
        return ""
    return f"The whole episode ran from {event.start:%Y-%m-%d} to {event.end:%Y-%m-%d}."


def _strongest_day(question: Question, event: Event) -> str:
    """Say what the leading stocks did on the event's `date`, unless its sentence tells of that day alone."""
    figures = event.figures
    if not event.stocks or not figures.is_move or event.days == (event.date, event.date):
        return ""
    side = figures.sides[0]
    row = question.dates.get_loc(event.date)
    daily = question.moves.daily(slice(row, row + 1), side.columns)
    if not np.isfinite(daily).any():
        return ""
    move = float(np.nanmean(daily))
    count = len(side.tickers)
    who = side.tickers[0] if count == 1 else "they" if len(figures.sides) == 1 else f"those {count}"
    moved = f"{verb(move > 0)} {percent(move)}{on_average(side.tickers)}{question.against(event.date)}"
    return f"On the strongest {question.period}, {event.date:%Y-%m-%d}, {who} {moved}."


def _volume(question: Question, event: Event) -> str:
    """Say how many times its usual volume the event's stock traded, or its median stock, over the days of a move."""
    panel = question.prepared.panel
    if panel.volume is None or not event.stocks or not event.figures.is_move:
        return ""
    ratios = times_usual(panel, event.stocks, *event.days).dropna()
    if len(ratios) == 1:
        return sentences.traded(ratios.iloc[0], ratios.index[0])
    who = (
        "The median of these stocks" if len(ratios) == len(event.stocks) else "The median of those with a known volume"
    )
    return sentences.traded(ratios.median(), who)


def _date_range(question: Question, event: Event) -> str:
    """Give the 95% range for the date of a lasting shift."""
    if event.kind != SHIFT or event.lead is None:
        return ""
    earliest, latest = question.date_range(event.lead)
    return f"95% range for the date: {earliest:%Y-%m-%d} to {latest:%Y-%m-%d}."


def _test(event: Event) -> str:
    """Give the event's p-value, if it was tested."""
    if event.lead is None or event.lead.p_value is None:
        return ""
    return f"Adjusted p = {event.lead.p_value:.3f}."
