"""A watch of a portfolio, which also says what each day and each piece of news cost."""

from dataclasses import replace

import pandas as pd

from slcore.errors import SlcoreError
from slcore.holdings.weights import AMOUNTS, weigh
from slcore.monitoring.watch import Watch
from slcore.phrases import some


def watched_in(holdings: pd.DataFrame) -> list[str]:
    """List the stocks among some holdings, each by its ticker, or by its name if it has none."""
    stocks = holdings[holdings["kind"] == "stock"]
    return list(dict.fromkeys(stocks["ticker"].fillna(stocks["name"])))


def weighted(watch: Watch, holdings: pd.DataFrame) -> Watch:
    """Give a watch the weights of its stocks, if `holdings` (as `read_holdings` gives them) have any amounts.

    Weights that cannot be known only cause a caution, since the stocks can be watched without them.
    """
    if holdings.reindex(columns=AMOUNTS).isna().all(axis=None):
        return watch
    try:
        weighed = weigh(holdings, watch.scan.panel, watch.days[-1].date())
    except SlcoreError as error:
        return replace(watch, cautions=[*watch.cautions, f"No costs are given. {error}"])
    if not weighed.has_amounts:
        return watch
    notes = []
    if len(left_out := weighed.left_out):
        labels = left_out["ticker"].fillna(left_out["kind"]).unique().tolist()
        notes.append(f"Costs are shares of the held stocks that have prices, and so leave out {some(labels, 5)}.")
    return replace(watch, weights=weighed.weights, notes=[*watch.notes, *notes])
