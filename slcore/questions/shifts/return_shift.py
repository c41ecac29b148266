"""The base of the questions about returns themselves. They tell a shock as the move that it made."""

from typing import ClassVar

import numpy as np
import pandas as pd

from slcore.arrays import Floats, Ints
from slcore.detection.attribution import Attribution
from slcore.questions.events import WORTH_TELLING, Figures, Leg
from slcore.questions.moves import column_means
from slcore.questions.shifts.legs import legs
from slcore.questions.shifts.mean_shift import MeanShift


class ReturnShift(MeanShift):
    first_shock_row = 0
    read_by_events: ClassVar[frozenset[str]] = frozenset()

    def level(self, rows: slice, columns: Ints) -> Floats:
        """Compute each stock's mean simple return per row."""
        return column_means(self.moves.daily(rows, columns))

    def trailing(self, rows: slice, width: int) -> pd.DataFrame:
        daily = pd.DataFrame(self.moves.daily(rows, np.arange(len(self.tickers))), self.dates[rows], self.tickers)
        return daily.rolling(width, min_periods=width // 2).mean()

    def named_stocks(self, tested: Attribution, candidates: Ints, unusual: slice, faulty: bool) -> Ints:
        """Order a shock's stocks by how far they moved."""
        if tested.lasting:
            return candidates
        return candidates[np.argsort(-np.abs(self.moves.over(unusual, candidates)), kind="stable")]

    def measure_shock(self, columns: Ints, rows: slice) -> tuple[Figures, Leg | None]:
        """Measure a shock's main move, and the move the other way if it is large enough to tell."""
        parts = legs(self.moves.log_daily(rows, columns))
        main, *other = (slice(rows.start + part.start, rows.start + part.stop) for part in parts)
        figures = self.figures(columns, self.moves.over(main, columns), main)
        if not other or not figures.stocks:
            return figures, None
        side = figures.sides[0]
        move = float(column_means(self.moves.over(other[0], side.columns)))
        turned = move * side.after < 0 and _log_size(move) >= WORTH_TELLING * _log_size(side.after)
        return figures, Leg(other[0], move) if turned else None


def _log_size(move: float) -> float:
    """Measure a move in log terms. One below −100% against the market counts as a fall to next to nothing."""
    return abs(np.log1p(max(move, -0.999)))
