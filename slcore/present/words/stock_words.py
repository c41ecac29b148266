"""One stock in words."""

import math

import pandas as pd

from slcore.holdings.risk import trailing_rows
from slcore.holdings.stock import Story
from slcore.holdings.stock_events import StockEvent, StockEvents
from slcore.panel.spells import LONGEST_GAP, LONGEST_STALE_RUN
from slcore.phrases import counted, date_span, first_sentence, listed, percent, some, spelled
from slcore.present.words import event_words, fault_words, filing_words, market_words
from slcore.present.words.names import names_in
from slcore.present.words.sentences import traded
from slcore.present.words.short_names import short_company, without_legal_form
from slcore.questions import QUESTIONS

DAYS_METHOD = (
    "Return = β × the market's return + γ × the peers' median residual + its own part. A residual is a return less "
    "β × the market's. β, γ and the peers come from the year before each date. The parts add up, apart from rounding."
)
PEERS_METHOD = "Peers are the other companies whose returns beyond the market correlated most with this stock's."
EVENTS_METHOD = (
    "These are each question's strongest events up to the period's end that name this stock. They are not tested for "
    "significance, and two questions may find the same days. An event says when prices changed, not why."
)
_MULTIPLES = ("two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_NEARLY = 0.97
"""A factor is nearly a round number if it has reached this share of it, and is closer to it than to the one below."""


def company(story: Story) -> str:
    """Name the stock for a sentence, and say so if it is simulated."""
    if story.panel.simulated:
        return f"Simulated stock {story.ticker}"
    name = names_in(story.panel).company(story.ticker)
    return name if name == story.ticker else short_company(name)


def full_name(story: Story) -> str:
    """Write the company's name with its ticker."""
    name = names_in(story.panel).company(story.ticker)
    return company(story) if name == story.ticker else f"{without_legal_form(name)} ({story.ticker})"


def multiple(total_return: float) -> str:
    """Word the factor 1 + `total_return`, as in "nearly eightfold". A rise to well under double has no such words."""
    factor = round(1 + total_return, 9)
    step = 10 ** max(len(str(int(factor))) - 2, 0)  # keeps two significant digits
    below = step * math.floor(factor / step)
    is_nearly = factor >= max(below + step / 2, _NEARLY * (below + step))
    whole = below + step if is_nearly else below
    if whole < 2:
        return ""
    fold = f"{_MULTIPLES[whole - 2]}fold" if whole - 2 < len(_MULTIPLES) else f"{whole:,}-fold"
    return fold if whole == factor else f"{'nearly' if is_nearly else 'more than'} {fold}"


def _size(change: float) -> str:
    """Write the size of a return, without rounding a fall up to everything."""
    return "more than 99%" if -1 < change <= -0.995 else percent(change)


def _moved(change: float) -> str:
    """Say which way a price went, and how far."""
    return "was unchanged" if change == 0 else f"{'rose' if change > 0 else 'fell'} {_size(change)}"


def _long_date(day: pd.Timestamp) -> str:
    """Write a date as in "26 August 2022"."""
    return f"{day.day} {day:%B %Y}"


def _while_the_market(story: Story) -> str:
    """Write the clause on the market's return, if there is a market."""
    if story.period.market is None or story.market_growth is None:
        return ""
    return market_words.beside(story.period.market, _moved(story.market_growth.iloc[-1] - 1))


def headline(story: Story) -> str:
    """Say what happened in one line, for a slide or a report."""
    fold = multiple(story.total_return)
    moved = f"rose {fold}" if fold else _moved(story.total_return)
    when = f"from {story.period.first:%B %Y} to {story.period.last:%B %Y}"
    if f"{story.period.first:%B %Y}" == f"{story.period.last:%B %Y}":
        when = f"from {story.period.first.day} to {_long_date(story.period.last)}"
    return f"{company(story)} {moved} {when}{_while_the_market(story)}"


def summary(story: Story) -> str:
    """Tell the return beside the market's, and the worst fall from a peak."""
    fold = multiple(story.total_return)
    moved = _moved(story.total_return) + (f", or {fold}," if fold else "")
    when = f"from {_long_date(story.period.first)} to {_long_date(story.period.last)}"
    doubt = fault_words.doubtful(story.period, [story.ticker])
    return f"{full_name(story)} {moved} {when}{_while_the_market(story)}. {_fall(story)} {doubt}".strip()


def _fall(story: Story) -> str:
    """Tell the worst fall from a peak, and whether the peak was regained."""
    if (fall := story.fall) is None:
        return "It never closed below an earlier peak."
    when = f"from {_long_date(fall.peak)} to {_long_date(fall.trough)}"
    if fall.recovered is None:
        return f"Its worst fall from a peak was {_size(fall.depth)}, {when}, and it ended below that peak."
    return f"Its worst fall from a peak was {_size(fall.depth)}, {when}, made good by {_long_date(fall.recovered)}."


def cautions(story: Story) -> list[str]:
    """Say where the stock's prices fall short of the period asked for, or may be wrong."""
    period = story.period
    notes = list(period.notes)
    if period.first > story.asked.first:
        notes.append(f"The prices of {story.ticker} begin on {period.first:%Y-%m-%d}, so the period begins there.")
    if period.first < story.asked.first:
        lacking = f"{story.ticker} has no close on {story.asked.first:%Y-%m-%d}"
        notes.append(f"{lacking}, so the period begins at its last one before, on {period.first:%Y-%m-%d}.")
    if story.total_return == -1:
        notes.append(f"The price of {story.ticker} is 0 from {period.last:%Y-%m-%d}, which is a total loss.")
    elif period.last < story.asked.last:
        notes.append(f"The prices of {story.ticker} stop on {period.last:%Y-%m-%d}, so the period ends there.")
    closes = period.prices[story.ticker]
    if (gap := _longest_run(closes.isna())) > LONGEST_GAP:
        notes.append(f"{story.ticker} has no price for up to {counted(gap, period.unit)}. One return spans each gap.")
    if (stale := _longest_run(story.prices.diff() == 0)) > LONGEST_STALE_RUN:
        notes.append(f"The price of {story.ticker} stands still for up to {counted(stale, period.unit)}, as in a halt.")
    if mended := fault_words.mended(period, [story.ticker]):
        notes.append(mended)
    if len(story.flags):
        flags = some([f"{date:%Y-%m-%d} ({kind})" for date, kind in story.flags.items()], 4)
        notes.append(
            f"These returns may be data faults: {flags}. They count in the return and the worst fall, "
            "but not in beta or volatility."
        )
    return notes


def _longest_run(marked: pd.Series) -> int:
    """Count the most marked rows that follow one another."""
    return int(marked.groupby((~marked).cumsum()).sum().max())


def days_heading(story: Story) -> str:
    """Name the table of the largest days, weeks or months."""
    return f"Its largest {story.period.unit}s"


def days_finding(story: Story) -> str:
    """Tell the largest day and its parts."""
    if story.days.empty:
        return "Its price never changed."
    day = story.days.iloc[0]
    subject = f"The largest {story.period.unit} of {company(story)}"
    told = f"{subject} was {day['date']:%Y-%m-%d}, when it {_moved(day['return'])}"
    further = [
        filing_words.sentence(story.filed[0]),
        traded(day["times_volume"]),
        "That may be a data fault." if day["suspect"] else "",
    ]
    rest = "".join(f" {sentence}" for sentence in further if sentence)
    if pd.isna(day["own"]):
        return f"{told}.{rest}"
    market, peers, own = (f"{100 * day[part]:+z.1f}".replace("-", "−") for part in ("with_market", "with_peers", "own"))
    return f"{told}: {market} points came with the market, {peers} with its peers, and {own} were its own.{rest}"


def risk_finding(story: Story) -> str:
    """Tell the latest beta and volatility, and their range in the period."""
    volatility = story.risk["volatility"].dropna()
    if volatility.empty:
        return "It has too few returns to measure beta and volatility."
    extremes = f"{percent(volatility.min())} to {percent(volatility.max())}"
    window = counted(trailing_rows(story.panel.mended.closes[story.ticker].dropna().index), story.period.unit)
    last = percent(volatility.iloc[-1])
    told = f"Its volatility over the trailing {window} ended at {last} a year, and ranged from {extremes}."
    if (beta := story.risk["beta"].dropna()).empty:
        return told
    betas = f"ended at {beta.iloc[-1]:z.2f}, and ranged from {beta.min():z.2f} to {beta.max():z.2f}".replace("-", "−")
    return f"The trailing beta of {company(story)} against {story.period.market_name} {betas}. {told}"


def risk_method(story: Story) -> str:
    """Say how beta and volatility are measured."""
    rows = counted(trailing_rows(story.panel.mended.closes[story.ticker].dropna().index), story.period.unit)
    against = f" Beta is against {story.period.market_name}." if story.period.market_name else ""
    return f"Each point is from the simple returns of the {rows} up to it.{against}"


def peers_finding(story: Story) -> str:
    """Name the closest peers."""
    names = [without_legal_form(names_in(story.panel).company(ticker)) for ticker in story.peers["ticker"]]
    if not names:
        return "No stock here moved closely enough with it, for long enough, to count as a peer."
    when = f"In the year to {_long_date(story.period.last)}"
    return f"{when}, {company(story)} moved most closely with {listed(names)}".removesuffix(".") + "."


def changed_peers_finding(story: Story) -> str:
    """Compare the closest peers of the first year that has any with those of the last."""
    (then, old), *_, (now, new) = (year for year in story.peers_by_year.items() if year[1])
    years = f"in the year to {_long_date(then)} and in that to {_long_date(now)}"
    if not (kept := [ticker for ticker in new if ticker in old]):
        return f"No stock was among the closest peers of {company(story)} both {years}."
    return f"{listed(kept)} {'were' if kept[1:] else 'was'} among the closest peers of {company(story)} both {years}."


def events_finding(story: Story, events: StockEvents) -> str:
    """Count the events, and tell the one in which the stock moved most."""
    if not events.found:
        return f"None of the questions' strongest events names {story.ticker} in this period."
    told = f"{company(story)} was part of {spelled(len(events.found), 'event')}."
    moves = [own for own in events.found if not math.isnan(own.plain_return) and not own.finding.event.suspect]
    if not moves:
        return told
    largest = max(moves, key=lambda own: abs(own.plain_return))
    return f"{told} It moved most in that of {largest.finding.event.when}, when it {_moved(largest.plain_return)}."


def unasked_notes(story: Story, events: StockEvents) -> list[str]:
    """Say which questions could not look at the stock, and why."""
    notes = []
    for reason, recipes in events.unasked.items():
        questions = listed([QUESTIONS[recipe].short_name for recipe in recipes])
        notes.append(f"{story.ticker} was not searched under {questions}: {reason.removesuffix('.')}.")
    return notes


def event_name(own: StockEvent) -> str:
    """Name an event by the stocks that went this one's way, or else as the company's own or the whole market's."""
    result, event = own.finding
    if len(event.stocks) == 1:
        return "This stock alone"
    return event_words.name(result.question, event, names_in(result.panel), own.ticker) or "Many stocks"


def own_figure(own: StockEvent) -> str:
    """Write what this stock did in an event, in the question's own terms."""
    question = own.finding.result.question
    if own.is_move:
        return percent(own.after, signed=True) + question.against()
    quantity = question.quantity
    compared = date_span(*question.dates[own.finding.event.figures.all_rows][[0, -1]])
    return (
        f"{quantity.name} {quantity.text(own.before)} to {quantity.text(own.after)}{quantity.suffix}, over {compared}"
    )


def source(story: Story) -> str:
    """Write the line under a picture that is shown alone."""
    when = date_span(story.period.first, story.period.last)
    return " ".join(filter(None, [f"{when}.", first_sentence(story.panel.caption), "Drawn with slcore."]))
