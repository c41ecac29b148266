"""Group shocks: episodes of a few days in which related stocks jumped together, beyond the market."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.detection.compiled import Ints
from slcore.detection.parallel import in_slices
from slcore.errors import SlcoreError
from slcore.shocks.grouping import groups
from slcore.shocks.peers import FIRST_ROW, Peers, periods
from slcore.shocks.surprise import Surprises, surprises

FEWEST_ROWS = FIRST_ROW + 10
FEWEST_STOCKS = 8
FLOOR = 6.0
"""The lowest score listed."""
ROWS_PER_SHOCK = 3
"""The list ends where shocks come this often."""
AFTERMATH = 3
"""Rows on each side of an episode in which its stocks start no other."""
ABOUT_AS_WELL = 0.9
"""A longer window stands for an episode if it has this share of the score."""
_YEAR = pd.Timedelta(days=365.25)


@dataclass(frozen=True)
class Shock:
    """One episode of one group. Rows and columns are positions in the returns."""

    start: int
    peak: int
    """The row on which the group moved most."""
    stop: int
    """One past the last row."""
    score: float
    columns: tuple[int, ...]
    """The stocks, in the order of how far they moved beyond the market."""
    z: tuple[float, ...]
    """Each one's signed move beyond the market, in its own standard deviations."""
    years: float
    """The panel's own history scores as high about once in this many years."""


class _Candidate(NamedTuple):
    score: float
    start: int
    stop: int
    sign: int
    members: Ints


def find_shocks(returns: pd.DataFrame) -> list[Shock]:
    """Every group shock in a panel, strongest first. A threshold on the score only cuts the list short.

    Parameters
    ----------
    returns
        Log returns with a DatetimeIndex and a column per stock. NaN where a stock has none.

    Examples
    --------
    >>> from slcore.data import sample
    >>> shocks = find_shocks(np.log(sample.stocks()).diff().iloc[1:])
    >>> len(shocks[0].columns) >= 2
    True

    References
    ----------
    The method is this project's own, and is set out in docs/group-shocks.md.
    """
    values = np.ascontiguousarray(returns.to_numpy(dtype=float, na_value=np.nan))
    values = np.where(np.isfinite(values), values, np.nan)
    _check(values)
    step = pd.Series(returns.index).diff().median()
    longest = 5 if step < pd.Timedelta(days=4) else 2 if step < pd.Timedelta(days=20) else 1
    moves = surprises(values)
    episodes = _distinct(sorted(_candidates(moves, longest), key=lambda found: -found.score), min(AFTERMATH, longest))
    episodes = episodes[: len(values) // ROWS_PER_SHOCK]
    years = (returns.index[-1] - returns.index[FIRST_ROW - 1]) / _YEAR
    return [_describe(episode, moves, years / rank) for rank, episode in enumerate(episodes, 1)]


def _check(values: np.ndarray) -> None:
    if len(values) < FEWEST_ROWS:
        raise SlcoreError(
            f"Group shocks need at least {FEWEST_ROWS} returns, to learn which stocks are related, and there are "
            f"{len(values)}. Choose a longer date range, or the market-adjusted recipe."
        )
    stocks = int((np.isfinite(values).sum(axis=0) > FIRST_ROW).sum())
    if stocks < FEWEST_STOCKS:
        raise SlcoreError(
            f"Group shocks need at least {FEWEST_STOCKS} stocks with more than {FIRST_ROW} returns, to tell a group "
            f"from the market, and there are {stocks}. Add stocks, or choose the returns recipe."
        )


def _candidates(moves: Surprises, longest: int) -> Iterator[_Candidate]:
    """Every group in every window. A window uses the peers known before its first row."""

    def starting_in(peers: Peers, part: slice) -> list[_Candidate]:
        found = []
        for start in range(peers.start, peers.stop)[part]:
            window = slice(start, start + longest)
            for score, rows, sign, members in groups(moves.evidence[window], moves.plain[window], *peers[2:], FLOOR):
                found.append(_Candidate(score, start, start + rows, sign, members))
        return found

    for peers in periods(moves):
        for found in in_slices(partial(starting_in, peers), peers.stop - peers.start, len(peers.doubt) ** 2 // 20):
            yield from found


def _distinct(candidates: list[_Candidate], aftermath: int) -> list[_Candidate]:
    """Drop each candidate that repeats a stronger one, unless it tells more of the same story about as well."""
    kept: list[_Candidate] = []
    holder: defaultdict[int, dict[int, int]] = defaultdict(dict)  # by row and stock, a place in `kept`
    for candidate in candidates:
        members, rows = candidate.members.tolist(), range(candidate.start, candidate.stop)
        clashes = {holder[row][stock] for row in rows for stock in members if stock in holder[row]}
        place = min(clashes, default=len(kept))
        if not clashes:
            kept.append(candidate)
        elif len(clashes) == 1 and _extends(candidate, kept[place]):
            kept[place] = candidate._replace(score=kept[place].score)
        else:
            continue
        for row in range(candidate.start - aftermath, candidate.stop + aftermath):
            holder[row] |= dict.fromkeys(members, place)
    return kept


def _extends(longer: _Candidate, shorter: _Candidate) -> bool:
    return (
        longer.score >= ABOUT_AS_WELL * shorter.score
        and longer.sign == shorter.sign
        and longer.start <= shorter.start < shorter.stop <= longer.stop
        and np.isin(shorter.members[:5], longer.members).all().item()
    )


def _describe(episode: _Candidate, moves: Surprises, years: float) -> Shock:
    score, start, stop, sign, members = episode
    members = members[np.argsort(-sign * np.nansum(moves.excess[start:stop, members], axis=0), kind="stable")]
    plain = moves.plain[start:stop, members]
    peak = start + int(np.argmax(sign * plain.sum(axis=1)))
    z = plain.sum(axis=0) / np.sqrt(stop - start)
    return Shock(start, peak, stop, score, tuple(members.tolist()), tuple(z.tolist()), years)
