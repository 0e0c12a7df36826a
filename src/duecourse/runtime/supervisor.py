"""Watches an algorithm from the caller's thread: time limit, progress and Ctrl-C."""

import math
from collections.abc import Callable
from contextlib import suppress
from time import perf_counter

from duecourse.runtime.run import Run, Worker

_POLL_SECONDS = 0.05
_HEARTBEAT_SECONDS = 0.25
_GRACE_SECONDS = 0.06


def supervise(run: Run, search: Callable[[], None], report: Callable[[], None]) -> bool:
    """Runs `search` until it ends or must end, and returns whether Ctrl-C ended it."""
    interrupted = False
    if not run.stopped:
        worker = Worker(run, search)
        try:
            with suppress(StopIteration):
                _watch(run, worker, report)
        except KeyboardInterrupt:
            interrupted = True
        finally:
            run.stop()
        # A worker in mid-kernel hands in its last plan now. One that cannot is not waited for.
        worker.finished.wait(_GRACE_SECONDS * min(max(1.0, run.clock.seconds), 10.0))
        worker.raise_failure()
    with suppress(StopIteration, KeyboardInterrupt):
        report()
    return interrupted


def _watch(run: Run, worker: Worker, report: Callable[[], None]) -> None:
    limit = math.inf if run.time_limit is None else run.time_limit
    reported, reported_at = None, -math.inf
    while (left := limit - run.clock.seconds) > 0:
        if worker.finished.wait(min(max(left, 0.001), _POLL_SECONDS)):
            return
        state = (len(run.history), run.clock.compiling)
        if state != reported or perf_counter() - reported_at > _HEARTBEAT_SECONDS:
            reported, reported_at = state, perf_counter()
            report()
