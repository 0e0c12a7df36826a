"""Has a fork wait until no other thread is importing the package or compiling.

A child gets its parent's locks but not the threads that hold them, so it would wait for ever.
"""

import logging  # noqa: F401, first, since an import may need the lock that it takes for a fork
import os
import sys
import threading
from contextlib import AbstractContextManager, ExitStack
from functools import cached_property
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


def _renew_property_locks() -> None:
    """Before Python 3.12, a `cached_property` has one lock for all objects of its class."""
    modules = [each for name, each in sys.modules.items() if name.startswith("duecourse.")]
    classes = {
        each for module in modules for each in vars(module).values() if isinstance(each, type)
    }
    for owner in classes:
        for member in vars(owner).values():
            if isinstance(member, cached_property):
                vars(member)["lock"] = new_lock()


hold_across_forks(importing)
if hasattr(os, "register_at_fork") and sys.version_info < (3, 12):
    os.register_at_fork(after_in_child=_renew_property_locks)
