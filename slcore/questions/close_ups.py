"""What the close-up of an event shows. A question picks one of these, and `present.figures.close_up` draws it."""

from typing import NamedTuple

import pandas as pd

from slcore.questions.events import Side
from slcore.questions.quantity import Quantity


class PricePaths(NamedTuple):
    """The prices of an event's stocks around it, dates × tickers and strongest first, beside an index of the market.

    `legs` holds the closes between which each told move is measured, the main one first. `rising` says of each
    ticker whether the main move was a rise. Without it, the prices over the main leg decide.
    """

    prices: pd.DataFrame
    market: pd.Series
    legs: list[tuple[pd.Timestamp, pd.Timestamp]]
    rising: dict[str, bool] | None = None


class Levels(NamedTuple):
    """A quantity over a `trailing` window, dates × tickers, with each side's level before and after the change.

    `days` are the first day on show of the old level, and the first and last of the new. `window` is in words.
    `rising` says of each stock that may be named whether its level rose.
    """

    trailing: pd.DataFrame
    sides: list[Side]
    days: pd.DatetimeIndex
    quantity: Quantity
    window: str
    rising: dict[str, bool]
