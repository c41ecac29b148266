"""Seeded Monte Carlo runs on every core, and the tables they end in."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from slcore.detection.parallel import parallel_map
from slcore.progress import Progress, collect, silent

Result = TypeVar("Result")


@dataclass(frozen=True)
class Runner:
    """Run k of a labelled experiment always gets the same random numbers, whichever core takes it."""

    seed: int = 0
    quick: bool = False
    progress: Callable[[str], Progress] = field(default=lambda label: silent)

    def runs(self, full: int, quick: int) -> int:
        """The number of runs: `full`, or `quick` in a quick study."""
        return quick if self.quick else full

    def generator(self, label: str, run: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, zlib.crc32(label.encode()), run])

    def repeat(
        self,
        label: str,
        runs: int | Sequence[int],
        task: Callable[[np.random.Generator], Result],
        note: str = "",
    ) -> list[Result]:
        """Results of the first `runs` runs, or of the runs listed. `note` only extends the progress line."""
        chosen = range(runs) if isinstance(runs, int) else runs
        with threadpool_limits(1):
            results = parallel_map(lambda run: task(self.generator(label, run)), chosen)
            return collect(results, len(chosen), self.progress(f"{label} {note}".strip()))


@dataclass(frozen=True)
class Table:
    """A study's results as they are printed, with a `note` on how they were measured."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str

    def __str__(self) -> str:
        """Markdown that also reads well in a terminal."""
        cells = [list(self.header), *([str(cell) for cell in row] for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells]
        return "\n".join([f"### {self.title}", "", *lines, "", self.note, ""])
