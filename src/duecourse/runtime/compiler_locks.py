"""Makes the compiler's locks safe across a fork, and under gevent."""

from contextlib import suppress
from typing import Any

import filelock  # noqa: F401, first, since the compiler may need the lock that it takes for a fork
import llvmlite
import numba

from duecourse.runtime.forking import hold_across_forks
from duecourse.runtime.threads import is_under_gevent, new_lock


def guard_compiler_locks() -> None:
    """Neither is public, and one that has moved is done without."""
    with suppress(AttributeError):
        _guard(numba.core.compiler_lock.global_compiler_lock)
    with suppress(AttributeError):
        _guard(llvmlite.binding.ffi.lib._lock)  # any thread may take it, to free LLVM's garbage


def _guard(lock: Any) -> None:
    hold_across_forks(lock)
    if is_under_gevent():
        with lock._lock:
            lock._lock = new_lock()
