"""The campaigns of docs/performance.md that `duecourse bench` cannot state by itself."""

import sys
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import peers
from common import (
    Options,
    benchmark_folder,
    each_its_own_class,
    main,
    run,
    short_against_long,
    show,
    wtsds,
)

from duecourse import Problem, read
from duecourse.bench.campaign import Case, Contender
from duecourse.model.generate import lee_bhaskaran_pinedo, potts_van_wassenhove, random_plant

_FACTORS = (0.2, 0.4, 0.6, 0.8, 1.0)


def books(options: Options) -> None:
    """The long order books, on which the annealing of batches was tuned."""
    paths = sorted(benchmark_folder().glob("books/*.json"))
    problems = [replace(read(path), name=path.stem) for path in paths]
    short_against_long(options, "books", [each for each in problems if len(each) >= 500], 60)


def other_books(options: Options) -> None:
    """Order books by another recipe, which played no part in the tuning."""
    problems = [random_plant(jobs, tau=0.52, seed=7) for jobs in (500, 2_000)]
    short_against_long(options, "other-books", [*problems, *map(_with_releases, problems)], 60)


def ingredients(options: Options) -> None:
    """What beams, ants, crossover and the population each contribute."""
    settings: dict[str, dict[str, object]] = {
        "beams, ants, crossover": {},
        "beams, crossover": {"ants": 0},
        "ants, crossover": {"beam": False},
        "crossover": {"beam": False, "ants": 0},
        "ants": {"beam": False, "ants": 1},
        "restarts": {"population": False},
    }
    # A limit on iterations keeps out the prover, whose tree would find optima for all of them.
    contenders = [Contender("default, with the prover", time_limit=1)] + [
        Contender(label, params=each, time_limit=1, iterations=10**9)
        for label, each in settings.items()
    ]
    results = run(options, "ingredients", contenders, wtsds(), 3, stop_at_reference=True)
    show("wtsds at 1 s", results.summary())
    halves = {"odd": slice(0, None, 2), "even": slice(1, None, 2)}
    rows = [
        (
            name,
            results.reached[0, half].mean(axis=1).sum().round(1),
            np.nanmean(results.gap[0, half]),
        )
        for name, half in halves.items()
    ]
    show("The default by half of the set: reached, mean gap %", rows)


def localsearchsolver(options: Options) -> None:
    contenders = [
        Contender("auto, 0.05 s", time_limit=0.05),
        Contender("localsearchsolver, 10 s", peers.local_search_solver(_binary(options))),
    ]
    results = run(options, "localsearchsolver", contenders, wtsds(), 3, stop_at_reference=True)
    show("wtsds", results.summary())


def cp_sat(options: Options) -> None:
    contenders = [
        Contender("auto, 1 s", time_limit=1),
        Contender("CP-SAT, 10 s, 2 threads", peers.cp_sat(), threads=2),
    ]
    results = run(options, "cp-sat", contenders, wtsds()[5::20], 1, stop_at_reference=True)
    show("Every twentieth of wtsds", results.summary())


def sips_200(options: Options) -> None:
    """SiPS proves each optimum, which `auto` must then reach in 2 s."""
    problems = [potts_van_wassenhove(200, tf, rdd, 7) for tf in _FACTORS for rdd in _FACTORS]
    cases = [Case(problem, "n=200") for problem in problems]
    proofs = run(options, "sips-200", [Contender("SiPS", peers.sips(_binary(options)))], cases, 1)
    show("SiPS", proofs.summary())
    cases = [replace(c, reference=best) for c, best in zip(cases, proofs.reference, strict=True)]
    ours = [Contender("auto, 2 s", time_limit=2)]
    show("auto", run(options, "auto-200", ours, cases, 3, stop_at_reference=True).summary())


