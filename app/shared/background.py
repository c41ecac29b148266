"""Work that the server does while nobody waits for it. Between its steps it lets the open tabs go first."""

import logging
import threading
from collections.abc import Hashable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

from slcore.errors import SlcoreError

Job = Iterator[None]
"""Yields between its steps, where it holds no lock. There it may be paused or dropped."""

_DRAWING = 0.3  # seconds after a run, in which the browser needs the cores


class Background:
    """Runs the jobs of the latest plan, in order. Until `start` is called, it ignores all plans."""

    def __init__(self) -> None:
        self._executor: ThreadPoolExecutor | None = None
        self._changed = threading.Condition()
        self._subject: int | None = None
        self._plans = 0
        self._serving = 0

    def start(self) -> None:
        """Begin to take plans."""
        self._executor = ThreadPoolExecutor(1, "slcore-background")

    def stop(self) -> None:
        """Drop all jobs, so that the server can end."""
        with self._changed:
            self._executor = None
            self._plans += 1
            self._changed.notify_all()

    def plan(self, subject: Hashable, jobs: Iterable[Job]) -> None:
        """Drop all earlier jobs for these, unless the last plan had the same `subject`."""
        with self._changed:
            if self._executor is None or hash(subject) == self._subject:
                return
            self._subject = hash(subject)  # the subject itself may hold prices
            self._plans += 1
            for job in jobs:
                self._executor.submit(self._run, job, self._plans)

    @contextmanager
    def held(self) -> Iterator[None]:
        """Begin no step while a tab is served."""
        with self._changed:
            self._serving += 1
        try:
            yield
        finally:
            with self._changed:
                self._serving -= 1
                self._changed.notify_all()

    def _run(self, job: Job, plan: int) -> None:
        """Take a job's steps until it ends or its plan is replaced."""
        try:
            with suppress(StopIteration, SlcoreError):  # a page that meets the same refusal explains it
                while self._may_go_on(plan):
                    next(job)
        except Exception:
            if plan == self._plans:
                logging.getLogger("slcore").exception("Unexpected error in work done ahead")

    def _may_go_on(self, plan: int) -> bool:
        """Wait until no tab is served or being drawn, and say whether the plan is still the latest."""
        with self._changed:
            while self._serving and plan == self._plans:
                self._changed.wait_for(lambda: not self._serving or plan != self._plans)
                self._changed.wait(_DRAWING)
            return plan == self._plans


BACKGROUND = Background()
