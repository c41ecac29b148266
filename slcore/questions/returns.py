"""When did returns shift?"""

import pandas as pd

from slcore.panel import transforms
from slcore.panel.prepared import StockRules
from slcore.questions.question import WHOLE_MARKET
from slcore.questions.shifts.return_shift import ReturnShift


class Returns(ReturnShift):
    title = "When did returns shift?"
    short_name = "Crashes and rallies"
    family = WHOLE_MARKET
    explanation = "Days and spells in which many stocks rose or fell together."
    null = "no stock's mean return ever changes, and any day's moves could as well have had the opposite sign"
    stock_rules = StockRules(skewness_filter=True)

    def measure(self, returns: pd.DataFrame) -> pd.DataFrame:
        return returns

    def standardise(self, measured: pd.DataFrame) -> pd.DataFrame:
        return transforms.unit_variance(measured)
