"""Recipes: each turns log returns into a panel whose mean changes answer one question."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from slcore.errors import SlcoreError

HALF_LIFE = 30
CLIP = 4.0


@dataclass(frozen=True)
class Recipe:
    """`measure` gives the quantity in the user's units; `standardise` gives the detector's panel."""

    question: str
    measure: Callable[[pd.DataFrame], pd.DataFrame]
    standardise: Callable[[pd.DataFrame], pd.DataFrame]
    quantity: str
    null: str
    filters_skewness: bool = False
    directions: tuple[str, str] = ("Gainers", "Losers")


def _unchanged(frame: pd.DataFrame) -> pd.DataFrame:
    return frame


def _unit_variance(frame: pd.DataFrame) -> pd.DataFrame:
    return (frame - frame.mean()) / frame.std()


def market_residuals(returns: pd.DataFrame) -> pd.DataFrame:
    """Residuals of each stock's regression on the equal-weighted market."""
    centred = returns - returns.mean()
    market = centred.mean(axis=1).to_numpy()
    residuals = centred - np.outer(market, market @ centred.to_numpy() / max(market @ market, 1e-300))
    if returns.shape[1] < 3 or (residuals.std() < 1e-9 * returns.std()).any():
        raise SlcoreError(
            "The market-adjusted recipe needs at least 3 distinct stocks to form a market. "
            "Add stocks, or use the returns recipe."
        )
    return residuals


def _over_trailing_volatility(residuals: pd.DataFrame) -> pd.DataFrame:
    size = residuals.abs()
    lagged = size.shift()
    lagged.iloc[0] = size.iloc[:HALF_LIFE].mean()  # the first rows have no past to go by
    volatility = lagged.ewm(halflife=HALF_LIFE, adjust=False).mean().to_numpy()
    scaled = residuals.to_numpy() / np.maximum(volatility, 0.25 * size.mean().to_numpy())
    scaled -= np.median(scaled, axis=0)
    scaled /= np.median(np.abs(scaled), axis=0) / scipy.special.ndtri(0.75)
    return pd.DataFrame(scaled.clip(-CLIP, CLIP), residuals.index, residuals.columns)


def _normal_scores(sizes: pd.DataFrame) -> pd.DataFrame:
    return scipy.special.ndtri((sizes.rank() - 0.5) / sizes.count())


RECIPES = {
    "returns": Recipe(
        "When did returns shift?",
        _unchanged,
        _unit_variance,
        "log return",
        "no stock's mean return ever changes, and any day's moves could as well have had the opposite sign",
        filters_skewness=True,
    ),
    "market-adjusted": Recipe(
        "When did some stocks break from the market?",
        market_residuals,
        _over_trailing_volatility,
        "return beyond the market",
        "no stock's mean return relative to the market ever changes, and any day's departures from the "
        "market could as well have had the opposite sign",
    ),
    "volatility": Recipe(
        "When did risk regimes change?",
        pd.DataFrame.abs,
        _normal_scores,
        "absolute return",
        "each stock's volatility keeps one level with only short memory, so that even an ordinary "
        "months-long calm or storm counts as a change",
        directions=("More volatile", "Calmer"),
    ),
    "paper": Recipe(
        "What does the paper find?",
        lambda returns: returns.diff().iloc[1:],
        _unchanged,
        "change in log return",
        "the day-to-day change in each stock's return keeps one mean, which holds almost by construction "
        "after differencing twice, so expect nothing significant",
        filters_skewness=True,
    ),
}
