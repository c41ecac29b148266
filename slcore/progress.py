"""How long jobs report their progress."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Result = TypeVar("Result")
Progress = Callable[[int, int], None]
"""Called with (steps done, steps in all), always on the caller's thread."""


def silent(done: int, total: int) -> None:
    """Report nothing."""


def collect(results: Iterable[Result], total: int, progress: Progress) -> list[Result]:
    """List `results`, reporting each as it arrives."""
    done = []
    for result in results:
        done.append(result)
        progress(len(done), total)
    return done
