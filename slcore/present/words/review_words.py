"""A period's review in words. Each sentence names its period, so that it can be quoted alone."""

import numpy as np
import pandas as pd

from slcore.data.members import UNKNOWN_SECTOR
from slcore.panel.filings import filed_by_each
from slcore.phrases import capitalised, date_span, first_sentence, listed, percent, some, spelled
from slcore.present.words import event_words, fault_words, filing_words, market_words, weight_words
from slcore.present.words.names import MOST_LISTED, names_in
from slcore.present.words.sentences import gained, on_average, verb
from slcore.reviews.review import PeriodReview, filed_before_moves
from slcore.reviews.stories import Story

NO_SEARCH = "Events were not searched for. That takes daily closes of eight stocks or more, for over a year."
_ORDINALS = ("first", "second", "third", "fourth")


def when(review: PeriodReview) -> str:
    """Name the period, as in "in the first quarter of 2023". If the prices cover only part of it, give their closes."""
    first = review.stretch.first
    if not review.is_whole:
        return f"from the close of {review.period.first:%Y-%m-%d} to that of {review.period.last:%Y-%m-%d}"
    by_unit = {
        "day": f"on {first:%Y-%m-%d}",
        "week": f"in the week of {first:%Y-%m-%d}",
        "month": f"in {first:%B %Y}",
        "quarter": f"in the {_ORDINALS[first.quarter - 1]} quarter of {first.year}",
        "year": f"in {first.year}",
    }
    return by_unit.get(review.stretch.unit) or f"in the days from {date_span(first, review.stretch.last)}"


def opening(review: PeriodReview) -> str:
    """Name the period at the start of a sentence."""
    return when(review)[0].upper() + when(review)[1:]


def moved(change: float) -> str:
    """Word a return, as in "rose 7.5%"."""
    return f"{verb(change > 0)} {percent(change)}" if abs(change) >= 0.00005 else "was unchanged"


def portfolio(review: PeriodReview) -> str:
    """Name the portfolio, or the part of it that the figures speak for, with what it made."""
    if (book := review.book) is None:
        return ""
    made = gained(review.total_return) + weight_words.currency(book.weighed, book.source)
    return f"{weight_words.covered(book.weighed, 'the portfolio')} {made}"


def _market(review: PeriodReview) -> str:
    """Say what the market did, or return an empty string if there is none."""
    if (market := review.period.market) is None:
        return ""
    currency = review.book.weighed.currency if review.book else ""
    return market_words.beside(market, moved(review.market_return), currency).removeprefix(", while ")


def headline(review: PeriodReview) -> str:
    """Say what the portfolio did, or else the market."""
    subject = portfolio(review) or _market(review) or _breadth(review)
    return f"{capitalised(subject)} {when(review)}"


def _breadth(review: PeriodReview) -> str:
    rose = int((review.stocks["return"] > 0).sum())
    noun = "holding" if review.book else names_in(review.period.panel).noun
    return f"{rose:,} of {len(review.stocks):,} {noun}{'s' * (len(review.stocks) > 1)} rose"


def summary(review: PeriodReview) -> str:
    """Say what the market and any portfolio did, and then what stood out."""
    if review.book is None:
        first = ", and ".join(filter(None, [_market(review), _breadth(review)]))
        sectors = sectors_finding(review, dated=False)
        second = f"{sectors[:-1]}; {_extremes(review, 'return')}." if sectors else f"{_extremes(review, 'return')}."
        return f"{opening(review)}, {first}. {second}"
    first = ", while ".join(filter(None, [portfolio(review), _market(review)]))
    told = [f"{opening(review)}, {first}.", f"{_extremes(review, 'contribution')}."]
    return " ".join(filter(None, [*told, weight_words.left_out(review.book.weighed)]))


def points(change: float) -> str:
    """Write a part of a return in percentage points, with its sign."""
    return f"{percent(change, signed=True)[:-1]} points"


def _extremes(review: PeriodReview, column: str) -> str:
    """Name the best stock and the worst, by their return or their contribution."""
    stocks = review.stocks
    size = points if column == "contribution" else lambda change: percent(change, signed=True)
    best, worst = (f"{row['name']} ({size(row[column])})" for _, row in stocks.iloc[[0, -1]].iterrows())
    if len(stocks) == 1:
        return f"{best} was the only stock"
    return (
        f"{best} contributed most and {worst} least"
        if column == "contribution"
        else f"{best} did best and {worst} worst"
    )


def stocks_finding(review: PeriodReview) -> str:
    """Name the winner and the loser."""
    return f"{opening(review)}, {_extremes(review, 'contribution' if review.book else 'return')}."


def breadth_finding(review: PeriodReview) -> str:
    """Say how many stocks rose, and what the median one did."""
    return f"{opening(review)}, {_breadth(review)}, and the median one {moved(review.stocks['return'].median())}."


def known_sectors(review: PeriodReview) -> pd.DataFrame:
    """Keep the sectors that have a name."""
    return review.sectors[review.sectors["sector"] != UNKNOWN_SECTOR]


