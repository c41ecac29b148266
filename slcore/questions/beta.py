"""When did some stocks' beta change?

If a stock's beta moves by δ, its residual on the old beta gains δ times the market's return. So the product of residual
and market has a step in its mean, and the detector applies. docs/reference/method.md has the steps.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.detection.attribution import Attribution, discoveries
from slcore.detection.refine import LASTING_ROWS
from slcore.detection.search import ChangePoint
from slcore.errors import SlcoreError
from slcore.panel import transforms
from slcore.panel.prepared import StockRules
from slcore.progress import Progress
from slcore.questions.moves import column_means
from slcore.questions.quantity import Quantity
from slcore.questions.question import FEW_STOCKS, Answer, Threshold
from slcore.questions.shifts.abrupt_shift import AbruptShift

FEWEST_STOCKS = 8
FEWEST_ROWS = 120
MARKET_CLIP = 0.5
HUGE_DAY = 2.5
"""With m the market's return over its trailing mean size, a day's weight is clip(m, ±MARKET_CLIP) / max(1, |m| /
HUGE_DAY). On a huge day every small error in a beta shows, and a few such days must not decide."""
DATE_CONFIDENCE = 15.2
"""−2 log(1 − √0.999): the 99.9% quantile of twice the log likelihood ratio for the row of a change in mean."""
FALSE_DISCOVERY_RATE = 0.005
"""Stricter than for other questions, since most real betas drift a little over any two years. If no stock passes,
the usual rate applies."""


class Beta(AbruptShift):
    title = "When did some stocks' beta change?"
    short_name = "Beta"
    family = FEW_STOCKS
    explanation = "Lasting shifts in how strongly a few stocks follow the market."
    null = (
        "each stock's beta keeps one value. Real betas always drift, so expect many changes: the test says that a "
        "change is not noise, and not that it is large or sudden"
    )
    stock_rules = StockRules(needs_market=True, always_ragged=True)
    against_market = True
    default_events = 12
    reach = 250
    smoothing = 63
    read_by_events = frozenset({"standardised"})

    @cached_property
    def quantity(self) -> Quantity:
        return Quantity(
            "beta",
            f"Figures are least-squares betas of simple returns{self.against()}, averaged over the stocks named.",
            in_percent=False,
            suffix=self.against(),
            directions=("Higher beta", "Lower beta"),
            needs_many_rows=True,
        )

    def measure(self, returns: pd.DataFrame) -> pd.DataFrame:
        """Take each stock's residual on the market, after checking that there is enough data for betas."""
        stocks = int((returns.count() >= FEWEST_ROWS).sum())
        if stocks < FEWEST_STOCKS:
            raise SlcoreError(
                f"Changes in beta need at least {FEWEST_STOCKS} stocks with {FEWEST_ROWS} returns each. Here {stocks} "
                f"of {returns.shape[1]} stocks have as many, over {len(returns)} rows. Add stocks, or widen the range."
            )
        return self.market_residuals(returns)

    def standardise(self, measured: pd.DataFrame) -> pd.DataFrame:
        """Rank residual / trailing size among each day's stocks as normal scores, and apply the day's weight."""
        market = pd.DataFrame(self.market_log_returns(), measured.index)
        scaled = transforms.over_trailing_size(market).to_numpy()
        weights = scaled.clip(-MARKET_CLIP, MARKET_CLIP) / np.maximum(1, np.abs(scaled) / HUGE_DAY)
        return transforms.normal_scores(transforms.over_trailing_size(measured), "columns") * weights

    def attribute(self, change: ChangePoint, previous: int, following: int) -> Attribution:
        """Test `reach` rows on each side, whatever the neighbours: in a calm market a beta takes a year to measure.

        Those rows may hold other stocks' changes, so a stock is named only if this date fits its own.
        """
        panel = self.detector.panel
        position = change.position
        start = max(position - self.reach, 0)
        stop = min(position + self.reach, panel.rows)
        tested = Attribution.over(panel, start, position, stop, lasting=True)
        if min(position - start, stop - position) < LASTING_ROWS:  # too near an end for any beta
            return replace(tested, affected=tested.affected[:0])
        changed = discoveries(tested.z, FALSE_DISCOVERY_RATE)
        changed = changed if len(changed) else tested.affected
        values = self.standardised.to_numpy()[start:stop, changed] / np.sqrt(self.noise_model.variance)
        return replace(tested, affected=changed[_fits_date(values, position - start)])

    def answer(self, threshold: Threshold, progress: Progress) -> Answer:
        """Search as usual, and warn if the rows are weeks or months."""
        answer = super().answer(threshold, progress)
        if self.period not in ("week", "month") or not answer.positions:
            return answer
        note = (
            f"One stock's beta takes hundreds of returns to measure, and these prices have {len(self.dates):,} "
            f"{self.period}ly ones. So a change may show in the panel and name no stock. Daily prices name more."
        )
        return answer._replace(notes=(*answer.notes, note))

    def level(self, rows: slice, columns: Ints) -> Floats:
        """Compute each stock's cov(r, market) / var(market), over the rows on which it is listed."""
        returns = self.moves.simple[rows, columns]
        market = np.where(np.isnan(returns), np.nan, self.moves.market[rows, None])
        market -= column_means(market)
        with np.errstate(invalid="ignore", divide="ignore"):
            return column_means(market * returns) / column_means(market**2)

    def trailing(self, rows: slice, width: int) -> pd.DataFrame:
        """Compute every stock's beta over the last `width` of these rows, as dates × tickers."""
        returns = pd.DataFrame(self.moves.simple[rows], self.dates[rows], self.tickers)
        market = returns * 0 + self.moves.market[rows, None]

        def mean(values: pd.DataFrame) -> pd.DataFrame:
            return values.rolling(width, min_periods=width // 2).mean()

        return (mean(market * returns) - mean(market) * mean(returns)) / (mean(market**2) - mean(market) ** 2)


def _fits_date(values: Floats, split: int) -> np.ndarray:
    """Tell, for each column of unit variance, whether its own change could be at the row `split`.

    That holds if `split` lies in the 99.9% confidence set for the row of the change.

    That is the set of rows whose squared CUSUM statistic is within `DATE_CONFIDENCE` of the largest.
    """
    counts = np.isfinite(values).cumsum(axis=0)
    sums = np.nancumsum(values - column_means(values), axis=0)
    squared_cusum = sums**2 * counts[-1] / np.maximum(counts * (counts[-1] - counts), 1)
    return squared_cusum.max(axis=0, initial=0) - squared_cusum[split - 1] <= DATE_CONFIDENCE
