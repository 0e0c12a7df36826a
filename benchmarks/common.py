"""What the benchmark scripts share."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from duecourse import Problem
from duecourse.bench.campaign import Campaign, Case, Contender
from duecourse.bench.cases import load_cases
from duecourse.bench.reporting import report
from duecourse.bench.results import Results
from duecourse.bench.runner import run_campaign
from duecourse.report.columns import aligned

Options = argparse.Namespace


def main(description: str | None, suites: Sequence[Callable[[Options], None]]) -> None:
    by_name = {suite.__name__.replace("_", "-"): suite for suite in suites}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("suite", nargs="+", choices=by_name)
    parser.add_argument("--seeds", type=int, help="runs of each, if not as in the docs")
    parser.add_argument("--output", type=Path, default=Path("runs"), help="where runs are saved")
    parser.add_argument("--binary", help="the peer's executable, for the suites that run one")
    options = parser.parse_args()
    for name in options.suite:
        by_name[name](options)


def benchmark_folder() -> Path:
    if "DUECOURSE_BENCHMARKS" not in os.environ:
        sys.exit("Set DUECOURSE_BENCHMARKS to the folder of the public test sets.")
    return Path(os.environ["DUECOURSE_BENCHMARKS"])


def public_set(folder: str, references: str, column: str | None = None) -> list[Case]:
    root = benchmark_folder()
    return load_cases([root / folder], [root / references], column)


def wtsds(column: str = "optimum") -> list[Case]:
    return public_set("wtsds", "wtsds/reference.csv", column)


def wt100() -> list[Case]:
    return public_set("orlib/wt100.txt", "orlib/wtbest100b.txt")


def each_its_own_class(problems: Iterable[Problem]) -> list[Case]:
    return [Case(problem, problem.name) for problem in problems]


def run(
    options: Options,
    name: str,
    contenders: Sequence[Contender],
    cases: Sequence[Case],
    seeds: int,
    stop_at_reference: bool = False,
) -> Results:
    """Runs or resumes a campaign, and writes its report into its folder."""
    campaign = Campaign(contenders, cases, range(options.seeds or seeds), stop_at_reference)
    results = run_campaign(campaign, options.output / name)
    report(results, options.output / name)
    return results


def show(title: str, rows: Sequence[Sequence[object]]) -> None:
    print(f"\n{title}\n{aligned([list(map(str, row)) for row in rows], left={0})}", flush=True)


def short_against_long(options: Options, name: str, problems: list[Problem], seconds: int) -> None:
    cases = each_its_own_class(problems)
    long = run(options, f"{name}-long", [Contender("auto", time_limit=seconds)], cases, 1)
    cases = [replace(c, reference=best) for c, best in zip(cases, long.reference, strict=True)]
    short = run(options, f"{name}-short", [Contender("auto", time_limit=5)], cases, 3)
    costs = zip(problems, long.cost[0, :, 0], short.cost[0], strict=True)
    rows = [(each.name, best, *(100 * (runs / best - 1)).round(2)) for each, best, runs in costs]
    show("The long run's cost, and each short run's percent above it", rows)
    missed = sum(
        np.isin(each.array("status"), ["optimal", "feasible"], invert=True).sum()
        for each in (long, short)
    )
    show(f"5 s against {seconds} s; {missed} runs break a rule", short.summary())


def show_costs(results: Results) -> None:
    rows: list[list[object]] = [["", "reference", *results.labels, "bound"]]
    for index, case in enumerate(results.campaign.cases):
        costs = (costs[index].tolist() for costs in results.cost)
        bound = results.array("lower_bound")[0, index].max()
        rows.append([case.problem.name, case.reference, *costs, bound])
    show("Costs by seed", rows)
