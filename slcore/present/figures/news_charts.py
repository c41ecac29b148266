"""The picture beside each piece of the monitor's news."""

from collections.abc import Sequence

import plotly.graph_objects as go

from slcore.monitoring.large_moves import Move
from slcore.monitoring.watch import Watch
from slcore.phrases import first_sentence
from slcore.present.figures import alert_charts, close_up
from slcore.present.words.news import Item
from slcore.questions.close_ups import PricePaths
from slcore.questions.question import CLOSE_UP_MARGIN


def figure(watch: Watch, item: Item, height: int) -> go.Figure | None:
    """Draw an alert's close-up, or the prices around some large moves. A stop has no picture."""
    if item.alert:
        return alert_charts.figure(watch, item.alert, height)
    if item.moves:
        return close_up.draw(_price_paths(watch, item.moves), watch.scan.panel.directory["name"].to_dict(), height)
    return None


def source(watch: Watch) -> str:
    """Write the line under a picture that is shown alone."""
    return f"As of {watch.days[-1]:%Y-%m-%d}. {first_sentence(watch.scan.panel.caption)} Drawn with slcore."


def _price_paths(watch: Watch, moves: Sequence[Move]) -> PricePaths:
    """Take the moving stocks' prices around their day. Beside the market's move alone, those are all watched stocks."""
    prices = watch.scan.prepared.coverage.prices
    since = min(move.since for move in moves)
    first, last = prices.index.get_indexer([since, moves[0].date])
    shown = prices.iloc[max(first - CLOSE_UP_MARGIN, 0) : last + 1 + CLOSE_UP_MARGIN]
    tickers = [move.ticker for move in moves if move.ticker]
    if not tickers:
        moved = (prices.iloc[last] / prices.iloc[first] - 1)[watch.watchlist].dropna()
        tickers = list(moved.abs().sort_values(ascending=False).index)
    market = watch.scan.market.levels[shown.index].rename(watch.scan.market.name)
    return PricePaths(shown[tickers], market, [(since, moves[0].date)])
