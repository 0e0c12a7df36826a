"""Threads of the operating system, even where gevent has put greenlets in their place.

A greenlet runs until it waits for something, and a search never does: nothing could stop it.
"""

import _thread
import sys
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

_POLL_SECONDS = 0.005  # between two looks of a greenlet, while the others run

_own: set[int] = set()  # the running threads that were started here


class Thread:
    """A started thread. It is a daemon, so that Ctrl-C need not wait for the compiler."""

    def __init__(self, work: Callable[[], None]) -> None:
        self._is_finished = False
        self._running = _original("allocate_lock")()
        self._running.acquire()
        if is_under_gevent():
            _original("start_new_thread")(self._do, (work,))
        else:
            threading.Thread(target=self._do, args=[work], name="duecourse", daemon=True).start()

    def wait(self, seconds: float = threading.TIMEOUT_MAX) -> bool:
        """Whether the work has ended. One thread may wait, and Ctrl-C may interrupt it."""
        if is_under_gevent() and _original("get_ident")() not in _own:
            until = time.monotonic() + seconds
            while not self._is_finished and time.monotonic() < until:
                time.sleep(_POLL_SECONDS)
        elif not self._is_finished:
            self._running.acquire(timeout=seconds)
        return self._is_finished

    def _do(self, work: Callable[[], None]) -> None:
        _own.add(identity := _original("get_ident")())
        try:
            work()
        finally:
            _own.discard(identity)
            self._is_finished = True
            self._running.release()


def new_lock() -> AbstractContextManager[object]:
    """A reentrant lock for these threads. Those of gevent can fail to wake another thread."""
    lock: AbstractContextManager[object] = _original("RLock")()
    return lock


def is_under_gevent() -> bool:
    is_patched = getattr(sys.modules.get("gevent.monkey"), "is_module_patched", None)
    return bool(is_patched and is_patched("threading"))


def _original(name: str) -> Any:
    if is_under_gevent():
        return sys.modules["gevent.monkey"].get_original("_thread", name)
    return getattr(_thread, name)
