"""The default algorithm: a population-based ant colony whose ants are improved by descent."""

from duecourse.algorithms.algorithm import ALL_RULES, Algorithm
from duecourse.algorithms.auto.island import Island
from duecourse.algorithms.auto.params import AutoParams
from duecourse.algorithms.auto.starts import offer_first_plans
from duecourse.algorithms.auto.tactics import choose_tactics
from duecourse.algorithms.run import Run


def search(run: Run, params: AutoParams) -> None:
    offer_first_plans(run)
    start = run.best
    if run.stopped or start is None:
        return
    tactics = choose_tactics(run.instance)

    def search_island(number: int) -> None:
        for _ in Island(run, params, tactics, number, start).rounds():
            pass

    run.in_parallel(search_island)


AUTO = Algorithm(
    "auto",
    "A population-based ant colony with compiled local search, on all cores.",
    search,
    AutoParams(),
    ALL_RULES,
    time_limit=5.0,
)
