"""The studies that `slcore study` can run."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from slcore.api.prices import load_volume
from slcore.simulations import (
    activity_placebos,
    event_tests,
    hidden_returns,
    long_horizons,
    monitor_rates,
    online_delays,
    paper,
    planted_betas,
    planted_peers,
    planted_shocks,
    sparsity,
    validation,
)
from slcore.simulations.runner import Runner, Table


class _Bench(NamedTuple):
    """What the studies of one command share."""

    runner: Runner
    second: paper.SecondStudy
    prices: Callable[[bool], pd.DataFrame]
    volume: Callable[[], pd.DataFrame]


class Study(NamedTuple):
    about: str
    tables: Callable[[_Bench], list[Table]]
    needs_prices: bool = False


STUDIES = {
    "table1": Study("locating one change", lambda b: [paper.table1(b.runner)]),
    "table2": Study("5% thresholds", lambda b: [b.second.table2()]),
    "table3": Study("three changes", lambda b: [b.second.table3()]),
    "table4": Study("S&P 500", lambda b: [paper.table4(b.prices(False))], needs_prices=True),
    "sparsity": Study("each method's power, from 3 series to all", lambda b: [sparsity.power(b.runner)]),
    "online": Study("delays of the online detectors", lambda b: [online_delays.delays(b.runner)]),
    "false-alarms": Study(
        "false alarms of alpha= on heavy-tailed, correlated panels", lambda b: [validation.false_alarms(b.runner)]
    ),
    "power": Study(
        "power of alpha= on real market residuals",
        lambda b: [validation.power(b.runner, b.prices(True))],
        needs_prices=True,
    ),
    "events": Study(
        "affected series, date ranges and event-study tests",
        lambda b: [validation.affected(b.runner), event_tests.size(b.runner)],
    ),
    "intervals": Study("coverage of the confidence intervals of `detect`", lambda b: [validation.intervals(b.runner)]),
    "placebo": Study(
        "size and power of the lead event-study test on real prices",
        lambda b: [event_tests.placebo(b.runner, b.prices(True))],
        needs_prices=True,
    ),
    "activity": Study(
        "size of the tests of volume and volatility on real data",
        lambda b: [activity_placebos.placebos(b.runner, b.prices(True), b.volume())],
        needs_prices=True,
    ),
    "long-horizons": Study(
        "size of the long-horizon tests on real prices",
        lambda b: [long_horizons.placebo(b.runner, b.prices(True))],
        needs_prices=True,
    ),
    "betas": Study(
        "changes in beta planted in real prices",
        lambda b: [planted_betas.planted(b.runner, b.prices(True))],
        needs_prices=True,
    ),
    "peers": Study(
        "changes of peers planted in real prices",
        lambda b: [planted_peers.planted(b.runner, b.prices(True))],
        needs_prices=True,
    ),
    "shocks": Study(
        "group shocks and unrelated jumps planted in real prices",
        lambda b: [planted_shocks.planted(b.runner, b.prices(True))],
        needs_prices=True,
    ),
    "shock-constants": Study(
        "what each constant of the group-shock score buys",
        lambda b: [planted_shocks.removals(b.runner, b.prices(True))],
        needs_prices=True,
    ),
    "scenarios": Study(
        "the error of a scenario's estimate for a stock that was not yet listed",
        lambda b: [hidden_returns.table(b.runner, b.prices(True))],
        needs_prices=True,
    ),
    "monitor": Study(
        "the monitor's alerts by year, and its delay for rising risk",
        lambda b: [monitor_rates.rates(b.prices(True)), monitor_rates.delays(b.runner, b.prices(True))],
        needs_prices=True,
    ),
}


def run(
    names: Sequence[str],
    runner: Runner,
    prices: Callable[[bool], pd.DataFrame],
    methods: Sequence[str] | None = None,
    volume: Callable[[], pd.DataFrame] = load_volume,
) -> Iterator[Table]:
    """Tables as they are finished. `methods` narrows Tables 2 and 3. `prices(adjusted)` is called only if needed."""
    bench = _Bench(runner, paper.SecondStudy(runner, methods), prices, volume)
    for name in names:
        yield from STUDIES[name].tables(bench)
