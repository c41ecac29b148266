"""Which series changed at a change-point, and how."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from slcore.detection import score
from slcore.detection.compiled import Floats, Ints
from slcore.detection.refine import has_room, is_lasting
from slcore.detection.search import ChangePoint
from slcore.detection.statistic import Panel

FALSE_DISCOVERY_RATE = 0.05
WIDE_SHARE = 1 / 3


def benjamini_hochberg(p: Floats, rate: float = FALSE_DISCOVERY_RATE) -> Ints:
    """Indices of the discoveries among p-values that are already in rising order."""
    passed = np.flatnonzero(p <= rate * np.arange(1, len(p) + 1) / len(p))
    return np.arange(passed[-1] + 1 if len(passed) else 0)


@dataclass(frozen=True)
class Attribution:
    """Every series tested at one change-point, over rows [start, stop).

    For a lasting shift those rows are the whole stretch between the neighbouring change-points,
    because the window that fired holds little evidence on each series. For a shock, or a shift
    with a close neighbour, they are that window.
    """

    COLUMNS: ClassVar = ("ticker", "direction", "z", "p_value", "share", "mean_before", "mean_after")

    change: ChangePoint
    lasting: bool
    ends_shock: bool  # the unusual rows are the ones before the change-point, and z is the way back
    start: int
    stop: int
    z: Floats
    terms: Floats

    @classmethod
    def of(cls, panel: Panel, change: ChangePoint, before: int, after: int) -> "Attribution":
        lasting = is_lasting(panel, change, before, after)
        roomy = lasting and has_room(before, change.position, after)
        start, stop = (before, after) if roomy else (change.start, change.stop)
        z = panel.z(start, change.position, stop)
        terms = score.terms(z, *score.weights_for(panel.series, panel.rows))
        edges = [start, change.position, stop]
        left, right = (np.diff(panel.prefix[edges], axis=0) / np.diff(edges)[:, None]) ** 2 @ np.maximum(terms, 0)
        return cls(change, lasting, bool(left > 2 * right) and not lasting, start, stop, z, terms)

    @cached_property
    def affected(self) -> Ints:
        """Columns of the series that changed, strongest first."""
        order = np.argsort(-np.abs(self.z), kind="stable")
        return order[benjamini_hochberg(score.p_values(self.z[order]))]

    @property
    def evidence(self) -> float:
        """The score over the rows tested. It ranks changes better than the one that only just passed c."""
        return float(self.terms.sum())

    @property
    def shares(self) -> Floats:
        """Each series' part of the evidence for a change."""
        positive = np.maximum(self.terms, 0)
        return positive / max(positive.sum(), 1e-300)

    @property
    def kind(self) -> str:
        return "lasting shift" if self.lasting else "short shock"

    @property
    def breadth(self) -> str:
        """Market-wide if over a third of the series changed, or if the rest carry most of the score."""
        named = self.terms[self.affected].sum()
        wide = len(self.affected) > WIDE_SHARE * len(self.z) or self.evidence - named > named
        return "market-wide" if wide and len(self.z) > 1 else "sparse"

    def stocks(self, measured: pd.DataFrame) -> pd.DataFrame:
        """A row per affected series. The means are of `measured`, per row, as fractions."""
        columns, position = self.affected, self.change.position
        z = self.z[columns]
        values = (
            measured.columns[columns],
            np.where(z > 0, "up", "down"),
            z,
            score.p_values(z),
            self.shares[columns],
            measured.iloc[self.start : position].iloc[:, columns].mean().to_numpy(),
            measured.iloc[position : self.stop].iloc[:, columns].mean().to_numpy(),
        )
        return pd.DataFrame(dict(zip(self.COLUMNS, values, strict=True)))


def sector_breakdown(stocks: pd.DataFrame, sectors: pd.Series) -> pd.DataFrame:
    """Per sector: how many stocks were analysed, and how many of them moved up and down."""
    table = sectors.value_counts().rename("stocks").rename_axis("sector").to_frame()
    for direction in ("up", "down"):
        moved = sectors[stocks["ticker"][stocks["direction"] == direction]]
        table[direction] = moved.value_counts().reindex(table.index, fill_value=0)
    table["share"] = (table["up"] + table["down"]) / table["stocks"]
    return table.sort_values("share", ascending=False, kind="stable").reset_index()
