"""A stopwatch that stands still while Numba compiles or loads a kernel."""

import threading
from time import perf_counter
from typing import Any

import numba

from duecourse.runtime.threads import new_lock

AWAITING_KERNEL = "duecourse:awaiting_kernel"  # which another process is compiling
COMPILING_EVENTS = ("numba:compile", AWAITING_KERNEL)

_this_thread = threading.local()


class Clock:
    def __init__(self) -> None:
        self.compiling = False  # true only for a real compilation, not a load from the cache
        self._lock = new_lock()
        self._started = perf_counter()
        self._paused_at = 0.0
        self._pauses = 0

    @property
    def seconds(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else perf_counter()) - self._started

    def follow_this_thread(self) -> None:
        """From now on, compiling in the calling thread pauses this clock."""
        _this_thread.clock = self

    def pause(self) -> None:
        with self._lock:
            if self._pauses == 0:
                self._paused_at = perf_counter()
            self._pauses += 1

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if self._pauses == 0:
                self._started += perf_counter() - self._paused_at
                self.compiling = False


class _CompilerListener(numba.core.event.Listener):  # type: ignore[misc]
    def on_start(self, happening: Any) -> None:
        if clock := getattr(_this_thread, "clock", None):
            clock.pause()
            clock.compiling |= happening.kind in COMPILING_EVENTS

    def on_end(self, happening: Any) -> None:
        if clock := getattr(_this_thread, "clock", None):
            clock.resume()


for _kind in ("numba:compiler_lock", *COMPILING_EVENTS):
    numba.core.event.register(_kind, _CompilerListener())
