"""Where a portfolio's risk is bunched: the holdings that have moved together over the trailing window."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from slcore.holdings.book import Book
from slcore.holdings.risk import Fall, trailing_rows, worst_fall

LEAST_CORRELATION = 0.5
MOST_GROUPED = 1000
"""Only so many of the largest holdings are grouped, since the work grows with their pairs."""


class Cluster(NamedTuple):
    """Holdings that move together, largest first.

    `correlation` is the mean over their pairs, and `risk_share` their share of the portfolio's variance. On their
    `worst_day` in the period they added `worst_contribution` to its return. `fall` is the worst of the group alone.
    """

    tickers: list[str]
    weight: float
    correlation: float
    risk_share: float
    worst_day: pd.Timestamp
    worst_contribution: float
    fall: Fall | None


def recent_returns(book: Book) -> pd.DataFrame:
    """Return the holdings' returns over the trailing window that ends with the period, or none if under half exist."""
    rows = trailing_rows(book.stock_history.index)
    recent = book.stock_history.loc[: book.period.last].tail(rows).dropna(how="all")
    return recent if len(recent) >= rows // 2 else recent.iloc[:0]


def risk_shares(book: Book) -> pd.Series:
    """Split the portfolio's recent variance among the holdings: cov(w(i) · r(i), R) / var(R). The shares sum to 1."""
    parts = recent_returns(book).fillna(0) * book.weights
    total = parts.sum(axis=1)
    if len(total) < 2 or not total.var() > 0:
        return pd.Series(np.nan, book.weights.index)
    centred = total - total.mean()
    return centred @ parts / (centred @ centred)


def clusters(book: Book) -> list[Cluster]:
    """Group the holdings by average linkage down to `LEAST_CORRELATION`, with the riskiest group first.

    A short position's returns change sign, so that a hedge is not taken for more of the same risk.
    """
    recent = (recent_returns(book) * np.sign(book.weights))[book.weights.index[:MOST_GROUPED]]
    if recent.empty or len(book.weights) < 2:
        return []
    correlation = recent.corr(min_periods=trailing_rows(book.stock_history.index) // 2).fillna(0)
    distances = scipy.spatial.distance.squareform(np.clip(1 - correlation.to_numpy(), 0, 2), checks=False)
    tree = scipy.cluster.hierarchy.linkage(distances, "average")
    labels = scipy.cluster.hierarchy.fcluster(tree, 1 - LEAST_CORRELATION, "distance")
    groups = [correlation.index[labels == label].tolist() for label in np.unique(labels)]
    shares = risk_shares(book)
    found = [_cluster(book, tickers, correlation, shares) for tickers in groups if len(tickers) > 1]
    return sorted(found, key=lambda cluster: -cluster.risk_share)


def _cluster(book: Book, tickers: list[str], correlation: pd.DataFrame, shares: pd.Series) -> Cluster:
    """Measure one group of holdings."""
    pairs = correlation.loc[tickers, tickers].to_numpy()[np.triu_indices(len(tickers), 1)]
    contribution = book.parts[tickers].sum(axis=1)
    own_returns = contribution / book.weights[tickers].abs().sum()
    return Cluster(
        tickers=tickers,
        weight=float(book.weights[tickers].sum()),
        correlation=float(pairs.mean()),
        risk_share=float(shares[tickers].sum(min_count=1)),
        worst_day=contribution.idxmin(),
        worst_contribution=float(contribution.min()),
        fall=worst_fall(book.growth(own_returns)),
    )
