"""The campaigns of docs/several-machines.md."""

import resource
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from multiprocessing import get_context

import numpy as np
from common import Options, main, public_set, run, show, show_costs
from peers import PeerParams

from duecourse import solve
from duecourse.bench.campaign import Campaign, Case, Contender
from duecourse.bench.results import Results
from duecourse.bench.runner import run_campaign
from duecourse.model.changeovers import of_machine
from duecourse.model.generate import lee_bhaskaran_pinedo, potts_van_wassenhove, random_plant
from duecourse.model.plant import CANNOT_RUN, split_by_machine
from duecourse.runtime.algorithm import Algorithm
from duecourse.runtime.run import Run

_SEED = 2027


def pessoa_1s(options: Options) -> None:
    _summarise(run(options, "pessoa-1s", [_auto(1)], _pessoa(), seeds=3))


def pessoa_10s(options: Options) -> None:
    """Each run ends at the best value, so its bound says nothing."""
    _summarise(run(options, "pessoa-10s", [_auto(10)], _pessoa(), seeds=3, stop_at_reference=True))


def plants(options: Options) -> None:
    """One run at a time, so that it has the processor's caches to itself."""
    campaign = Campaign([_auto(5)], _plants(), range(options.seeds or 3))
    show_costs(run_campaign(campaign, options.output / "plants", workers=1))


def small(options: Options) -> None:
    """Proofs for 12 orders on 3 machines: of each recipe, and with each kind of rule."""
    random, cases = np.random.default_rng(_SEED), []
    recipes = (potts_van_wassenhove, lee_bhaskaran_pinedo, random_plant)
    for recipe, tightness, seed in product(recipes, (0.3, 0.6, 0.9), range(4)):
        problem = recipe(12, tightness, seed=seed, machines=3)
        rules = {
            "none": {},
            "release": {"release": random.integers(0, 300, 12)},
            "deadline": {"deadline": [600 if job % 3 == 0 else None for job in range(12)]},
            "after": {"after": {job: [int(random.integers(job))] for job in (3, 6, 9, 11)}},
        }
        for rule, changes in rules.items():
            cases.append(Case(replace(problem, name=f"{problem.name}_{rule}", **changes), rule))
    _summarise(run(options, "small-plants", [_auto(5)], cases, seeds=1))


def large(_: Options) -> None:
    """Each run has a new process, for its peak of memory."""
    rows = [["orders", "machines", "first plan s", "whole run s", "MB", "cost", "ATCS"]]
    for size in ((2_000, 10), (10_000, 50), (10_000, 200)):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            rows.append([*size, *pool.submit(_measure, *size).result()])
    show("5 s on one thread", rows)


def pyjobshop(options: Options) -> None:
    """PyJobShop has both cores, and duecourse one. Install it with pip first."""
    sample = ("wt40-2m-1", "wt50-4m-36", "wt100-2m-61", "wt100-4m-116")
    cases = [case for case in _pessoa() if case.problem.name in sample]
    peer = Algorithm("pyjobshop", "", _one_machine, PeerParams(), search_machines=_pyjobshop)
    contenders = [_auto(1), Contender("PyJobShop, 10 s", peer, threads=2)]
    show_costs(run(options, "pyjobshop-pessoa", contenders, cases, seeds=1))
    smallest = sorted(_plants(), key=lambda case: len(case.problem))[:1]
    # In 10 s it finds no plan for the smallest plant.
    contenders[1] = Contender("PyJobShop, 30 s", peer, {"seconds": 30.0}, threads=2)
    show_costs(run(options, "pyjobshop-plant", contenders, smallest, seeds=1))


def _pessoa() -> list[Case]:
    cases = public_set("pessoa", "pessoa/reference.csv", "best")
    return [replace(case, group=case.problem.name.rpartition("-")[0]) for case in cases]


def _plants() -> list[Case]:
    return public_set("plants", "plants/reference.csv")


def _auto(seconds: float) -> Contender:
    return Contender(f"auto, {seconds} s", time_limit=seconds)


def _measure(orders: int, machines: int) -> Sequence[object]:
    problem = random_plant(orders, 0.5, _SEED, machines=machines)
    solve(random_plant(900, machines=2), time_limit=0.3, threads=1)  # loads the kernels
    reports, started = [], time.perf_counter()
    result = solve(
        problem, time_limit=5, threads=1, on_progress=lambda _: reports.append(time.perf_counter())
    )
    seconds = (reports[0] - started, time.perf_counter() - started)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return *(f"{each:.2f}" for each in seconds), megabytes, result.cost, solve(problem, "atcs").cost


def _one_machine(*_: object) -> None:
    raise NotImplementedError("this peer is run on several machines only")


def _pyjobshop(run: Run, params: PeerParams) -> None:
    from pyjobshop import Model

    plant, model = run.plant, Model()
    machines = [model.add_machine() for _ in range(plant.machines)]
    tasks = [
        model.add_task(model.add_job(int(weight), due_date=int(due)))
        for weight, due in zip(plant.weight, plant.due, strict=True)
    ]
    for index, machine in enumerate(machines):
        jobs = np.flatnonzero(plant.durations[index] != CANNOT_RUN)
        for job in jobs:
            model.add_mode(tasks[job], machine, int(plant.durations[index, job]))
        table = of_machine(plant.setup, index)
        for one, two in product(jobs, jobs):
            if setup := int(table[plant.family[one], plant.family[two]]):
                model.add_setup_time(machine, tasks[one], tasks[two], setup)
    model.set_objective(weight_total_tardiness=1)
    result = model.solve(time_limit=params.seconds, display=False, num_workers=run.threads)
    if not result.best.tasks:
        raise RuntimeError("PyJobShop found no plan")
    order = np.argsort([task.start for task in result.best.tasks], kind="stable")
    machine_of = np.array([task.resources[0] for task in result.best.tasks])
    run.offer_sequences(split_by_machine(order, machine_of, plant.machines))


def _summarise(results: Results) -> None:
    """The certified gap is how far the cost is above the bound."""
    bound, groups = results.array("lower_bound"), [case.group for case in results.campaign.cases]
    certified = 100 * (results.cost - bound) / np.maximum(bound, 1)
    rows: list[list[object]] = [
        ["", "problems", "best values", "mean gap %", "proven", "certified gap %", "longest s"]
    ]
    for group in [*dict.fromkeys(groups), "all"]:
        chosen = 0, [group in (each, "all") for each in groups]
        rows.append([group, sum(chosen[1]), results.reached[chosen].sum(axis=0).tolist()])
        rows[-1] += [f"{np.nan_to_num(results.gap[chosen]).mean():.4f}"]
        rows[-1] += [results.proven[chosen].sum(axis=0).tolist()]
        rows[-1] += [f"{certified[chosen].mean():.2f}", f"{results.seconds[chosen].max():.2f}"]
    columns = 4 if results.campaign.stop_at_reference else None
    show(f"{results.labels[0]}, by seed", [row[:columns] for row in rows])


if __name__ == "__main__":
    main(__doc__, [pessoa_1s, pessoa_10s, plants, small, large, pyjobshop])