def sectors_finding(review: PeriodReview, dated: bool = True) -> str:
    """Name the best sector and the worst, or return an empty string if there are not two."""
    if len(sectors := known_sectors(review)) < 2:
        return ""
    best, worst = sectors.iloc[0], sectors.iloc[-1]
    if review.book:
        told = (
            f"{best['sector']} contributed most ({points(best['contribution'])}) and "
            f"{worst['sector']} least ({points(worst['contribution'])})."
        )
    else:
        told = (
            f"{best['sector']} led, where the average stock {moved(best['return'])}, and "
            f"{worst['sector']} came last ({percent(worst['return'], signed=True)})."
        )
    return f"{opening(review)}, {told}" if dated else told


def days_finding(review: PeriodReview) -> str:
    """Give the best day and the worst."""
    days = review.days.set_index("date")["return"].dropna()
    best, worst = (f"{day:%Y-%m-%d} ({percent(days[day], signed=True)})" for day in (days.idxmax(), days.idxmin()))
    whose = "the portfolio" if review.book else review.period.market_name
    return f"{opening(review)}, the best {review.period.unit} for {whose} was {best}, and the worst {worst}."


def moves_finding(review: PeriodReview) -> str:
    """Tell the largest single day of a stock."""
    move = review.moves.iloc[0]
    after = filing_words.after(filed_before_moves(review)[0])
    return (
        f"{opening(review)}, the largest move in one {review.period.unit} was that of {move['name']}, which "
        f"{moved(move['return'])} on {move['date']:%Y-%m-%d}{after and ', '}{after}."
    )


def story_name(review: PeriodReview, story: Story) -> str:
    """Name a story by its company, its industry or its leading tickers."""
    names = names_in(review.period.panel)
    return names.company(story.stocks[0]) if len(story.stocks) == 1 else names.of_few(story.stocks)


def story_sentence(review: PeriodReview, story: Story) -> str:
    """Say what a story's stocks did over all its days, and what those that are held added to the portfolio."""
    names = names_in(review.period.panel)
    if (returns := story.returns) is None:
        told = event_words.sentence(story.alerts[0].question, story.alerts[0].event, names)
    else:
        if len(returns) <= MOST_LISTED:
            who = listed([f"{ticker} {moved(change)}" for ticker, change in returns.items()])
        else:
            who = f"{names.subject(story.stocks, capital=True)} {moved(returns.mean())}{on_average(returns)}"
        days = f"{'on' if story.first == story.last else 'in the days from'} {date_span(story.first, story.last)}"
        told = f"{who} {days}, while {story.alerts[0].question.prepared.market.name} {moved(story.market_return)}."
        filed = filed_by_each(review.period.panel, story.stocks, story.first, story.last)
        told = f"{told} {filing_words.of_group(story.stocks, filed)}".strip()
    held = f"Held: {some(list(story.held), 5)}" if story.held else ""
    if held and not np.isnan(story.contribution):
        held += f", for {points(story.contribution)} of the period's return"
    return " ".join(filter(None, [told, held and f"{held}.", event_words.flagged_caution(story.suspect)]))


def events_finding(review: PeriodReview, stories: list[Story] | None) -> str:
    """Count the events, and say how many name a holding."""
    if stories is None:
        return NO_SEARCH
    if not stories:
        return f"{opening(review)}, no move of a group or a company, and no rise in risk, was rare enough for an alert."
    told = f"{opening(review)}, the monitor found {spelled(len(stories), 'event')}"
    if review.book is None:
        return f"{told}."
    held = sum(bool(story.held) for story in stories)
    return f"{told}, and a holding was in {held} of them." if held else f"{told}, and no holding was in any."


def cautions(review: PeriodReview) -> list[str]:
    """List what a reader must know: stocks that listed or stopped, flagged prices, and a stand-in for the market."""
    period = review.period
    late = "Their weight counts as cash until their first close" if review.book else "They are left out"
    found = [
        review.late and f"No price when the period began: {some(review.late, 5)}. {late}.",
        review.ended and f"No price at the last close: {some(review.ended, 5)}. Their last one stands.",
        fault_words.mended(period, review.closes.columns),
        fault_words.doubtful(period, review.closes.columns),
    ]
    return [text for text in [*found, *period.notes] if text]


def warnings(review: PeriodReview) -> list[str]:
    """List all that a program's user should hear of: the `cautions`, and how any holdings were weighed."""
    weighed = review.book and review.book.weighed
    of_weights = [weight_words.left_out(weighed), *weighed.notes] if weighed else []
    return list(filter(None, [*cautions(review), *of_weights]))


def source(review: PeriodReview) -> str:
    """Write the line under a picture that is shown alone."""
    period = review.period
    closes = f"From the close of {period.first:%Y-%m-%d} to that of {period.last:%Y-%m-%d}."
    return " ".join(filter(None, [closes, first_sentence(period.panel.caption), "Drawn with slcore."]))
