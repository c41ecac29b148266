"""The search for stocks whose correlation with a group took a step. docs/reference/peers.md has the method."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy

from slcore.arrays import Float32s, Floats, Ints
from slcore.detection.parallel import parallel_map

BLOCK = 10
REACH = 380
"""The rows on each side of a date that are compared."""
FEWEST_ROWS = 100
LEAST_Z = 2.5
MOST_STOCKS = 8
SAME_STORY = 250
"""Steps of the same stocks within this many rows are one story."""
_LEADERS = 3  # stocks, whose z picks the dates to look at
_MOST_CANDIDATES = 800
_LARGEST_Z = 3.5  # in the spread of all stocks
_PRIOR_STOCKS = 20  # that are taken not to have changed, so that a few who did set no spread in a small panel


class Step(NamedTuple):
    """From row `position`, the `stocks` moved more with a `group` if their `z` is positive, and otherwise less."""

    position: int
    score: float
    stocks: tuple[int, ...]
    z: tuple[float, ...]
    group: tuple[int, ...]

    @property
    def joined(self) -> bool:
        return self.z[0] > 0


@dataclass(frozen=True)
class Story:
    """The strongest step of some stocks, and the strongest the other way, if they had one at about that time."""

    lead: Step
    other: Step | None = None


def compared_rows(position: int, rows: int) -> tuple[slice, slice]:
    """Give the rows before a position and those from it."""
    return slice(max(position - REACH, 0), position), slice(position, min(position + REACH, rows))


def find_stories(residuals: Float32s, groups: list[Ints]) -> list[Story]:
    """Find the stories in rows × stocks of `scaled_residuals`, strongest first."""
    blocks = _Blocks(residuals)
    by_group = parallel_map(lambda group: _candidates(blocks.z(group), group), groups)
    candidates = [candidate for found in by_group for candidate in found]
    candidates.sort(key=lambda candidate: -candidate.score)
    steps = filter(None, (_examined(residuals, candidate) for candidate in candidates[:_MOST_CANDIDATES]))
    stories: list[Story] = []
    for step in sorted(steps, key=lambda step: -step.score):
        place = next((place for place, story in enumerate(stories) if _is_part_of(step, story)), None)
        if place is None:
            stories.append(Story(step))
        elif stories[place].other is None and _is_other_way(step, stories[place].lead):
            stories[place] = replace(stories[place], other=step)
    return stories


class _Blocks:
    """The residuals as blocks × `BLOCK` rows × stocks. Dates are first sought between blocks."""

    def __init__(self, residuals: Float32s) -> None:
        padded = np.pad(residuals, [(0, -len(residuals) % BLOCK), (0, 0)])
        self._values = padded.reshape(-1, BLOCK, residuals.shape[1])
        self._listed = (self._values != 0).astype(np.float32)
        self._squares = self._values**2

    def z(self, group: Ints) -> Float32s:
        """Compare each stock's correlation with a group, less itself, after and before each block's start."""
        members = self._values[:, :, group]
        total = members.sum(axis=2)
        count = self._listed[:, :, group].sum(axis=2)
        is_there = (count >= 2).astype(np.float32)
        factor = is_there * total / np.sqrt(np.maximum(count, 1))
        pairs = (factor, self._values), (factor**2, self._listed), (is_there, self._squares), (is_there, self._listed)
        sums = np.stack([(weights[:, None, :] @ values)[:, 0] for weights, values in pairs])
        others = (count > 2)[:, :, None] * (members != 0) * (total[:, :, None] - members)
        own = others * members, others**2, (others != 0) * members**2, others != 0
        sums[:, :, group] = np.stack([each.sum(axis=1) for each in own])
        running = np.pad(sums.cumsum(axis=1), [(0, 0), (1, 0), (0, 0)])
        starts = np.arange(len(total))
        reach = REACH // BLOCK
        before = running[:, :-1] - running[:, np.maximum(starts - reach, 0)]
        after = running[:, np.minimum(starts + reach, len(starts))] - running[:, :-1]
        return _difference(before, after)


def _difference(before: Float32s, after: Float32s) -> Float32s:
    """Compute z for the change of a correlation, from each side's Σxy, Σy², Σx² and rows. It is 0 with too few rows.

    A negative correlation counts as none, since a stock cannot leave a group that it was not in. Where many stocks
    change at once, z is divided by their spread, so that only the few who stand out from them remain.
    """
    old, new = (np.maximum(xy, 0) / np.sqrt(np.maximum(yy * xx, 1e-6)) for xy, yy, xx, _ in (before, after))
    rows = before[3] * after[3] / np.maximum(before[3] + after[3], 1)
    is_known = np.minimum(before[3], after[3]) >= FEWEST_ROWS
    z = np.where(is_known, (new - old) * np.sqrt(rows), 0)
    spread = (np.minimum(z**2, _LARGEST_Z**2).sum(axis=1) / (is_known.sum(axis=1) + _PRIOR_STOCKS)) ** 0.5
    return z / np.maximum(spread, 1)[:, None]


def _candidates(z: Float32s, group: Ints) -> list[Step]:
    """List the blocks at which the leading stocks' z peaks, either way, each with the stocks that stand out there."""
    found = []
    for sign in (1, -1):
        evidence = np.maximum(sign * z, 0) ** 2
        leading = np.partition(evidence, -_LEADERS, axis=1)[:, -_LEADERS:].sum(axis=1)
        is_peak = leading == scipy.ndimage.maximum_filter1d(leading, SAME_STORY // BLOCK)
        for block in np.flatnonzero(is_peak & (evidence.max(axis=1) >= LEAST_Z**2)):
            stocks = np.argsort(-evidence[block], kind="stable")[:MOST_STOCKS]
            stocks = stocks[evidence[block, stocks] >= LEAST_Z**2]
            named = tuple(stocks.tolist()), tuple(z[block, stocks].tolist())
            found.append(Step(int(block) * BLOCK, float(leading[block]), *named, tuple(group.tolist())))
    return found


def _examined(residuals: Float32s, candidate: Step) -> Step | None:
    """Keep as many of a candidate's stocks as give the highest score, and date their step to the row.

    The score is (Σz)² / ΣC, where C holds the stocks' correlations beyond the group. So stocks that move as one count
    as one. There is no step if too little of the group is left without them.
    """
    before, after = compared_rows(candidate.position, len(residuals))
    window = residuals[before.start : after.stop]
    stocks = list(candidate.stocks)
    if len(rest := [column for column in candidate.group if column not in stocks]) < 2:
        return None
    factor = window[:, rest].mean(axis=1)
    own = window[:, stocks]
    split = candidate.position - before.start
    beyond = np.vstack([_beyond(own[part], factor[part]) for part in (slice(split), slice(split, None))])
    beyond /= np.maximum(np.linalg.norm(beyond, axis=0), 1e-6)
    related = np.maximum(beyond.T @ beyond, 0).cumsum(axis=0).cumsum(axis=1).diagonal()
    scores = np.cumsum(candidate.z) ** 2 / np.maximum(related, 1)
    z = np.abs(candidate.z)
    count = max(int(scores.argmax()) + 1, int((z >= 0.75 * z[0]).sum()))
    products = np.sign(candidate.z[0]) * own[:, :count].sum(axis=1) * factor
    position = before.start + _largest_rise(products)
    group = tuple(column for column in candidate.group if column not in stocks[:count])
    return Step(position, float(scores.max()), candidate.stocks[:count], candidate.z[:count], group)


def _beyond(values: Float32s, factor: Float32s) -> Float32s:
    """Take a factor out of each column by least squares."""
    return values - np.outer(factor, factor @ values / max(float(factor @ factor), 1e-6))


def _largest_rise(values: Floats) -> int:
    """Find the row from which the mean is most clearly higher, with `FEWEST_ROWS` on each side."""
    rows = np.arange(FEWEST_ROWS, max(len(values) - FEWEST_ROWS, FEWEST_ROWS) + 1)
    cusum = -np.cumsum(values - values.mean())[rows - 1] / np.sqrt(rows * (len(values) - rows))
    return int(rows[cusum.argmax()])


def _shares_stocks(step: Step, other: Step) -> bool:
    shared = len(set(step.stocks) & set(other.stocks))
    return 2 * shared >= min(len(step.stocks), len(other.stocks))


def _is_part_of(step: Step, story: Story) -> bool:
    """Say whether a step has a story's stocks, or tells it from the side of its group, at about its time."""
    if abs(step.position - story.lead.position) > SAME_STORY:
        return False
    mirrored = [told for told in (story.lead, story.other) if told and set(told.stocks) & set(step.group)]
    return _shares_stocks(step, story.lead) or any(set(told.group) & set(step.stocks) for told in mirrored)


def _is_other_way(step: Step, lead: Step) -> bool:
    """Say whether a step has the same stocks leave another group that `lead` has join one, or the reverse."""
    return step.joined != lead.joined and _shares_stocks(step, lead) and set(step.group).isdisjoint(lead.group)
