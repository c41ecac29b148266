"""How long jobs report their progress."""

from collections.abc import Callable

Progress = Callable[[int, int], None]
"""Called with (steps done, steps in all), always on the caller's thread."""


def silent(done: int, total: int) -> None:
    """Report nothing."""
