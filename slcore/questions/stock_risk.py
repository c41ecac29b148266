"""When did some stocks become riskier than the rest?"""

import pandas as pd

from slcore.prepare import transforms
from slcore.prepare.market import median
from slcore.prepare.panel import StockRules
from slcore.questions.question import FEW_STOCKS
from slcore.questions.shifts.abrupt_shift import AbruptShift
from slcore.questions.shifts.volatility_shift import VolatilityShift, volatility


class StockRisk(AbruptShift, VolatilityShift):
    title = "When did some stocks become riskier than the rest?"
    short_name = "Own risk"
    family = FEW_STOCKS
    explanation = "Lasting shifts in the volatility that the market does not explain."
    null = (
        "each stock's volatility keeps its rank among the others, with only short memory. Real stocks drift in "
        "rank over the years, so expect many changes"
    )
    stock_rules = StockRules(needs_market=True, always_ragged=True)
    against_market = True
    default_events = 12
    reach = 63
    quantity = volatility(
        "own volatility",
        "Figures are annualised volatility, of the part of each return that the market does not explain, averaged "
        "over the stocks named.",
    )

    def signed_moves(self, returns: pd.DataFrame) -> pd.DataFrame:
        return self.market_residuals(returns)

    def scores(self, sizes: pd.DataFrame) -> pd.DataFrame:
        """Normal scores, across each day's stocks, of each size over its stock's median. Calm and storm drop out."""
        return transforms.normal_scores(sizes / median(sizes.to_numpy(), 0), "columns")
