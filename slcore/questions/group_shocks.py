"""When did a few related stocks jump together? docs/reference/shocks.md has the method."""

from dataclasses import replace

import numpy as np

from slcore.questions.alerting.search import AlertSearch, SharedPass
from slcore.questions.alerting.thresholds import Signal, raised
from slcore.questions.events import GROUP_SHOCK
from slcore.questions.question import FEW_STOCKS
from slcore.questions.ranked_shocks import RankedShocks
from slcore.shocks.constants import DEFAULT
from slcore.shocks.episodes import Group, as_shock, find_shocks, groups_in, longest_window
from slcore.shocks.peers import Peers
from slcore.shocks.shock import Shock

CLEARLY_WORSE = 1.25
"""An episode is raised again at this many times its score."""


class GroupShockAlerts(AlertSearch):
    """Raises a group that passes the threshold, if it begins an episode, makes one clearly worse, or turns it."""

    kind = GROUP_SHOCK
    place = 1

    def __init__(self, shared: SharedPass) -> None:
        super().__init__(shared)
        self._groups: list[Group] = []

    def read(self, peers: Peers) -> None:
        self._groups += groups_in(self.shared.moves, peers, longest_window(self.shared.dates))

    def _signal(self, group: Group) -> Signal:
        """Describe a group, with its stocks' mean log return beyond the market as its size."""
        size = abs(np.nansum(self.shared.moves.excess[group.start : group.stop, group.members])) / len(group.members)
        return Signal(group.start, group.stop, group.score, frozenset(group.members.tolist()), group.sign > 0, size)

    def findings(self, per_year: float) -> list[Shock]:
        groups = sorted(self._groups, key=lambda group: (group.stop, -group.score))
        signals = [self._signal(group) for group in groups]
        passed = raised(signals, self.shared.dates, per_year, DEFAULT.aftermath, CLEARLY_WORSE)
        return [
            replace(as_shock(groups[place], self.shared.moves, years), continues=continues)
            for place, years, continues in passed
        ]


class GroupShocks(RankedShocks):
    title = "When did a few related stocks jump together?"
    short_name = "Group shocks"
    family = FEW_STOCKS
    explanation = "A day or a week of news that hit one industry."
    kind = GROUP_SHOCK
    noun = "group shock"
    alert_search = GroupShockAlerts

    def find_shocks(self) -> list[Shock]:
        return find_shocks(self.prepared.returns)
