"""Has a fork wait until no other thread is importing the package or compiling.

A child gets its parent's locks but not the threads that hold them, so it would wait for ever.
"""

import logging  # noqa: F401, first, since an import may need the lock that it takes for a fork
import os
import threading
from contextlib import AbstractContextManager, ExitStack
from typing import Any

from duecourse.runtime.threads import new_lock

importing = new_lock()  # held around each import that is put off until first use

_locks: list[AbstractContextManager[Any]] = []
_forking = threading.local()


def hold_across_forks(*locks: AbstractContextManager[Any]) -> None:
    """The locks must be reentrant, and come in the order in which a thread may nest them.

    Python calls the latest handler first. Each call here adds one, so that a fork waits for these
    locks before it takes those of the libraries imported so far, which their holder may need.
    """
    _locks.extend(locks)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=_acquire, after_in_parent=_release, after_in_child=_release)


def _acquire() -> None:
    held = vars(_forking).setdefault("held", ExitStack())
    for lock in _locks:  # which may grow while this waits for an import
        held.enter_context(lock)


def _release() -> None:
    vars(_forking).pop("held", ExitStack()).close()


hold_across_forks(importing)
