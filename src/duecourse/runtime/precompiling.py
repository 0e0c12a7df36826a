"""Compiles kernels in other processes, which leave them in the cache.

Numba compiles under one lock, so threads are no help. Nor can it compile a kernel before it has
seen the types of a call, so each process plays *rehearsals*: tiny problems that make those calls.
The processes are new interpreters, which neither fork this one nor import its main script.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

import numba

from duecourse.model.errors import InputError
from duecourse.runtime.clock import COMPILING_EVENTS
from duecourse.runtime.kernel_cache import cache_home, check_cache
from duecourse.runtime.threads import is_under_gevent, new_lock

Rehearsal: TypeAlias = Callable[[], object]  # it must pickle, and should use one thread

_PROGRAM = """
import gc, os, pickle, sys
gc.set_threshold(100_000)
sys.modules["scipy.linalg.cython_blas"] = None  # slow to load, and no kernel uses it
while sys.stdin.buffer.peek(1):  # until the parent is gone
    pickle.load(sys.stdin.buffer)()
    os.write(1, b"done\\n")
os._exit(0)
"""


class Precompiler:
    """Deals out rehearsals, the last first, since the caller compiles the first ones itself.

    Nothing depends on it: what its processes fail to compile is compiled when it is called.
    """

    def __init__(self, rehearsals: Iterable[Rehearsal], processes: int) -> None:
        self._waiting = deque(rehearsals)
        self._unstarted = min(processes, len(self._waiting))
        self._processes: list[subprocess.Popen[bytes]] = []
        self._lock = new_lock()

    def start(self) -> None:
        with self._lock, suppress(OSError, InputError):
            count, self._unstarted = self._unstarted, 0
            # gevent lets only its main thread watch a process.
            if count > 0 and _is_plain_python() and not is_under_gevent():
                check_cache()
                for _ in range(count):
                    self._processes.append(process := _start_interpreter())
                    threading.Thread(target=self._feed, args=[process], daemon=True).start()

    def stop(self) -> None:
        with self._lock:
            self._unstarted = 0
            for process in self._processes:
                process.kill()
                process.wait()

    def _feed(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin and process.stdout
        with suppress(OSError, IndexError), process:
            is_alive = True
            while is_alive:
                process.stdin.write(pickle.dumps(self._waiting.pop()))
                process.stdin.flush()
                is_alive = b"done\n" in iter(process.stdout.readline, b"")


@contextmanager
def precompiling(rehearsals: Iterable[Rehearsal], processes: int) -> Iterator[None]:
    """Plays the rehearsals in the background, for no longer than the block lasts."""
    precompiler = Precompiler(rehearsals, processes)
    try:
        precompiler.start()
        yield
    finally:
        precompiler.stop()


@contextmanager
def precompiling_if_needed(rehearsals: Iterable[Rehearsal], processes: int) -> Iterator[None]:
    """Like `precompiling`, but only once a kernel is missing from the cache."""
    precompiler = Precompiler(rehearsals, processes)
    _on_call.add(precompiler)
    try:
        yield
    finally:
        _on_call.discard(precompiler)
        precompiler.stop()


def _is_plain_python() -> bool:
    """In a frozen or embedding program, `sys.executable` would start that program again."""
    name = Path(sys.executable or "").name.lower()
    return name.startswith("python") and not getattr(sys, "frozen", False)


def _start_interpreter() -> subprocess.Popen[bytes]:
    settings = {
        "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
        "PYTHONOPTIMIZE": str(sys.flags.optimize),
        "DUECOURSE_CACHE": str(cache_home().absolute()),
        "OPENBLAS_NUM_THREADS": "1",
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | settings,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


class _MissingKernelListener(numba.core.event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        for precompiler in list(_on_call):
            precompiler.start()

    def on_end(self, _: Any) -> None:
        pass


_on_call: set[Precompiler] = set()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_on_call.clear)  # those runs go on in the parent alone
for _kind in COMPILING_EVENTS:
    numba.core.event.register(_kind, _MissingKernelListener())
