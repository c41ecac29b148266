"""Work that the server does while nobody waits for it. It stands still whenever a tab is being served.

The operating system's priorities would not do: a thread that is held back may hold Python's interpreter lock.
"""

import logging
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Hashable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from types import FrameType
from typing import Any

from slcore.errors import SlcoreError

Job = Generator[None, None, None]
"""Yields between its steps. There it may be paused or dropped."""

_DRAWING = 0.3  # seconds after a run, in which the browser needs the cores
_LOOK_AGAIN = 0.02  # seconds
_IDLE_SHARE = 0.1  # of a core: a server that uses less is waiting
_TURN = 0.25  # seconds for which jobs go on when a tab may be waiting for one of them
_LONGEST_PAUSE = 2.0  # seconds, after which jobs get a turn: one tab may be waiting for them while another is busy


class Background:
    """Runs the jobs of the latest plan, in order. Until `start` is called, it ignores all plans."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._started = False
        self._subject: int | None = None
        self._waiting: deque[Job] = deque()
        self._serving = 0
        self._quiet_from = 0.0
        self._turn_until = 0.0

    def start(self, threads: int) -> None:
        """Start the threads that run the jobs."""
        self._started = True
        for _ in range(threads):
            threading.Thread(target=self._work, name="slcore-background", daemon=True).start()

    def stop(self) -> None:
        """Drop all jobs. One that is under way may fail as Python closes its pools, which is then no error."""
        with self._changed:
            self._started = False
            self._waiting = deque()

    def plan(self, subject: Hashable, jobs: Iterable[Job]) -> None:
        """Drop all earlier jobs for these, unless the last plan had the same `subject`."""
        with self._changed:
            if self._started and hash(subject) != self._subject:
                self._subject = hash(subject)  # the subject itself may hold prices
                self._waiting = deque(jobs)
                self._changed.notify_all()

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keep the jobs still while a tab is served."""
        with self._changed:
            self._serving += 1
            self._turn_until = 0.0
        try:
            yield
        finally:
            with self._changed:
                self._serving -= 1
                self._quiet_from = time.monotonic() + _DRAWING

    def pausing_anywhere(self, job: Job) -> Job:
        """Let a job whose steps are long pause at any call of a Python function, and not only between them."""

        def on_call(frame: FrameType, event: str, argument: Any) -> None:
            if self._serving:
                self._give_way()

        before = sys.gettrace()
        sys.settrace(on_call)
        try:
            yield from job
        finally:
            sys.settrace(before)

    def _work(self) -> None:
        while True:
            try:
                with suppress(SlcoreError):  # a page that meets the same refusal explains it
                    self._run_next()
            except Exception:
                if self._started:
                    logging.getLogger("slcore").exception("Unexpected error in work done ahead")

    def _run_next(self) -> None:
        """Wait for a job, and run it until it ends or its plan is replaced."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting)
            plan = self._waiting
            job = plan.popleft()
        with closing(job), suppress(StopIteration):
            self._give_way()
            while self._waiting is plan:
                next(job)
                self._give_way()

    def _give_way(self) -> None:
        """Wait while tabs are being served. A tab that does no work may need a lock of this job's, so then go on."""
        began = time.monotonic()
        while (now := time.monotonic()) >= self._turn_until and (self._serving or now < self._quiet_from):
            used = time.process_time()
            time.sleep(_LOOK_AGAIN)
            is_idle = time.process_time() - used < _IDLE_SHARE * _LOOK_AGAIN
            if self._serving and (is_idle or now - began > _LONGEST_PAUSE):
                self._turn_until = time.monotonic() + _TURN


BACKGROUND = Background()
