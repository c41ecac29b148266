"""What a review says of a portfolio alone, and of a second period."""

import numpy as np

from slcore.holdings.risk import TAIL
from slcore.phrases import percent
from slcore.present.words import review_words as words
from slcore.reviews.held import Held
from slcore.reviews.review import PeriodReview

RISK_METHOD = (
    "Each column holds that close's weights constant over the year up to it. "
    f"Expected shortfall is the mean loss of the worst {TAIL:.0%} of that year's returns."
)


def basis(held: Held) -> str:
    """Say how the weights at the start were found, and what the figures leave out."""
    weights = "Its weights are taken as those at the start"
    if held.book.weighed.quantities is not None:
        weights = "Its quantities are valued at the period's first close"
    return f"This is the list as it stands, held through the period with no trades or costs. {weights}."


def attribution(review: PeriodReview, held: Held) -> str:
    """Split the return into β · the market's return and the rest, or return an empty string if β is unknown."""
    beta = held.at_start.beta
    if np.isnan(with_market := beta * review.market_return):
        return ""
    return (
        f"Of the portfolio's {percent(review.total_return, signed=True)}, {words.points(with_market)} came with the "
        f"market, at a beta of {beta:.2f}, and {words.points(review.total_return - with_market)} from the holdings' "
        "own moves."
    )


def money(review: PeriodReview, held: Held) -> str:
    """Give the gain in money, or return an empty string if that is unknown."""
    if np.isnan(worth := held.worth):
        return ""
    gain = worth * review.total_return
    unit = held.book.weighed.currency or "in the prices' currency"
    return f"That is a {'gain' if gain >= 0 else 'loss'} of {abs(gain):,.0f} {unit}, on {worth:,.0f} at the start."


def risk_finding(review: PeriodReview, held: Held) -> str:
    """Say how volatility and beta changed from the first close to the last."""
    start, end = held.at_start, held.at_end
    if np.isnan(start.volatility + end.volatility):
        return "Risk at the start and at the end needs half a year of returns before each."
    told = f"the portfolio's volatility went from {start.volatility:.1%} to {end.volatility:.1%} a year"
    if not np.isnan(start.beta + end.beta):
        told += f", and its beta from {start.beta:.2f} to {end.beta:.2f}"
    return f"{words.opening(review)}, {told}."


def comparison(review: PeriodReview, other: PeriodReview) -> str:
    """Give both periods' returns, and the sector whose part differs most."""
    told = f"{words.headline(review)}. {words.headline(other)}."
    column = "contribution" if review.book else "return"
    now, then = (words.known_sectors(each).set_index("sector")[column] for each in (review, other))
    if len(differences := (now - then).dropna()) < 2:
        return told
    sector = differences.abs().idxmax()
    size = words.points if review.book else lambda change: percent(change, signed=True)
    what = "contributed" if review.book else "had an average return of"
    sizes = f"{size(now[sector])} against {size(then[sector])}"
    return f"{told} The sector that differs most is {sector}, which {what} {sizes}."
