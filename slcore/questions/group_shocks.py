"""When did a few related stocks jump together? docs/group-shocks.md has the method."""

from slcore.questions.events import GROUP_SHOCK
from slcore.questions.question import FEW_STOCKS
from slcore.questions.ranked_shocks import RankedShocks
from slcore.shocks.episodes import find_shocks
from slcore.shocks.shock import Shock


class GroupShocks(RankedShocks):
    title = "When did a few related stocks jump together?"
    short_name = "Group shocks"
    family = FEW_STOCKS
    explanation = "A day or a week of news that hit one industry."
    kind = GROUP_SHOCK
    noun = "group shock"

    def find_shocks(self) -> list[Shock]:
        return find_shocks(self.prepared.returns)
