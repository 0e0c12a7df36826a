"""Runs an algorithm on a problem."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from duecourse.runtime.forking import importing

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from duecourse.model.problem import Problem
    from duecourse.model.result import Progress, Result
    from duecourse.model.schedule import GivenPlan
    from duecourse.runtime.algorithm import Algorithm


def solve(
    problem: Problem,
    algorithm: str | Algorithm[Any] = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    target: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: GivenPlan | None = None,
    params: Mapping[str, object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    max_moves: int | None = None,
) -> Result:
    """Finds a plan of low cost. On Ctrl-C it returns the best so far, with `interrupted` set.

    Args:
        problem: The jobs and machines.
        algorithm: A name that `duecourse algorithms` lists, or a colony of your own.
        time_limit: Seconds, compiling aside. With neither this nor `iterations`, `auto` takes 5,
            `exact` takes 60, and a paper's algorithm follows the paper's stopping rule.
        iterations: A limit on the algorithm's own steps, on each thread.
        target: Stop at this cost or lower.
        seed: The same seed, `iterations` and `threads` give the same plan on the same computer,
            unless a time limit cuts in.
        threads: How many threads to search on. By default it is all cores, within a container's
            quota. Only `auto` and `exact` use more than one.
        initial: A sequence to start from, or one for each machine. It is mended if it breaks
            `pinned` or `after`, and the result is never worse.
        params: The algorithm's parameters, by name.
        on_progress: Called in the caller's thread a few times a second, and once at the end.
            It may raise StopIteration to end the run with the best plan so far.
        max_moves: How many jobs may leave their machine or their order in `initial`.
    """
    # Imported here, so that importing duecourse does not load Numba.
    with importing:
        from duecourse.algorithms.registry import find
        from duecourse.runtime.algorithm import Algorithm
        from duecourse.runtime.limits import checked_limits
        from duecourse.runtime.request import Request
        from duecourse.runtime.supervisor import supervise

    chosen = algorithm if isinstance(algorithm, Algorithm) else find(algorithm)
    if time_limit is None and iterations is None:
        time_limit = chosen.time_limit
    limits = checked_limits(time_limit, iterations, target, seed, threads)
    settings = chosen.configure(params or {})
    if max_moves is not None:
        with importing:
            from duecourse.algorithms.mending.search import within_moves

        return within_moves(problem, chosen, initial, max_moves).run(limits, settings, on_progress)
    request = Request(problem, chosen, settings, limits, initial)

    def report() -> None:
        if on_progress is not None:
            on_progress(request.progress())

    return request.result(interrupted=supervise(request.run, request.search, report))
