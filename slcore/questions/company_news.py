"""When did one company jump on its own? docs/reference/shocks.md has the method."""

from dataclasses import replace

from slcore.questions.alerting.search import AlertSearch, SharedPass
from slcore.questions.alerting.thresholds import Signal, raised
from slcore.questions.close_ups import Levels, PricePaths
from slcore.questions.events import SHOCK, Event
from slcore.questions.question import ONE_COMPANY
from slcore.questions.ranked_shocks import RankedShocks
from slcore.shocks.jumps import AFTERMATH, Jump, as_shock, find_jumps, jumps_in
from slcore.shocks.peers import Peers
from slcore.shocks.shock import Shock

PEERS_SHOWN = 3


class CompanyNewsAlerts(AlertSearch):
    """Raises each jump that passes the threshold, unless its company has just had a stronger one the same way."""

    kind = "company news"
    place = 2

    def __init__(self, shared: SharedPass) -> None:
        super().__init__(shared)
        self._jumps: list[Jump] = []

    def read(self, peers: Peers) -> None:
        self._jumps += jumps_in(self.shared.moves, peers)

    def findings(self, per_year: float) -> list[Shock]:
        moves = self.shared.moves
        jumps = sorted(self._jumps, key=lambda jump: (jump.row, -jump.score))
        signals = [
            Signal(
                jump.row, jump.row + 1, jump.score, frozenset([jump.company]), moves.excess[jump.row, jump.column] > 0
            )
            for jump in jumps
        ]
        passed = raised(signals, self.shared.dates, per_year, AFTERMATH, worse=1)
        return [
            replace(as_shock(jumps[place], moves, years), continues=continues) for place, years, continues in passed
        ]


class CompanyNews(RankedShocks):
    title = "When did one company jump on its own?"
    short_name = "Company news"
    family = ONE_COMPANY
    explanation = "One stock's day, beyond the market and its closest peers."
    kind = SHOCK
    noun = "one-company jump"
    alert_search = CompanyNewsAlerts

    def find_shocks(self) -> list[Shock]:
        return find_jumps(self.prepared.returns)

    def event(self, shock: Shock, place: int = 1) -> Event:
        """Turn a jump into an event that also names the stock's closest peers."""
        return replace(super().event(shock, place), peers=shock.peers[:PEERS_SHOWN])

    def close_up(self, event: Event) -> PricePaths | Levels:
        """Collect the prices of the stock and of its closest peers around the jump."""
        return self.price_paths(event, [*event.stocks, *self.tickers[list(event.peers)]])
