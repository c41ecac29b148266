"""Recipes: each turns log returns into a panel whose mean changes answer one question.

An entry in `RECIPES` puts a recipe in the library, the command line and the sidebar.
"""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from slcore.prepare import transforms

Transform = Callable[[pd.DataFrame], pd.DataFrame]


@dataclass(frozen=True)
class Recipe:
    """`measure` gives the quantity in the user's units, and `standardise` the detector's panel. Both keep NaN."""

    question: str
    measure: Transform
    standardise: Transform
    how: str = ""
    null: str = "the mean of this quantity never changes"
    filters_skewness: bool = False  # if not, stale series and near duplicates are left out instead
    relative: bool = False  # moves are told against the market
    risk: bool = False  # a change is told as one in volatility
    always_ragged: bool = False
    groups: bool = False  # it looks for shocks to related stocks, not for change-points
    as_published: bool = False  # plain closes, complete series and one noise model, as in the paper
    near: int | None = None  # rows each side within which a stock must have changed, to be named for a lasting shift
    opening_events: int = 8


RECIPES = {
    "returns": Recipe(
        "When did returns shift?",
        transforms.unchanged,
        transforms.unit_variance,
        "Crashes and rallies",
        "no stock's mean return ever changes, and any day's moves could as well have had the opposite sign",
        filters_skewness=True,
    ),
    "group-shocks": Recipe(
        "When did a few related stocks jump together?",
        transforms.market_residuals,
        transforms.over_trailing_volatility,
        "News that hit one industry",
        relative=True,
        always_ragged=True,
        groups=True,
        opening_events=20,
    ),
    "stock-risk": Recipe(
        "When did some stocks become riskier than the rest?",
        transforms.own_moves,
        transforms.scores_among_stocks,
        "Lasting shifts in a stock's own volatility",
        "each stock's volatility keeps its rank among the others, with only short memory. Real stocks drift in "
        "rank over the years, so expect many changes",
        relative=True,
        risk=True,
        always_ragged=True,
        near=63,
        opening_events=12,
    ),
    "market-adjusted": Recipe(
        "When did some stocks break from the market?",
        transforms.market_residuals,
        transforms.over_trailing_volatility,
        "Days of many winners and losers",
        "no stock's mean return relative to the market ever changes, and any day's departures from the "
        "market could as well have had the opposite sign",
        relative=True,
    ),
    "volatility": Recipe(
        "When did risk regimes change?",
        pd.DataFrame.abs,
        transforms.normal_scores,
        "The market's calms and storms",
        "each stock's volatility keeps one level with only short memory, so that even an ordinary "
        "months-long calm or storm counts as a change",
        risk=True,
    ),
    "paper": Recipe(
        "What does the paper find?",
        lambda returns: returns.diff().iloc[1:],
        transforms.unchanged,
        "Huang's own steps; try c = 4000",
        "the day-to-day change in each stock's return keeps one mean, which holds almost by construction "
        "after differencing twice, so expect nothing significant",
        filters_skewness=True,
        as_published=True,
    ),
}
