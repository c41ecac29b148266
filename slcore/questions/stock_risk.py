"""When did some stocks become riskier than the rest?"""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from slcore.arrays import Floats
from slcore.panel import transforms
from slcore.panel.prepared import Prepared, StockRules
from slcore.panel.robust import median
from slcore.questions.alerting.rising_risk import Rise, rises
from slcore.questions.alerting.search import AlertSearch, SharedPass
from slcore.questions.events import SHIFT, SPARSE, Event
from slcore.questions.quantity import Quantity
from slcore.questions.question import FEW_STOCKS, Question
from slcore.questions.shifts.abrupt_shift import AbruptShift
from slcore.questions.shifts.volatility_shift import VolatilityShift, volatility
from slcore.shocks.shock import YEAR


class RisingRiskAlerts(AlertSearch):
    """Raises a rise in a few stocks' own volatility while it is under way."""

    kind = "rising risk"
    place = 3

    def findings(self, per_year: float) -> list[Rise]:
        return rises(self.shared.residuals, self.shared.dates, per_year, self.shared.close_peers)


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
    alert_search = RisingRiskAlerts

    @cached_property
    def quantity(self) -> Quantity:
        return volatility(
            "own volatility",
            f"Figures are annualised volatility, of the part of each return that {self.market.name} does not explain, "
            "averaged over the stocks named.",
        )

    def signed_moves(self, returns: pd.DataFrame) -> pd.DataFrame:
        return self.market_residuals(returns)

    def scores(self, sizes: pd.DataFrame) -> pd.DataFrame:
        """Divide each size by its stock's median, and take normal scores across each day's stocks.

        So a change in the volatility of the whole market drops out.
        """
        return transforms.normal_scores(sizes / median(sizes.to_numpy(), 0), "columns")

    @classmethod
    def for_alerts(cls, prepared: Prepared, shared: SharedPass) -> Question:
        return RisingRisk(prepared, shared.residuals)


class RisingRisk(StockRisk):
    """Turns a detected rise in own volatility into an event with a sentence and a close-up.

    Own volatility is here that of the `residuals` on a trailing beta, rows × stocks, which need no later row.
    """

    noun = "rise in risk"

    def __init__(self, prepared: Prepared, residuals: Floats) -> None:
        super().__init__(prepared)
        self._residuals = residuals

    @cached_property
    def measured(self) -> pd.DataFrame:
        return pd.DataFrame(self._residuals, self.dates, self.tickers).abs().where(self.prepared.returns.notna())

    @cached_property
    def _per_year(self) -> float:
        """Trading days a year. Those in a hole count, since each residual is scaled to one day."""
        spans = self.prepared.spans
        days = len(self.dates) - 1 if spans is None else int(spans.days[1:].sum())
        return days / ((self.dates[-1] - self.dates[0]) / YEAR)

    def alert_event(self, finding: Rise) -> Event:
        baseline = slice(finding.baseline, finding.start)
        rows = slice(finding.start, finding.stop)
        figures = self.level_change(finding.columns, baseline, rows, keep_order=True)
        start, end = figures.days
        return Event(
            key=f"{end:%Y-%m-%d}",
            date=start,
            start=start,
            end=end,
            score=finding.score,
            strength=finding.score,
            kind=SHIFT,
            breadth=SPARSE,
            figures=figures,
            suspect=self.suspect(replace(figures, baseline=None)),
            years=finding.years,
        )
