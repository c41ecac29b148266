"""Which series changed at a change-point."""

from dataclasses import dataclass

import numpy as np
import scipy

from slcore.detection import score
from slcore.detection.compiled import Floats, Ints
from slcore.detection.refine import has_room, is_lasting
from slcore.detection.search import ChangePoint
from slcore.detection.statistic import Panel

FALSE_DISCOVERY_RATE = 0.05
_SUDDEN_RATE = 0.01  # stricter, as the series that take this second test were picked on some of the same rows


def discoveries(z: Floats, rate: float = FALSE_DISCOVERY_RATE) -> Ints:
    """The columns that pass Benjamini-Hochberg, strongest first. NaN marks a series that was not tested."""
    order = np.argsort(-np.abs(z), kind="stable")[: np.isfinite(z).sum()]
    return order[scipy.stats.false_discovery_control(score.p_values(z[order])) <= rate]


def breadth(named: int, series: int, spread_thinly: bool = False) -> str:
    """`spread_thinly` says that the series not named carry most of the score."""
    if series == 1 or (not spread_thinly and named <= min(max(5, series / 10), series / 2)):
        return "sparse"
    return "market-wide" if spread_thinly or named > series / 3 else "broad"


@dataclass(frozen=True)
class Attribution:
    """Every series tested at one change-point, over rows [start, stop). `terms` is 0 where `z` is NaN.

    For a lasting shift those rows are the whole stretch between the neighbouring change-points,
    because the window that fired holds little evidence on each series. For a shock, or a shift
    with a close neighbour, they are that window.
    """

    lasting: bool
    ends_shock: bool  # the unusual rows are the ones before the change-point, and z is the way back
    start: int
    stop: int
    z: Floats
    terms: Floats
    affected: Ints

    @classmethod
    def of(cls, panel: Panel, change: ChangePoint, before: int, after: int, near: int | None = None) -> "Attribution":
        """With `near`, a series must also have changed within that many rows, which a slow drifter has not."""
        lasting, position = is_lasting(panel, change, before, after), change.position
        roomy = lasting and has_room(before, position, after)
        start, stop = (before, after) if roomy else (change.start, change.stop)
        z = (panel.z_within if lasting else panel.z)(start, position, stop)
        tested, terms = np.isfinite(z), np.zeros(len(z))
        terms[tested] = score.terms(z[tested], *score.weights_for(panel.series, panel.rows))
        affected = discoveries(z)
        if near and lasting:
            start, stop, affected = _suddenly(panel, start, position, stop, z, affected, near)
        ends_shock = False
        if not lasting:
            means = panel.means_within(start, position, stop)[0]
            left, right = np.nan_to_num(means) ** 2 @ np.maximum(terms, 0)
            ends_shock = bool(left > right)
        return cls(lasting, ends_shock, start, stop, z, terms, affected)


def _suddenly(
    panel: Panel, start: int, position: int, stop: int, z: Floats, affected: Ints, near: int
) -> tuple[int, int, Ints]:
    """Those of `affected` that changed within `near` rows, and those rows. While there are none, twice as many."""
    while near < max(position - start, stop - position):
        first, last = max(start, position - near), min(stop, position + near)
        local = panel.z_within(first, position, last)[affected]
        sudden = discoveries(local, _SUDDEN_RATE)
        if len(sudden := sudden[local[sudden] * z[affected[sudden]] > 0]):
            return first, last, affected[sudden]
        near *= 2
    return start, stop, affected
