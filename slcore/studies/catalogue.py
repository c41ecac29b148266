"""The studies that `slcore study` can run."""

from collections.abc import Callable, Iterator, Sequence

import pandas as pd

from slcore.studies import paper, validation
from slcore.studies.runner import Runner, Table

NEED_PRICES = ("table4", "power")


def run(names: Sequence[str], runner: Runner, prices: Callable[[bool], pd.DataFrame]) -> Iterator[Table]:
    """Tables as they are finished. `prices(adjusted)` is called only by the studies in `NEED_PRICES`."""
    second = paper.SecondStudy(runner)
    studies: dict[str, Callable[[], list[Table]]] = {
        "table1": lambda: [paper.table1(runner)],
        "table2": lambda: [second.table2()],
        "table3": lambda: [second.table3()],
        "table4": lambda: [paper.table4(prices(False))],
        "false-alarms": lambda: [validation.false_alarms(runner)],
        "power": lambda: [validation.power(runner, prices(True))],
        "events": lambda: validation.events(runner),
    }
    for name in names:
        yield from studies[name]()
