"""Watches an algorithm from the caller's thread: time limit, progress and Ctrl-C."""

import math
from collections.abc import Callable
from contextlib import suppress
from time import perf_counter
from typing import NamedTuple

from duecourse.runtime.run import Run, Worker


class _Pace(NamedTuple):
    """In seconds."""

    poll: float = 0.05  # between two looks at the run, so that a better plan is soon reported
    least_poll: float = 0.001  # the run's clock stands still while it compiles, even near its limit
    heartbeat: float = 0.25  # between two reports without news, so that a display keeps moving
    grace: float = 0.06  # for the last plan, and for each second that the run has had
    longest_graced_run: float = 10.0


_PACE = _Pace()


def supervise(run: Run, search: Callable[[], object], report: Callable[[], None]) -> bool:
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
        worker.wait(_PACE.grace * min(max(1.0, run.clock.seconds), _PACE.longest_graced_run))
        worker.raise_failure()
    with suppress(StopIteration, KeyboardInterrupt):
        report()
    return interrupted


def _watch(run: Run, worker: Worker, report: Callable[[], None]) -> None:
    limit = math.inf if run.time_limit is None else run.time_limit
    reported, reported_at = None, -math.inf
    while (left := limit - run.clock.seconds) > 0:
        if worker.wait(min(max(left, _PACE.least_poll), _PACE.poll)):
            return
        state = (len(run.history), run.clock.compiling)
        if state != reported or perf_counter() - reported_at > _PACE.heartbeat:
            reported, reported_at = state, perf_counter()
            report()
