"""Warnings of returns that cover more than one day: after a gap in the dates, or after some stocks' halt."""

import numpy as np

from slcore.panel.spans import Spans
from slcore.phrases import counted, some

_MOST_NAMED = 3


def cautions(spans: Spans, first_row: int) -> list[str]:
    """Warn of the gaps in the dates and of the halts that end from `first_row` of the returns on."""
    warnings = [_gaps_in_dates(spans, first_row), _halts(spans, first_row)]
    return [warning for warning in warnings if warning]


def _gaps_in_dates(spans: Spans, first_row: int) -> str:
    """Name the closes between which trading days are lacking, the longest gap first."""
    rows = first_row + np.flatnonzero(spans.days[first_row:] > 1)
    if not len(rows):
        return ""
    gaps = [
        f"from {spans.closes[row]:%Y-%m-%d} to {spans.closes[row + 1]:%Y-%m-%d} ({spans.days[row]:,} days)"
        for row in sorted(rows, key=lambda row: -spans.days[row])
    ]
    return (
        f"The closes searched have {counted(len(gaps), 'gap')}: {some(gaps, _MOST_NAMED)}. A move across a gap is "
        "measured over all its days. Unless the market was closed, add the missing prices."
    )


def _halts(spans: Spans, first_row: int) -> str:
    """Name the stocks that traded again after missing or repeated prices, the latest first."""
    rows, columns = np.nonzero(spans.resumed[first_row:])
    if not len(rows):
        return ""
    tickers = list(spans.tickers[columns[::-1]].unique())
    latest = spans.closes[first_row + rows[-1] + 1]
    return (
        f"{counted(len(tickers), 'stock')} traded again after missing or repeated prices, most recently on "
        f"{latest:%Y-%m-%d}: {some(tickers, 5)}. Such a move runs from the last real price, and is compared with the "
        "market over the same days."
    )
