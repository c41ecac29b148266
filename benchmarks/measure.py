"""One measure and its target."""

import statistics
import time
import tracemalloc
from collections.abc import Callable
from typing import NamedTuple


class Measure(NamedTuple):
    name: str
    value: float
    sign: str
    target: float
    unit: str
    detail: str

    @property
    def met(self) -> bool:
        return self.value >= self.target if self.sign == "≥" else self.value <= self.target

    @property
    def goal(self) -> str:
        return f"{self.sign} {self.target:g}{self.unit}"

    @property
    def shown(self) -> str:
        return f"{self.value:.3g}{self.unit}"


def seconds(*jobs: Callable[[], object], rounds: int) -> list[float]:
    """Median times after one warm-up. The jobs take turns, so that a busy spell slows them all."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, own in zip(jobs, times, strict=True):
            began = time.perf_counter()
            job()
            own.append(time.perf_counter() - began)
    return [statistics.median(own[1:]) for own in times]


def peak_bytes(job: Callable[[], object]) -> int:
    """The most that `job` has allocated at once."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
