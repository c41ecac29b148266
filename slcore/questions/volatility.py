"""When did risk regimes change?"""

import pandas as pd

from slcore.panel import transforms
from slcore.questions.question import WHOLE_MARKET
from slcore.questions.shifts.volatility_shift import VolatilityShift, volatility


class Volatility(VolatilityShift):
    title = "When did risk regimes change?"
    short_name = "Calms and storms"
    family = WHOLE_MARKET
    explanation = "Lasting changes in the volatility of most stocks."
    null = (
        "each stock's volatility keeps one level with only short memory, so that even an ordinary "
        "months-long calm or storm counts as a change"
    )
    quantity = volatility("volatility", "Figures are annualised volatility, averaged over the stocks named.")

    def signed_moves(self, returns: pd.DataFrame) -> pd.DataFrame:
        return returns

    def scores(self, sizes: pd.DataFrame) -> pd.DataFrame:
        return transforms.normal_scores(sizes)
