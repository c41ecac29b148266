"""The prices that the monitor searches: prepared without hindsight, and checked to be enough."""

from collections.abc import Collection

import pandas as pd

from slcore.errors import SlcoreError
from slcore.panel.frequency import period
from slcore.panel.panel import Panel
from slcore.panel.prepared import Prepared, before, prepare_without_hindsight
from slcore.phrases import counted
from slcore.questions.alerting.thresholds import WARM_UP
from slcore.shocks.shock import FEWEST_STOCKS


def history(panel: Panel, exclude: Collection[str] = ()) -> Prepared:
    """Prepare a panel's stocks, but those in `exclude`, so that no later price can change an alert."""
    prepared = prepare_without_hindsight(panel, exclude)
    _check(prepared.returns)
    return prepared


def history_before(whole: Prepared, end: pd.Timestamp) -> Prepared:
    """Cut a `history` to that of the prices before `end`, with the same refusals."""
    prepared = before(whole, end)
    _check(prepared.returns)
    return prepared


def _check(returns: pd.DataFrame) -> None:
    """Refuse returns that are not daily, or that have too few rows or stocks to set thresholds from."""
    if len(returns) > 2 and (unit := period(returns.index[: WARM_UP + 1])) != "day":
        spacing = "are not a day apart" if unit == "row" else f"are a {unit} apart"
        raise SlcoreError(f"The monitor needs daily closes, and these prices {spacing}. Give one row per trading day.")
    if len(returns) <= WARM_UP:
        days = counted(len(returns) + 1, "day") if len(returns) else "at most one"
        raise SlcoreError(
            f"The monitor needs {WARM_UP + 2} trading days of prices, about a year, to set its thresholds. These have "
            f"{days}. Give a longer history, or a later date."
        )
    if (stocks := int(returns.notna().any().sum())) < FEWEST_STOCKS:
        raise SlcoreError(
            f"The monitor needs at least {FEWEST_STOCKS} stocks, to tell a few from the market, and there are "
            f"{stocks}. Give the whole panel, and name your own stocks as the watchlist."
        )
