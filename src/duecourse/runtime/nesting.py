"""A run within a run, on a part of its plant or on a relaxation."""

from collections.abc import Callable
from functools import partial

from duecourse.model.plant import Plant
from duecourse.runtime.run import Run
from duecourse.runtime.supervisor import supervise


def inner_run(outer: Run, plant: Plant, share: float, threads: int) -> Run:
    """It keeps the outer run's clock, and has that share of the time that is left."""
    limit, now = outer.time_limit, outer.clock.seconds
    return Run(
        plant,
        seed=outer.seed,
        threads=threads,
        time_limit=None if limit is None else now + share * max(limit - now, 0.0),
        iterations=outer.iterations,
        clock=outer.clock,
    )


def follow(
    outer: Run, inner: Run, search: Callable[[Run], object], take_over: Callable[[], None]
) -> None:
    """Searches until either run ends. `take_over` is called on the way, and at the end."""

    def report() -> None:
        take_over()
        if outer.stopped:
            raise StopIteration

    supervise(inner, partial(search, inner), report)
    outer.count_iterations(inner.iterations_done)