def proofs_of_15_jobs(options: Options) -> None:
    plain = [
        lee_bhaskaran_pinedo(15, tau, r, eta, seed, families)
        for seed, families in enumerate((None, 4))
        for tau in (0.3, 0.6, 0.9)
        for r in (0.25, 0.75)
        for eta in (0.25, 0.75, 5)
    ]
    cases = [Case(problem, "n=15") for problem in (*plain, *map(_with_rules, plain))]
    results = run(options, "proofs-15", [Contender("auto")], cases, 1)
    missed = (results.array("status") == "deadlines_missed").sum()
    show(
        f"Longest {results.seconds.max():.3f} s; {missed} cannot meet deadlines", results.summary()
    )


def midsize(options: Options) -> None:
    problems = [
        lee_bhaskaran_pinedo(jobs, tau=0.6, r=r, eta=eta, seed=7, families=families)
        for jobs, r, eta in ((100, 0.25, 0.75), (250, 0.75, 0.25), (500, 0.25, 0.25))
        for families in (None, 20)
    ]
    short_against_long(options, "midsize", problems, 120)


def beams(options: Options) -> None:
    """What beams gain on long plans."""
    problems = [
        lee_bhaskaran_pinedo(jobs, tau=0.6, r=0.75, eta=0.25, seed=7, families=families)
        for jobs in (250, 1_000, 3_000)
        for families in (None, 50)
    ]
    contenders = [
        Contender(f"beam {on}", params={"beam": on}, time_limit=5) for on in (True, False)
    ]
    cost = run(options, "beams", contenders, each_its_own_class(problems), 3).cost.mean(axis=2)
    _show_ratios("Cost with beams over that without, at 5 s", problems, cost[0] / cost[1])


def rules(options: Options) -> None:
    problems = [
        _with_rules(lee_bhaskaran_pinedo(200, tau=0.6, r=r, eta=0.5, seed=7, families=families))
        for r in (0.25, 0.75)
        for families in (8, 20)
    ]
    short_against_long(options, "rules", problems, 60)


def threads(options: Options) -> None:
    problems = [
        lee_bhaskaran_pinedo(60, tau=0.6, r=0.25, eta=0.75, seed=7),
        lee_bhaskaran_pinedo(300, seed=7, families=20),
    ]
    # With so little memory the bound takes no turns, which would slow one thread more than two.
    contenders = [
        Contender(f"{count} threads", params={"memory": 1}, time_limit=3, threads=count)
        for count in (1, 2)
    ]
    results = run(options, "threads", contenders, each_its_own_class(problems), 8)
    one, two = results.array("iterations").sum(axis=2)
    _show_ratios("Iterations of two threads over those of one", problems, two / one)


def _show_ratios(title: str, problems: list[Problem], ratios: Iterable[float]) -> None:
    show(title, [(each.name, f"{ratio:.3f}") for each, ratio in zip(problems, ratios, strict=True)])


def _with_releases(problem: Problem) -> Problem:
    """Four in ten orders are released one to ten days of two shifts before they are due."""
    random, jobs = np.random.default_rng(7), len(problem)
    early = np.maximum(problem.due - 960 * random.integers(1, 11, jobs), 0)
    release = np.where(random.random(jobs) < 0.4, early, 0)
    return replace(problem, name=f"{problem.name}_releases", release=release)


def _with_rules(problem: Problem) -> Problem:
    """Releases on 40% of the jobs, deadlines on 10%, a predecessor on 12%, and two pinned."""
    random, jobs, length = np.random.default_rng(7), len(problem), problem.processing.sum()
    order = np.argsort(problem.due).tolist()
    early = problem.due - random.uniform(0.05, 0.4, jobs) * length
    return replace(
        problem,
        name=f"{problem.name}_rules",
        release=np.where(random.random(jobs) < 0.4, early.round(), 0),
        deadline=[due + length // 4 if random.random() < 0.1 else None for due in problem.due],
        after={
            order[k]: [order[random.integers(k)]] for k in range(2, jobs) if random.random() < 0.12
        },
        pinned=order[:2],
    )


def _binary(options: Options) -> str:
    return options.binary or sys.exit("This suite needs --binary, the path of the peer.")


if __name__ == "__main__":
    quality = [books, other_books, ingredients, beams, midsize, rules, threads]
    main(__doc__, [*quality, localsearchsolver, cp_sat, sips_200, proofs_of_15_jobs])
