"""The campaigns of docs/several-machines.md on routings and shared tools."""

import resource
import time

from common import Options, main, public_set, run, show, show_costs

from duecourse import solve
from duecourse.bench.campaign import Contender
from duecourse.model.generate import random_shop

_AUTO = Contender("auto, 5 s", time_limit=5)


def jobshops(options: Options) -> None:
    cases = public_set("jobshops", "jobshops/reference.csv")
    results = run(options, "jobshops", [_AUTO], cases, seeds=3, stop_at_reference=True)
    show("Job shops", results.summary())
    show("Best values reached, by seed", [results.reached[0].sum(axis=0).tolist()])


def shops(options: Options) -> None:
    show_costs(run(options, "shops", [_AUTO], public_set("shops", "shops/reference.csv"), seeds=3))


def large(_: Options) -> None:
    problem = random_shop(2_860, tau=0.55, seed=7, machines=50)
    solve(random_shop(50), time_limit=0.5, threads=1)  # loads the kernels
    reports, started = [], time.perf_counter()
    result = solve(
        problem, time_limit=5, threads=1, on_progress=lambda _: reports.append(time.perf_counter())
    )
    seconds = (f"{each - started:.2f}" for each in (reports[0], time.perf_counter()))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    rule = min(solve(problem, name).cost for name in ("edd", "mdd", "atcs"))
    heading = ["operations", "first plan s", "whole run s", "MB", "cost", "best dispatch rule"]
    show("5 s on one thread", [heading, [len(problem), *seconds, megabytes, result.cost, rule]])


if __name__ == "__main__":
    main(__doc__, [jobshops, shops, large])
