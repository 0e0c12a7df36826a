"""Runs tasks on Dask distributed, which gives a lost worker's tasks to the others."""

import queue
import sys
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from duecourse import __version__
from duecourse.bench.campaign import Outcome, Task, perform
from duecourse.model.errors import InputError, InputWarning, require
from duecourse.model.problem import Problem
from duecourse.model.result import Result, status_of
from duecourse.solve import solve

Answer = TypeVar("Answer")

_CONNECT_SECONDS = 10
_POLL_SECONDS = 1.0


def on_cluster(tasks: Sequence[Task], address: str) -> Generator[Outcome, None, None]:
    with _connected(address) as cluster:
        yield from cluster.answers([partial(perform, task) for task in tasks])


def solve_on_cluster(
    address: str, problem: Problem, first_seed: int, seeds: int | None, settings: dict[str, Any]
) -> Result:
    """The best plan and the best bound of several seeds. Those that have ended are never lost."""
    if seeds is not None and seeds < 1:
        raise InputError(f"--seeds is {seeds}: it must be 1 or more")
    settings = settings | {"threads": settings["threads"] or 1}
    results: list[Result] = []
    interrupted = False
    try:
        with _connected(address) as cluster:
            chosen = range(first_seed, first_seed + (seeds or cluster.wait_for_threads()))
            calls = [partial(solve, problem, seed=seed, **settings) for seed in chosen]
            for result in cluster.answers(calls):
                results.append(result)
    except (KeyboardInterrupt, InputError) as error:
        if not results:
            raise
        interrupted = isinstance(error, KeyboardInterrupt)
        if not interrupted:
            _warn(f"{error}. The plan is the best of the {len(results)} seeds that had ended")
    best = min(results, key=lambda r: (r.schedule.rank, r.seed))
    bound = min(max(result.lower_bound for result in results), best.cost)
    proven = any(result.status == "optimal" for result in results)
    status = status_of(best.schedule, proven)
    return replace(best, lower_bound=bound, status=status, interrupted=interrupted)


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._is_idle = False
        self._versions = {__version__}
        _check_python(f"the scheduler at {address}", client.get_versions()["scheduler"])
        self._ready_workers()

    def wait_for_threads(self) -> int:
        while not (threads := self._ready_threads()):
            time.sleep(_POLL_SECONDS)
        return threads

    def answers(self, calls: Sequence[Callable[[], Answer]]) -> Iterator[Answer]:
        """What the calls return, as they end."""
        import cloudpickle

        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        unpack, futures = _unpacker(), []
        for number, call in enumerate(calls):
            # Earlier calls first, as in a local run.
            sealed = cloudpickle.dumps(call)
            futures.append(self._client.submit(unpack, sealed, pure=False, priority=-number))
            futures[-1].add_done_callback(ended.put)
        for _ in calls:
            future = self._next(ended)
            if future.status != "finished":
                self._ready_workers()  # one that has just joined may be the cause
            worker, version, answer = future.result()
            future.release()  # or Dask would make it again when its worker is lost
            self._check_version(worker, version)
            yield answer

    def _next(self, ended: "queue.SimpleQueue[Any]") -> Any:
        while True:
            try:
                return ended.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                self._ready_threads()

    def _ready_threads(self) -> int:
        """Of the workers that are not paused. Says so when there come to be none."""
        threads = sum(self._ready_workers())
        if not threads and not self._is_idle:
            _warn(f"no worker is ready at {self._address}: waiting for one. Ctrl-C gives up")
        self._is_idle = not threads
        return threads

    def _ready_workers(self) -> list[int]:
        """How many threads each has."""
        workers = self._client.run_on_scheduler(
            lambda dask_scheduler: [
                (worker.address, worker.versions, worker.nthreads)
                for worker in dask_scheduler.running
            ]
        )
        for address, versions, _ in workers:
            _check_python(f"the worker at {address}", versions)
        return [threads for *_, threads in workers]

    def _check_version(self, worker: str, version: str | None) -> None:
        if version is None:
            raise InputError(f"the worker at {worker} lacks duecourse: install it there")
        if version not in self._versions:
            self._versions.add(version)
            _warn(f"the worker at {worker} has duecourse {version}, but this is {__version__}")


def _check_python(process: str, versions: dict[str, Any]) -> None:
    """Functions travel as bytecode, which means something else to another Python."""
    theirs = ".".join(versions["host"]["python"].split(".")[:2])
    if theirs != (ours := f"{sys.version_info.major}.{sys.version_info.minor}"):
        raise InputError(
            f"{process} runs Python {theirs}, and this is Python {ours}: use one version for all"
        )


def _unpacker() -> Callable[[bytes], tuple[str, str | None, Any]]:
    """A local function travels by value, so that the scheduler can do without duecourse."""

    def duecourse_run(sealed: bytes) -> tuple[str, str | None, Any]:
        import pickle
        from importlib import import_module

        worker = import_module("distributed").get_worker().address
        try:
            version = import_module("duecourse").__version__
        except (ImportError, AttributeError):
            return worker, None, None
        return worker, version, pickle.loads(sealed)()

    return duecourse_run


@contextmanager
def _connected(address: str) -> Iterator[_Cluster]:
    require("distributed", "cluster", "--scheduler")
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    try:
        with client:
            yield _Cluster(client, address)
    except InputError:
        raise
    except Exception as error:  # Dask has many, and passes on whatever a worker raised
        cause = f"{type(error).__name__}: {error}".splitlines()[0].rstrip(".")
        raise InputError(f"the cluster at {address} could not finish ({cause})") from error


def _warn(text: str) -> None:
    warnings.warn(text, InputWarning, stacklevel=2)
