"""Runs tasks on Dask distributed, which gives a lost worker's tasks to the others."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from duecourse.bench.campaign import Outcome, Task, perform
from duecourse.model.errors import InputError, require
from duecourse.model.problem import Problem
from duecourse.model.result import Result, status_of
from duecourse.solve import solve

_CONNECT_SECONDS = 10


def on_cluster(tasks: Sequence[Task], address: str) -> Generator[Outcome, None, None]:
    with _client(address) as client:
        from distributed import as_completed

        # Earlier tasks first, as in a local run.
        futures = [
            client.submit(perform, task, pure=False, priority=-number)
            for number, task in enumerate(tasks)
        ]
        for _, outcome in as_completed(futures, loop=client.loop, with_results=True):
            if not isinstance(outcome, Outcome):
                raise ConnectionError("its tasks were cancelled")
            yield outcome


def solve_on_cluster(
    address: str, problem: Problem, first_seed: int, seeds: int | None, settings: dict[str, Any]
) -> Result:
    """The best plan and the best bound of several seeds. Ctrl-C keeps those that have ended."""
    if seeds is not None and seeds < 1:
        raise InputError(f"--seeds is {seeds}: it must be 1 or more")
    results: list[Result] = []
    interrupted = False
    with _client(address) as client:
        from distributed import as_completed

        settings = settings | {"threads": settings["threads"] or 1}
        count = seeds or max(sum(client.nthreads().values()), 1)
        futures = [
            client.submit(solve, problem, seed=seed, pure=False, **settings)
            for seed in range(first_seed, first_seed + count)
        ]
        try:
            results.extend(future.result() for future in as_completed(futures, loop=client.loop))
        except KeyboardInterrupt:
            if not results:
                raise
            interrupted = True
    best = min(results, key=lambda r: (r.schedule.overrun, r.cost, r.schedule.total_setup, r.seed))
    bound = min(max(result.lower_bound for result in results), best.cost)
    proven = any(result.status == "optimal" for result in results)
    status = status_of(best.schedule.overrun, proven)
    return replace(best, lower_bound=bound, status=status, interrupted=interrupted)


@contextmanager
def _client(address: str) -> Iterator[Any]:
    require("distributed", "cluster", "--scheduler")
    from concurrent.futures import CancelledError

    from distributed import Client, KilledWorker

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    try:
        with client:
            yield client
    except (OSError, CancelledError, KilledWorker) as error:
        raise InputError(f"the scheduler at {address} could not finish: {error}") from None
