"""The papers' experiments, for docs/reproduction.md."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np
from common import Options, main, run, show, wt100, wtsds

from duecourse import Problem, solve
from duecourse.bench.campaign import Case, Contender
from duecourse.bench.results import Results
from duecourse.model.generate import lee_bhaskaran_pinedo

_AP = "anghinolfi-paolucci"


def merkle_middendorf(options: Options) -> None:
    weighted = wt100()
    unweighted = [replace(case.problem, weight=None) for case in weighted]
    tables = {
        1: (weighted, ("SH", "H", "S", ""), "swap-pass"),
        2: (_solved(unweighted), ("SH", "H", "S", ""), "swap-pass"),
        3: (weighted, ("SH", "H"), "none"),
        4: (_solved(unweighted), ("SH", "H"), "none"),
        5: (_solved(list(map(_with_gap, unweighted))), ("SH", "SHD", "H", "HD"), "swap-pass"),
    }
    for number, (cases, variants, local_search) in tables.items():
        contenders = [
            Contender(
                f"ACS-{variant} q0={q0}",
                "merkle-middendorf",
                {
                    "summation": "S" in variant,
                    "modified_heuristic": "H" in variant,
                    "deterministic": "D" in variant,
                    "q0": q0,
                    "local_search": local_search,
                },
            )
            for q0, variant in product((0, 0.9), variants)
        ]
        # Stopping at the optimum changes no cost. Table 1 runs on, for its times.
        results = run(options, f"mm-table-{number}", contenders, cases, 1, number > 1)
        cost = results.cost.mean(axis=2)
        rows = [("variant", "mean excess", "better than its partner on", "mean s")] + [
            (
                label,
                f"{(cost[index] - results.reference).mean():.1f}",
                (cost[index] < cost[index ^ 1]).sum(),
                f"{results.seconds[index].mean():.3f}",
            )
            for index, label in enumerate(results.labels)
        ]
        show(f"Table {number}: the mean reference is {results.reference.mean():.2f}", rows)


def anghinolfi_paolucci(options: Options) -> None:
    cases = wtsds("liao_juan_2007")[40:]
    no_learning = {"alpha": 0, "rho": 0, "phi": 1, "cumulative": False, "reset": False}
    contenders = [Contender("default", _AP), Contender("no learning", _AP, no_learning)]
    _against_liao_juan(
        "Tables 3, 5 and 6: the mean run", run(options, "ap", contenders, cases, 3), np.mean
    )

    contenders = [
        Contender(
            f"decay {decay} cumulative {cumulative} reset {reset}",
            _AP,
            {
                "phi": 0.9 if decay else 1,
                "cumulative": cumulative,
                "reset": reset,
                "timing": "improved-ant",
            },
        )
        for reset, decay, cumulative in product((1, 0), repeat=3)
    ]
    contenders += [
        Contender("simpler search", _AP, {"timing": "improved-ant", "local_search": "swap-insert"}),
        Contender("liao-juan", "liao-juan"),
    ]
    results = run(options, "ap-ablation", contenders, cases, 3)
    _against_liao_juan("Tables 1 and 4: the best run", results, np.min)

    results = run(options, "ap-wt100", [Contender(_AP, _AP)], wt100(), 10, stop_at_reference=True)
    reached = results.reached[0]
    show(f"wt100: {reached.any(axis=1).sum()} reached in the best run", results.summary())


def kolahan(options: Options) -> None:
    cases = [
        Case(lee_bhaskaran_pinedo(jobs, tau, r, eta, seed=7), f"n={jobs}")
        for jobs, tau, r, eta in product((8, 20, 50), (0.6, 0.9), (0.25, 0.75), (0.25, 0.75))
    ]
    cases = [replace(case, reference=solve(case.problem, time_limit=0.3).cost) for case in cases]
    contenders = [Contender(name, name) for name in ("kolahan-atcs", "tabu", "kolahan-spd")]
    show("Against auto", run(options, "kolahan", contenders, cases, 3).summary())


def population(options: Options) -> None:
    results = run(options, "population", [Contender("population", "population")], wtsds()[40:], 1)
    show("Against the optima", results.summary())


def _against_liao_juan(title: str, results: Results, over_runs: Callable[..., np.ndarray]) -> None:
    gaps = over_runs(results.gap, axis=2)
    rows = [("", "41-80 %", "81-120 %", "both %", "mean s")] + [
        (
            label,
            *(f"{part.mean():+.2f}" for part in (gap[:40], gap[40:], gap)),
            f"{time.mean():.2f}",
        )
        for label, gap, time in zip(results.labels, gaps, results.seconds, strict=True)
    ]
    show(f"{title}, against Liao and Juan's values", rows)


def _solved(problems: list[Problem]) -> list[Case]:
    """The paper's references for these were its own best runs; ours are those of `auto`."""
    return [Case(each, "n=100", solve(each, iterations=600, threads=1).cost) for each in problems]


def _with_gap(problem: Problem) -> Problem:
    """Jobs 41 to 59 by due date take the due date of job 40."""
    due, order = problem.due.copy(), np.argsort(problem.due, kind="stable")
    due[order[40:59]] = due[order[39]]
    return replace(problem, due=due)


if __name__ == "__main__":
    main(__doc__, [merkle_middendorf, anghinolfi_paolucci, kolahan, population])
