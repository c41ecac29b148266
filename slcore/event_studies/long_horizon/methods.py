"""The three methods, applied to events that are already placed in the prices."""

from typing import Any

import numpy as np

from slcore.arrays import Floats
from slcore.event_studies.long_horizon import buy_and_hold, calendar_time, significance
from slcore.event_studies.long_horizon.controls import Characteristics, covered_rows, events_nearby, match_controls
from slcore.event_studies.long_horizon.history import History
from slcore.event_studies.windows import EventWindow

CALENDAR_TIME = "Calendar time"
BUY_AND_HOLD = "Buy and hold"
CONTROL_FIRM = "Control firm"
METHODS = (CALENDAR_TIME, BUY_AND_HOLD, CONTROL_FIRM)
"""The first leads, since it alone allows for the model's betas."""
_POINTS = 60  # on the path of a BHAR


class HeldEvents:
    """E events, each bought at the close before its horizon and held to the end of it.

    `listed_events` are the stocks and days 0 of the whole list: a stock is no control within a horizon of its own
    events. `index_levels` (T,) make an index the reference, in place of the stocks. It does not share the bias of
    stocks that survived, so buy and hold is then not tested.

    Attributes
    ----------
    held
        K numbers of rows, from 0 to the horizon's length.
    bhar
        E × K buy-and-hold abnormal returns, for each method but calendar time.
    control
        Each event's control firm, or −1.
    members
        The BHARs that pseudo-portfolios are drawn from, or None if the reference is an index.
    """

    def __init__(
        self,
        history: History,
        characteristics: Characteristics,
        stock: np.ndarray,
        day0_row: np.ndarray,
        horizon: EventWindow,
        listed_events: tuple[np.ndarray, np.ndarray],
        index_levels: Floats | None = None,
    ) -> None:
        self.history = history
        self.stock = stock
        self.length = horizon.last - horizon.first + 1
        self.bought_row = day0_row + horizon.first - 1
        self.held = np.unique(np.linspace(0, self.length, _POINTS + 1).round().astype(int))
        if index_levels is None:
            self.reference = buy_and_hold.stock_reference(history, self.bought_row, self.length)
        else:
            self.reference = buy_and_hold.index_reference(index_levels, self.bought_row, self.length)
        self.members = buy_and_hold.member_returns(history, self.reference) if index_levels is None else None
        can_be_bought = np.roll(history.traded, 1 - horizon.first, axis=0)
        eligible = can_be_bought & ~events_nearby(history, *listed_events, horizon.last)
        self.control = match_controls(characteristics, eligible, stock, day0_row)
        self.bhar = {
            BUY_AND_HOLD: buy_and_hold.against_reference(history, self.reference, stock, self.bought_row, self.held),
            CONTROL_FIRM: buy_and_hold.against_control(
                history, self.reference, stock, self.control, self.bought_row, self.held
            ),
        }

    def holdings(self, chosen: np.ndarray) -> np.ndarray:
        """Mark the stocks that the calendar-time portfolio of the `chosen` events holds on each row (T × N)."""
        bought_row = self.bought_row[chosen]
        return covered_rows(self.history, self.stock[chosen], bought_row + 1, bought_row + self.length)

    def estimates(self, chosen: np.ndarray, benchmark: calendar_time.Benchmark) -> dict[str, dict[str, Any]]:
        """Measure the `chosen` events by each method: `N`, `t`, `p_value`, and the abnormal return's `path` (K,).

        Calendar time's path is (1 + α)^k − 1. It counts the events whose horizon has a row that was fitted, and also
        tells whether it is `against_others` and how many of its portfolio's rows were `omitted`.
        """
        holdings = self.holdings(chosen)
        fit = calendar_time.portfolio_alpha(self.history, holdings, benchmark)
        fitted = fit.fitted.cumsum()
        covered = fitted[self.bought_row + self.length] > fitted[self.bought_row]
        found = {
            CALENDAR_TIME: {
                "N": int((covered & chosen).sum()),
                "t": fit.t,
                "p_value": fit.p_value,
                "alpha": fit.alpha,
                "path": (1 + fit.alpha) ** self.held - 1,
                "against_others": fit.against_others,
                "omitted": int(((holdings & self.history.listed).any(axis=1) & ~fit.fitted).sum()),
            }
        }
        for method, bhar in self.bhar.items():
            used = chosen & ~np.isnan(bhar[:, -1])
            own = bhar[used]
            t, p_value = self._test(method, used) if fit.against_others else (np.nan, np.nan)
            path = own.mean(axis=0) if len(own) else np.full(len(self.held), np.nan)
            found[method] = {"N": len(own), "t": t, "p_value": p_value, "path": path}
        return found

    def _test(self, method: str, used: np.ndarray) -> tuple[float, float]:
        """Give the t statistic and the p-value of one method's mean BHAR over the events `used`."""
        bhar = self.bhar[method][used, -1]
        if len(bhar) < 2 or (method == BUY_AND_HOLD and self.members is None):
            return np.nan, np.nan
        bought_row = self.bought_row[used]
        control = self.control[used] if method == CONTROL_FIRM else None
        inflation = significance.variance_inflation(self.history, self.stock[used], control, bought_row, self.length)
        if not inflation > 1e-9:  # the events are their own benchmark
            return np.nan, np.nan
        t = float(significance.t_statistic(bhar, method == BUY_AND_HOLD, inflation))
        if method == CONTROL_FIRM or self.members is None or np.isnan(t):
            return t, significance.student_p_value(t, len(bhar))
        return t, significance.empirical_p_value(t, self.members, self.reference.bought_rows.searchsorted(bought_row))
