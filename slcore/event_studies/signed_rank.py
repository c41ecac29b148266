"""Wilcoxon's (1945) signed-rank test that the CARs are symmetric about zero."""

import numpy as np
import pandas as pd
import scipy

from slcore.event_studies.event_list import ALL_EVENTS
from slcore.event_studies.significance import UNTESTED, Test, stars
from slcore.event_studies.windows import EventWindow

_COLUMNS = ["group", "window", "N", "median_CAR", "statistic", "p_value", "stars"]
_MAX_SKEW_BIAS = 1.0  # in standard errors


def signed_rank_tests(
    windows: pd.DataFrame, window_tests: pd.DataFrame, by_event: pd.DataFrame, picked_days: pd.DataFrame
) -> pd.DataFrame:
    """Test each row of a study's table of `windows` on that row's events. A difference between groups has no row.

    The test assumes all that the cross-sectional t does, so it has no p-value where that has none.
    """
    plain_t = window_tests[window_tests["test"] == "Cross-sectional t"].set_index(["group", "window"])["p_value"]
    rows = []
    for row in windows[windows["group"].isin([ALL_EVENTS, *by_event["group"].unique()])].itertuples():
        members = (by_event["group"] == row.group) | (row.group == ALL_EVENTS)
        if not picked_days.empty and not row.picked:
            window = EventWindow(row.first, row.last)
            members &= ~window.overlaps(picked_days["picked_first"], picked_days["picked_last"])
        cars = by_event.loc[members, f"CAR {row.window}"].dropna()
        statistic, p = UNTESTED if row.picked else _signed_rank(cars)
        if pd.isna(plain_t[row.group, row.window]):
            p = np.nan
        rows.append([row.group, row.window, len(cars), cars.median(), statistic, p, stars(p)])
    return pd.DataFrame(rows, columns=_COLUMNS)


def _signed_rank(cars: pd.Series) -> Test:
    """Sum the ranks of |CAR| over the positive CARs, W⁺, and give its two-sided p-value. Zeros are dropped.

    There is no p-value if the CARs are so skewed that W⁺ would be far off even with their mean taken away.
    """
    nonzero = cars[cars != 0].to_numpy()
    if len(nonzero) < 2:
        return UNTESTED
    is_skewed = abs(_z_score(nonzero - nonzero.mean())) > _MAX_SKEW_BIAS
    ranks = scipy.stats.rankdata(np.abs(nonzero))
    return float(ranks[nonzero > 0].sum()), np.nan if is_skewed else float(scipy.stats.wilcoxon(nonzero).pvalue)


def _z_score(values: np.ndarray) -> float:
    """Standardise the sum of the signed ranks."""
    ranks = scipy.stats.rankdata(np.abs(values))
    return float(ranks @ np.sign(values) / np.sqrt(ranks @ ranks))
