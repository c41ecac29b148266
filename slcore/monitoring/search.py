"""One pass over the history, which raises every alert of every kind."""

from typing import NamedTuple

import pandas as pd

from slcore.arrays import Floats
from slcore.monitoring.close_peers import ClosePeers
from slcore.monitoring.rising_risk import Rise, rises
from slcore.monitoring.thresholds import Signal, raised
from slcore.shocks import episodes, jumps
from slcore.shocks.constants import DEFAULT
from slcore.shocks.peers import periods
from slcore.shocks.shock import Shock
from slcore.shocks.standardised import standardise


class Found(NamedTuple):
    """The alerts of each kind, each raised at the close of its last row. `residuals` are rows × stocks."""

    group_shocks: list[Shock]
    company_news: list[Shock]
    rising_risk: list[Rise]
    residuals: Floats
    peers: ClosePeers


def search(returns: pd.DataFrame, per_year: float) -> Found:
    """From the log `returns` of a `history`."""
    moves, dates, close_peers = standardise(returns.to_numpy()), returns.index, ClosePeers()
    groups, lone = [], []
    for peers in periods(moves):
        groups += episodes.groups_in(moves, peers, episodes.longest_window(dates))
        lone += jumps.jumps_in(moves, peers)
        close_peers.add(peers)
    groups.sort(key=lambda group: (group.stop, -group.score))
    lone = jumps.first_reports(lone)
    of_groups = [Signal(group.start, group.stop, group.score, frozenset(group.members.tolist())) for group in groups]
    of_jumps = [Signal(jump.row, jump.row + 1, jump.score, frozenset([jump.column])) for jump in lone]
    raised_groups = raised(of_groups, dates, per_year, DEFAULT.aftermath)
    residuals = moves.z * moves.sigma
    return Found(
        [episodes.as_shock(groups[k], moves, years) for k, years in raised_groups],
        [jumps.as_shock(lone[k], moves, years) for k, years in raised(of_jumps, dates, per_year, None)],
        rises(residuals, dates, per_year, close_peers),
        residuals,
        close_peers,
    )
