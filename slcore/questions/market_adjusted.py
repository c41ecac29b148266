"""When did some stocks break from the market?"""

import numpy as np
import pandas as pd

from slcore.arrays import Ints
from slcore.detection.attribution import Attribution
from slcore.panel import transforms
from slcore.panel.prepared import StockRules
from slcore.questions.question import WHOLE_MARKET
from slcore.questions.shifts.return_shift import ReturnShift


class MarketAdjusted(ReturnShift):
    title = "When did some stocks break from the market?"
    short_name = "Winners and losers"
    family = WHOLE_MARKET
    explanation = "Days that sorted many stocks into winners and losers, and lasting drifts from the market."
    null = (
        "no stock's mean return relative to the market ever changes, and any day's departures from the "
        "market could as well have had the opposite sign"
    )
    stock_rules = StockRules(needs_market=True)
    against_market = True
    read_by_events = frozenset({"standardised"})

    def measure(self, returns: pd.DataFrame) -> pd.DataFrame:
        return self.market_residuals(returns)

    def standardise(self, measured: pd.DataFrame) -> pd.DataFrame:
        return transforms.clipped_z_scores(measured)

    def named_stocks(self, tested: Attribution, candidates: Ints, unusual: slice, faulty: bool) -> Ints:
        """Also name each stock that was clipped all through a shock, since clipping hid it from the test."""
        if not tested.lasting and not faulty:
            clipped = (np.abs(self.standardised.to_numpy()[unusual]) >= transforms.CLIP).all(axis=0)
            candidates = np.union1d(candidates, np.flatnonzero(clipped & np.isfinite(tested.z)))
        return super().named_stocks(tested, candidates, unusual, faulty)
