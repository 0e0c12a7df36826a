"""Keeps compiled kernels on disk, in place of Numba's own cache.

Numba's cache misses a change in another file, trusts a damaged file, and falls back on writing into
the installation. Here a file is named after everything that its code depends on, wherever the
source lies, and carries a checksum. Whatever goes wrong, the kernel is merely compiled again.
No file is ever removed, so installations of different versions can share the folder.
"""

import hashlib
import inspect
import os
import pickle
import re
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from filelock import BaseFileLock, FileLock, Timeout
from numba.core import event
from platformdirs import user_cache_path

from duecourse.model.errors import InputError
from duecourse.runtime.clock import AWAITING_KERNEL
from duecourse.runtime.compiler_locks import guard_compiler_locks

_LAYOUT = 1  # of a file; a change in this module renews the cache only through this number
_SOURCE_ROOT = Path(__file__).parents[2]
_OWN_IMPORT = re.compile(rb"^from (duecourse[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_WITHOUT_KERNEL_CODE = {__name__, "duecourse.model.errors"}
_COMPILER_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_LONGEST_WAIT = 60.0  # seconds; the other process may have been suspended
_POLL_SECONDS = 0.02  # between two looks for its file; a kernel takes far longer to compile

guard_compiler_locks()


def cache_on_disk(dispatcher: Any) -> None:
    """Gives a kernel its cache, unless Numba would call it in ways that it does not know."""
    present = getattr(dispatcher, "_cache", None)
    for name in ("load_overload", "save_overload"):
        method = getattr(present, name, None)
        if method is None or len(inspect.signature(method).parameters) != 2:
            return
    dispatcher._cache = KernelCache(dispatcher, present)


class KernelCache:
    """One kernel's files. Numba's dispatcher calls these methods."""

    def __init__(self, dispatcher: Any, idle_cache: Any) -> None:
        function = dispatcher.py_func
        self._module, self._name = function.__module__, function.__qualname__
        # Read now: by the time of the first call, an upgrade may have replaced the files.
        self._source = None if function.__closure__ else _source_digest(self._module)
        self._uses_runtime = getattr(dispatcher, "targetoptions", {}).get("_nrt", True)
        self._idle_cache = idle_cache
        self._claim = ExitStack()

    def __getattr__(self, name: str) -> Any:
        """Whatever else Numba asks is answered by its own cache that keeps nothing."""
        return getattr(vars(self).get("_idle_cache"), name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel, or None if this process must compile it."""
        with suppress(Exception):
            self._claim.close()  # left by a compilation that failed
            if self._uses_runtime:
                context.refresh()  # starts the runtime, but also loads all that the compiler needs
            if self._source:
                path = self._path(signature, context.codegen())
                if not path.exists():
                    self._claim.enter_context(_sole_compiler(path))
                content = path.read_bytes()
                self._claim.close()
                checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if checksum == hashlib.sha256(pickled).digest():
                    saved_signature, parts = pickle.loads(pickled)
                    if saved_signature == signature:
                        return numba.core.compiler.CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception), self._claim:
            # Dynamic globals are addresses in this process.
            if self._source and not compiled.library.has_dynamic_globals:
                pickled = numba.core.serialize.dumps((signature, compiled._reduce()))
                path = self._path(signature, compiled.codegen)
                _write_whole(path, hashlib.sha256(pickled).digest() + pickled)

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = _digest(self._module, self._name, self._source, str(signature))
        return cache_home() / _platform_name(codegen.magic_tuple()) / f"{self._name}-{key}.kernel"


def cache_home() -> Path:
    """Never a shared temporary folder, where another user could plant code for us to run."""
    if chosen := os.environ.get("DUECOURSE_CACHE") or numba.config.CACHE_DIR:
        return Path(chosen)
    with suppress(RuntimeError):
        if (usual := user_cache_path("duecourse", appauthor=False)).is_absolute():
            return usual
    raise InputError("there is no home folder to keep the compiled search in: set DUECOURSE_CACHE")


def check_cache() -> None:
    """Raises OSError if no file can be kept, and InputError if there is no folder to try."""
    cache_home().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryFile(dir=cache_home(), buffering=0) as trial:
        trial.write(bytes(2**20))


def _platform_name(processor: tuple[str, str, str]) -> str:
    """A folder's name for a processor (its system, model and features) and this compiler."""
    settings = [getattr(numba.config, name, None) for name in _COMPILER_SETTINGS]
    python = (sys.implementation.cache_tag, getattr(sys, "abiflags", ""), sys.flags.optimize)
    details = _digest(_LAYOUT, processor, python, llvmlite.__version__, np.__version__, settings)
    return f"numba-{numba.__version__}-{processor[1]}-{details}"


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@contextmanager
def _sole_compiler(path: Path) -> Iterator[None]:
    """Waits while another process compiles this file, and then keeps others waiting."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # After a compilation that failed, any thread may come to release it.
    lock = FileLock(path.with_suffix(".lock"), thread_local=False)
    until = time.monotonic() + _LONGEST_WAIT
    try:
        if not _try_to_take(lock):
            with event.trigger_event(AWAITING_KERNEL):
                while not (path.exists() or _try_to_take(lock) or time.monotonic() > until):
                    time.sleep(_POLL_SECONDS)
        yield
    finally:
        lock.release()
        with suppress(OSError):  # on Windows, while another has it open
            Path(lock.lock_file).unlink()


def _try_to_take(lock: BaseFileLock) -> bool:
    with suppress(Timeout):
        lock.acquire(blocking=False)
    return lock.is_locked


def _write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@cache
def _source_digest(module: str) -> str | None:
    """Stands for all the source that a module's kernels can reach. None if it cannot be read."""
    sources: dict[str, bytes] = {}
    _collect_sources(module, sources)
    return hashlib.sha256(b"\0".join(sources.values())).hexdigest() if sources else None


def _collect_sources(module: str, sources: dict[str, bytes]) -> None:
    if module in sources or module in _WITHOUT_KERNEL_CODE:
        return
    source, imports = _read_module(module)
    if source:
        sources[module] = source
        for imported in imports:
            _collect_sources(imported, sources)


@cache
def _read_module(module: str) -> tuple[bytes, list[str]]:
    """A module's source, and the names that it imports from this package."""
    try:
        source = (_SOURCE_ROOT / f"{module.replace('.', '/')}.py").read_bytes()
    except OSError:
        return b"", []
    source = source.replace(b"\r\n", b"\n")
    imports = []
    for parent, names in _OWN_IMPORT.findall(source):
        imports.append(parent.decode())
        if (_SOURCE_ROOT / parent.decode().replace(".", "/")).is_dir():
            imports += [f"{parent.decode()}.{name}" for name in re.findall(r"\w+", names.decode())]
    return source, imports
