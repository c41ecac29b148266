"""The studies that `slcore study` can run."""

from collections.abc import Callable, Iterator, Sequence

import pandas as pd

from slcore.studies import event_tests, paper, validation
from slcore.studies.runner import Runner, Table

STUDIES = {
    "table1": "locating one change",
    "table2": "5% thresholds",
    "table3": "three changes",
    "table4": "S&P 500",
    "false-alarms": "false alarms of alpha= on heavy-tailed, correlated panels",
    "power": "power of alpha= on real market residuals",
    "events": "affected series, date ranges and event-study tests",
}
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
        "events": lambda: [validation.affected(runner), event_tests.size(runner)],
    }
    for name in names:
        yield from studies[name]()
