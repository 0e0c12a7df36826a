"""The commands that end in a plan: `solve` and `evaluate`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from duecourse.cli.delivery import check_outputs, deliver
from duecourse.cli.messages import say
from duecourse.cli.options import (
    AsJson,
    Iterations,
    Outputs,
    Scheduler,
    Source,
    TimeLimit,
    pairs,
    reads_source,
    text_option,
)
from duecourse.model.errors import InputError

if TYPE_CHECKING:
    from duecourse.model.problem import Problem


@reads_source
def solve(
    source: Source,
    output: Outputs = None,
    as_json: AsJson = False,
    time_limit: TimeLimit = None,
    algorithm: Annotated[str, Option(metavar="NAME", help="See `duecourse algorithms`.")] = "auto",
    param: Annotated[
        list[str] | None, text_option("KEY=VALUE", "Set a parameter of the algorithm. Repeats.")
    ] = None,
    iterations: Iterations = None,
    target: Annotated[float | None, text_option("COST", "Stop at this cost or lower.")] = None,
    seed: Annotated[int, Option(metavar="N", help="For the random numbers.")] = 0,
    threads: Annotated[int | None, text_option("N", "[default: all cores]")] = None,
    initial: Annotated[Path | None, text_option("PLAN", "Start from an earlier plan.")] = None,
    scheduler: Scheduler = None,
    seeds: Annotated[
        int | None, text_option("N", "With --scheduler: seeds to try.  [default: one per worker]")
    ] = None,
) -> None:
    """Find the best plan."""
    import duecourse
    from duecourse.cli.progress import live_progress
    from duecourse.cli.today import table_hours
    from duecourse.planning.saved import with_table_hours

    if seeds is not None and scheduler is None:
        raise InputError("--seeds needs --scheduler; on one computer, use --threads")
    check_outputs(output, [*source.paths(), *filter(None, [initial])])
    reading = source.reading()
    problem = reading.choose(source.instance)
    settings = {
        "algorithm": algorithm,
        "params": pairs("--param", param),
        "time_limit": time_limit,
        "iterations": iterations,
        "target": target,
        "threads": threads,
        "initial": initial and _earlier_plan(initial, problem, reading.options.encoding),
    }
    of_tables = table_hours(source, problem) if output or as_json else ()
    if scheduler is None:
        with live_progress(problem) as show:
            result = duecourse.solve(problem, seed=seed, on_progress=show, **settings)  # type: ignore[arg-type]
    else:
        from duecourse.bench.cluster import solve_on_cluster

        result = solve_on_cluster(scheduler, problem, seed, seeds, settings)
    deliver(with_table_hours(result, of_tables), output, as_json)


@reads_source
def evaluate(
    source: Source,
    plan: Annotated[
        Path | None,
        typer.Argument(
            metavar="[PLAN]", help="A plan or a list of jobs.  [default: FILE's own order]"
        ),
    ] = None,
    sequence: Annotated[
        list[str] | None,
        text_option(
            "A,B,C", "Job names, instead of PLAN. Repeats as MACHINE=A,B for each machine."
        ),
    ] = None,
    output: Outputs = None,
    as_json: AsJson = False,
) -> None:
    """Score a given plan."""
    from duecourse.cli.today import Inputs, table_hours, warn_of_decisions
    from duecourse.formats.plans import as_listed
    from duecourse.model.result import unsolved
    from duecourse.model.schedule import as_tuples
    from duecourse.model.schedule import evaluate as evaluate_sequence
    from duecourse.planning.saved import ResultWithOutset, with_table_hours

    if plan and sequence:
        raise InputError("give a PLAN or --sequence, not both")
    check_outputs(output, [*source.paths(), *filter(None, [plan])])
    today = None
    if plan and (inputs := Inputs(source, plan)).goes_on_from_outset():
        today, reading = inputs.read()
    else:
        reading = source.reading()
    problem = today.problem if today else reading.choose(source.instance)
    origin = str(plan or ("--sequence" if sequence else source.file))
    if plan:
        order = _whole_plan(plan, problem, reading.options.encoding)
        if today is None:
            warn_of_decisions(plan, problem, reading.options.encoding)
    elif sequence:
        order = _typed_plan(sequence, problem)
    else:
        order = as_tuples(as_listed(problem))
    try:
        schedule = evaluate_sequence(problem, order)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    result = unsolved(schedule)
    if today:
        for note in today.notes:
            say(note)
        result = ResultWithOutset(**vars(result), outset=today.outset, decisions=today.decisions)
    deliver(with_table_hours(result, table_hours(source, problem)), output, as_json)


def _whole_plan(path: Path, problem: "Problem", encoding: str | None) -> Sequence[Sequence[int]]:
    from duecourse.formats.io.files import load
    from duecourse.formats.plans import match_plan

    match = match_plan(load(path), problem, encoding)
    try:
        return match.exactly()
    except InputError as error:
        advice = ". To fit the plan to these orders, use replan with --now and --max-moves 0"
        raise InputError(f"{error}{advice if match.gone or match.new else ''}") from None


def _typed_plan(texts: list[str], problem: "Problem") -> Sequence[Sequence[int]]:
    from duecourse.formats.plan_table import PlanTable
    from duecourse.formats.plans import match_table
    from duecourse.formats.tables.labels import split_names

    known, has_machines = set(problem.names), len(problem.machines) > 1
    columns: dict[str, list[str]] = {"job": [], "machine": []}
    for text in texts:
        machine, equals, listed = text.partition("=")
        if not (equals and has_machines):
            machine, listed = "", text
        names = split_names(listed, known)
        columns["job"] += names
        columns["machine"] += [machine.strip()] * len(names)
    match = match_table(PlanTable("--sequence", columns), problem)
    if match.unplaced and not all(columns["machine"]):
        raise InputError(
            "--sequence does not say which machine runs each job: repeat it for each, as in "
            f'--sequence "{problem.machines[0]}={",".join(columns["job"][:2])}"'
        )
    return match.exactly()


def _earlier_plan(path: Path, problem: "Problem", encoding: str | None) -> Sequence[Sequence[int]]:
    from duecourse.cli.today import warn_of_decisions
    from duecourse.formats.io.files import load
    from duecourse.formats.plans import match_plan
    from duecourse.model.schedule import as_tuples

    match = match_plan(load(path), problem, encoding)
    warn_of_decisions(path, problem, encoding)
    say(f"Starting from {path}: {len(match.new):,} orders are new, {len(match.gone):,} are gone")
    return as_tuples(match.completed(problem))
