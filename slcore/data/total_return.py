"""The index's dividends. Yahoo leaves them out of ^GSPC's adjusted close, and has them in ^SP500TR."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from slcore.data.store import History

SYMBOL = "^SP500TR"
FIRST_DAY = date(1988, 1, 4)
"""Yahoo has no total return index before this day."""
_MAX_MISSING_DAYS = 5
"""The dividends of so many missing days in a row are counted on the next day that has a level."""


def with_dividends(index: History, total_return: History) -> History:
    """Adjust the `index` for dividends like a stock, so that its last adjusted close is its last plain one.

    The result's `dividends_from` is the first day from which `total_return` covers the index to its end.
    If it lacks the index's last day, the index is returned as it is.
    """
    ratio = pd.Series(total_return.close, total_return.dates).reindex(index.dates) / index.close
    ratio = ratio.where(ratio > 0).ffill(limit=_MAX_MISSING_DAYS, limit_area="inside")
    covered = ratio.notna()[::-1].cummin()[::-1].to_numpy()
    if not covered.any():
        return index
    factor = ratio.where(covered).bfill().to_numpy() / ratio.iloc[-1]
    return replace(index, adjusted=index.close * factor, dividends_from=index.dates[covered][0].item())


def has_dividends(index: History, start: date) -> bool:
    """Say whether the adjusted closes of the `index` have dividends on all its days from `start` on."""
    if index.dividends_from is None:
        return False
    without = index.dates[index.dates < np.datetime64(index.dividends_from)]
    return not (without >= np.datetime64(start)).any()


def lacks_dividends(index: History, start: date) -> bool:
    """Say whether the `index` lacks dividends that Yahoo should have, on any day from `start` on."""
    return not has_dividends(index, max(start, FIRST_DAY))
