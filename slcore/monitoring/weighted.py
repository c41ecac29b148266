"""A watch of a portfolio, which also says what each day and each piece of news cost."""

from dataclasses import replace
from datetime import date

import pandas as pd

from slcore.data.saved_list import STOCK
from slcore.errors import SlcoreError
from slcore.holdings.identity import identified
from slcore.holdings.table import AMOUNTS, as_holdings
from slcore.holdings.weights import weigh
from slcore.monitoring.scan import Scan
from slcore.monitoring.watch import Watch, watch
from slcore.panel.panel import Panel


def watched_in(holdings: pd.DataFrame, panel: Panel) -> list[str]:
    """List the stocks among some holdings, each by a text that finds no other company in these prices."""
    rows = identified(as_holdings(holdings), panel)[0]
    stocks = rows[rows["kind"] == STOCK]
    return list(dict.fromkeys(stocks["symbol"]))


def watch_holdings(
    scan: Scan, holdings: pd.DataFrame, since: date | None, large_move: float, currency: str = "", preferred: str = ""
) -> Watch:
    """Watch the stocks among some holdings, and weigh them if they have amounts, as `weigh` does.

    Weights that cannot be known only cause a caution, since the stocks can be watched without them.
    """
    found = watch(scan, since, watched_in(holdings, scan.panel), large_move)
    if holdings.reindex(columns=AMOUNTS).isna().all(axis=None):
        return found
    try:
        weighed = weigh(holdings, scan.prepared.panel, currency, preferred)
    except SlcoreError as error:
        return replace(found, cautions=[*found.cautions, f"No costs are given. {error}"])
    return replace(found, weighed=weighed) if weighed.has_amounts else found
