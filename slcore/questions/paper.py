"""What does the paper find? The steps of the S&P 500 study in Huang (2025)."""

import pandas as pd

from slcore.panel.prepared import StockRules
from slcore.questions.question import THE_PAPER
from slcore.questions.shifts.return_shift import ReturnShift


class Paper(ReturnShift):
    title = "What does the paper find?"
    short_name = "Huang's own steps"
    family = THE_PAPER
    explanation = "The published study, on returns that are differenced again. Try c = 4000."
    null = (
        "the day-to-day change in each stock's return keeps one mean, which holds almost by construction "
        "after differencing twice, so expect nothing significant"
    )
    stock_rules = StockRules(skewness_filter=True, leaves_out_skewed=True)
    as_published = True

    @property
    def dates(self) -> pd.DatetimeIndex:
        return super().dates[1:]

    def measure(self, returns: pd.DataFrame) -> pd.DataFrame:
        return returns.diff().iloc[1:]

    def standardise(self, measured: pd.DataFrame) -> pd.DataFrame:
        return measured
