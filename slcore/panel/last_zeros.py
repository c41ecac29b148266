"""Prices that end in zeros: a company that failed, or a vendor's way of writing that there is no price."""

import numpy as np
import pandas as pd

from slcore.errors import AmbiguousFileError
from slcore.panel.spells import has_log
from slcore.phrases import some

LOSS = "loss"
PADDING = "padding"
MEANINGS = {LOSS: "A total loss", PADDING: "No price: the stock left the data"}
COLLAPSE = 0.2
"""A stock whose last price is below this share of its highest in the year before was failing."""


def last_zeros(prices: pd.DataFrame, meaning: str | None) -> pd.DataFrame:
    """Tabulate the series that end in zeros, by ticker: the `date` of the first, and their `meaning` or "" if unknown.

    Unless the source or the user gave the `meaning`, zeros are padding if the table has them before a listing or the
    series has them between prices. Otherwise they are a loss after a `COLLAPSE`.
    """
    is_zero = prices.to_numpy() == 0
    rows = {}
    pads_before_listing = False
    for column in np.flatnonzero(is_zero.any(axis=0)):
        series = prices.iloc[:, column]
        priced = series[has_log(series.to_numpy())]
        zeros = series.index[is_zero[:, column]]
        if priced.empty or zeros[0] < priced.index[0]:
            pads_before_listing = True
        if priced.empty or zeros[-1] < priced.index[-1]:
            continue
        last = priced.index[-1]
        has_collapsed = priced.iloc[-1] < COLLAPSE * priced.loc[last - pd.DateOffset(years=1) :].max()
        evidence = PADDING if zeros[0] < last else LOSS if has_collapsed else ""
        rows[series.name] = zeros[zeros > last][0], evidence
    table = pd.DataFrame(list(rows.values()), list(rows), ["date", "meaning"])
    if meaning or pads_before_listing:
        table["meaning"] = meaning or PADDING
    return table


def question(undecided: pd.DataFrame) -> AmbiguousFileError:
    """Make the error that asks what these rows of `last_zeros` mean."""
    named = some([f"{ticker} on {day:%Y-%m-%d}" for ticker, day in undecided["date"].items()], 5)
    cause = f"Prices go to 0 and stay there: {named}. That is a total loss, or else the source writes 0 for no price."
    remedy = 'Set last_zeros="loss" or last_zeros="padding" (--last-zeros).'
    error = AmbiguousFileError(f"{cause} {remedy}", "last_zeros", dict(MEANINGS.items()))
    error.cause = cause
    return error
