"""Every method that users can name. An entry here puts it in the library, the command line and the menus."""

from collections.abc import Callable
from typing import NamedTuple

from slcore.detection.ranked import BerkJones, HigherCriticism
from slcore.detection.rivals.double_cusum import DoubleCusum
from slcore.detection.rivals.eh import LinearAndScan
from slcore.detection.rivals.inspect import Inspect
from slcore.detection.rivals.pilliat import Pilliat
from slcore.detection.rivals.sara import Sara
from slcore.detection.rivals.sbs import Sparsified
from slcore.detection.rivals.smuce import Smuce
from slcore.detection.rivals.wbs import WildBinary
from slcore.detection.scan import Scan
from slcore.detection.search import Method
from slcore.detection.signed import Signed
from slcore.detection.statistic import Panel, SparsityLikelihood

OURS, OTHER_SCORES, PANELS = "The paper's detector", "Other scores, same search", "Rivals for panels"
ONE_SERIES = "Rivals for one series"


class Entry(NamedTuple):
    """Menus group methods by `family`. `build` takes the panel and a seed. `caution` goes with every result.

    `ragged` says that the method copes with a panel in which series join and leave.
    """

    label: str
    family: str
    build: Callable[[Panel, int], Method]
    caution: str = ""
    ragged: bool = False


def _on_the_mean(label: str, build: Callable[[Panel], Method]) -> Entry:
    caution = f"{label} is a method for one series, so it ran on the mean over series: what the index alone shows."
    return Entry(label, ONE_SERIES, lambda panel, _: build(panel), caution)


METHODS = {
    "sl": Entry("Sparsity likelihood", OURS, lambda panel, _: Scan(SparsityLikelihood(panel)), ragged=True),
    "signed": Entry("Signed mixture", OTHER_SCORES, lambda panel, _: Scan(Signed(panel)), ragged=True),
    "hc": Entry("Higher criticism", OTHER_SCORES, lambda panel, _: Scan(HigherCriticism(panel)), ragged=True),
    "bj": Entry("Berk-Jones", OTHER_SCORES, lambda panel, _: Scan(BerkJones(panel)), ragged=True),
    "inspect": Entry("INSPECT", PANELS, Inspect),
    "dc": Entry("Double CUSUM", PANELS, lambda panel, _: DoubleCusum(panel)),
    "sbs": Entry("Sparsified binary segmentation", PANELS, lambda panel, _: Sparsified(panel)),
    "eh": Entry("Enikeeva-Harchaoui", PANELS, lambda panel, _: LinearAndScan(panel)),
    "pilliat": Entry("Pilliat-Carpentier-Verzelen", PANELS, lambda panel, _: Pilliat(panel)),
    "wbs": _on_the_mean("Wild binary segmentation", WildBinary),
    "sara": _on_the_mean("SaRa", Sara),
    "smuce": _on_the_mean("SMUCE", Smuce),
}
