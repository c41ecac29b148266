"""When did one company jump on its own? docs/company-news.md has the method."""

from dataclasses import replace

from slcore.questions.close_ups import Levels, PricePaths
from slcore.questions.events import SHOCK, Event
from slcore.questions.question import ONE_COMPANY
from slcore.questions.ranked_shocks import RankedShocks
from slcore.shocks.jumps import find_jumps
from slcore.shocks.shock import Shock

PEERS_SHOWN = 3


class CompanyNews(RankedShocks):
    title = "When did one company jump on its own?"
    short_name = "Company news"
    family = ONE_COMPANY
    explanation = "One stock's day, beyond the market and its closest peers."
    kind = SHOCK
    noun = "one-company jump"

    def find_shocks(self) -> list[Shock]:
        return find_jumps(self.prepared.returns)

    def event(self, shock: Shock, place: int = 1) -> Event:
        return replace(super().event(shock, place), peers=shock.peers[:PEERS_SHOWN])

    def close_up(self, event: Event) -> PricePaths | Levels:
        return self.price_paths(event, [*event.stocks, *self.tickers[list(event.peers)]])
