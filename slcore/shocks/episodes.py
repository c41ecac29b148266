"""Group shocks: episodes of a few days in which related stocks jumped together, beyond the market."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from slcore.arrays import Ints
from slcore.detection.parallel import in_slices
from slcore.shocks.constants import DEFAULT, Constants
from slcore.shocks.grouping import groups
from slcore.shocks.peers import FIRST_ROW, Peers, periods
from slcore.shocks.shock import ROWS_PER_SHOCK, Shock, check_size, years_searched
from slcore.shocks.standardised import StandardisedReturns, standardise


class Group(NamedTuple):
    """Stocks that moved one way over rows [start, stop). `members` are columns, from the largest |z| down."""

    score: float
    start: int
    stop: int
    sign: int
    members: Ints


def find_shocks(returns: pd.DataFrame, constants: Constants = DEFAULT) -> list[Shock]:
    """Every group shock, strongest first. `returns` are log returns, dates × tickers, with NaN where there is none."""
    check_size(returns, "Group shocks need")
    moves, longest = standardise(returns.to_numpy(), constants), longest_window(returns.index)
    found = [group for peers in periods(moves, constants) for group in groups_in(moves, peers, longest, constants)]
    episodes = _distinct(sorted(found, key=lambda group: -group.score), min(constants.aftermath, longest))
    years = years_searched(returns.index)
    listed = islice(episodes, len(returns) // ROWS_PER_SHOCK)
    return [as_shock(group, moves, years / rank) for rank, group in enumerate(listed, 1)]


def longest_window(dates: pd.DatetimeIndex) -> int:
    """Five daily rows, two weekly ones, or one that is longer. The first rows decide."""
    step = pd.Series(dates[:FIRST_ROW]).diff().median()
    return 5 if step < pd.Timedelta(days=4) else 2 if step < pd.Timedelta(days=20) else 1


def groups_in(moves: StandardisedReturns, peers: Peers, longest: int, constants: Constants = DEFAULT) -> list[Group]:
    """Every group that counts, in every window of up to `longest` rows that starts in the period of `peers`."""
    rows = slice(peers.start, peers.stop + longest)
    z = moves.z[rows] * moves.volatility_weights(rows, constants.volatility_power)
    task = partial(_starting_in, z, moves.excess_z(rows), peers, longest, constants)
    parts = in_slices(task, peers.stop - peers.start, len(peers.company) ** 2 // 20)
    return [group for part in parts for group in part]


def _starting_in(
    z: np.ndarray, excess_z: np.ndarray, peers: Peers, longest: int, constants: Constants, part: slice
) -> list[Group]:
    found = []
    for row in range(part.start, part.stop):
        window, start = slice(row, row + longest), peers.start + row
        arguments = z[window], excess_z[window], peers.correlation, peers.closest, peers.company, constants
        for score, rows, sign, members in groups(*arguments):
            found.append(Group(score, start, start + rows, sign, members))
    return found


def is_same_episode(shared: int, size: int, other_size: int) -> bool:
    """Whether two groups near in time are one episode: they share more than half of the smaller one's stocks."""
    return 2 * shared > min(size, other_size)


def _distinct(strongest_first: list[Group], aftermath: int) -> Iterator[Group]:
    """Skip each group that is the same episode as a stronger one within `aftermath` rows, such as its rebound."""
    kept: list[Group] = []
    places: defaultdict[tuple[int, int], list[int]] = defaultdict(list)  # in `kept`, by row and stock
    for group in strongest_first:
        members, rows = group.members.tolist(), range(group.start, group.stop)
        shared = Counter(
            place for stock in members for place in {place for row in rows for place in places.get((row, stock), ())}
        )
        if any(is_same_episode(count, len(members), len(kept[place].members)) for place, count in shared.items()):
            continue
        for row in range(group.start - aftermath, group.stop + aftermath):
            for stock in members:
                places[row, stock].append(len(kept))
        kept.append(group)
        yield group


def as_shock(group: Group, moves: StandardisedReturns, years: float) -> Shock:
    score, start, stop, sign, members = group
    members = members[np.argsort(-sign * np.nansum(moves.excess[start:stop, members], axis=0), kind="stable")]
    daily_z = np.nan_to_num(moves.excess[start:stop, members] / moves.sigma[start:stop, members])
    peak = start + int(np.argmax(sign * daily_z.sum(axis=1)))
    z = daily_z.sum(axis=0) / np.sqrt(stop - start)
    return Shock(start, peak, stop, score, tuple(members.tolist()), tuple(z.tolist()), years)
