"""The commands for the rest of the week: `replan`, `explain`, `promise` and `compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from duecourse.cli.delivery import check_outputs, deliver
from duecourse.cli.messages import put, say
from duecourse.cli.options import (
    AsJson,
    Iterations,
    Outputs,
    Source,
    TimeLimit,
    reads_source,
    switch,
    text_option,
)
from duecourse.model.errors import InputError

Plan = Annotated[Path, Argument(metavar="PLAN", help="A saved plan, or a list of jobs.")]
Now = Annotated[str | None, text_option("WHEN", 'The time: "2027-01-05 06:00", or "now".')]
FreezeUntil = Annotated[
    str | None, text_option("WHEN", "Keep the orders that PLAN starts before then.")
]


@reads_source
def replan(
    source: Source,
    plan: Plan,
    now: Now = None,
    freeze_until: FreezeUntil = None,
    max_moves: Annotated[int | None, text_option("K", "Move at most K old orders.")] = None,
    keep_promises: Annotated[
        bool, switch("--keep-promises", "Make no order late that would be on time.")
    ] = False,
    output: Outputs = None,
    as_json: AsJson = False,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: Annotated[int, Option(metavar="N", help="For the random numbers.")] = 0,
    threads: Annotated[int | None, text_option("N", "[default: all cores]")] = None,
) -> None:
    """Mend the last plan for today's orders."""
    from duecourse.cli.display import plan_text
    from duecourse.cli.progress import live_progress
    from duecourse.cli.resuming import for_replan
    from duecourse.planning.replanning import replan_from
    from duecourse.report.planning import replan_text

    if max_moves is not None and max_moves < 0:
        raise InputError(f"--max-moves is {max_moves}: it must be a whole number from 0 up")
    check_outputs(output, [*source.paths(), plan])
    resumed = for_replan(source, plan, now, freeze_until)
    limits = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "threads": threads}
    with live_progress() as show:
        result = replan_from(
            resumed.situation, resumed.old, max_moves, keep_promises, on_progress=show, **limits
        )
    text = None
    if as_json:
        for note in result.notes:
            say(note)
    else:
        text = f"{plan_text(result, brief=bool(output))}\n\n{replan_text(result, max_moves)}"
    deliver(result, output, as_json, text)


@reads_source
def explain(
    source: Source,
    plan: Plan,
    job: Annotated[str, Argument(metavar="JOB", help="The order's name.")],
    now: Now = None,
    freeze_until: FreezeUntil = None,
    as_json: AsJson = False,
) -> None:
    """Say why an order ends when it does."""
    from duecourse.cli.resuming import standing_plan
    from duecourse.formats.json_answers import of_explanation
    from duecourse.planning.explanation import explain as explain_job
    from duecourse.report.planning import prose

    schedule, reading = standing_plan(source, plan, now, freeze_until)
    if job in reading.progress.finished:
        raise InputError(f"order {job} is finished or cancelled, and so not in the plan")
    answer = explain_job(schedule, job)
    put(of_explanation(answer, schedule) if as_json else prose(answer.lines))


@reads_source
def promise(
    source: Source,
    plan: Plan,
    duration: Annotated[str, text_option("TIME", 'Of the new order: "3 h", "90 min".')],
    family: Annotated[str | None, text_option("NAME", "Its family, for the changeovers.")] = None,
    machine: Annotated[
        list[str] | None, text_option("NAME", "One that can run it. Repeats.")
    ] = None,
    release: Annotated[str | None, text_option("WHEN", "When it may start.")] = None,
    now: Now = None,
    freeze_until: FreezeUntil = None,
    as_json: AsJson = False,
) -> None:
    """Find when a new order could end."""
    from duecourse.cli.resuming import standing_plan, time_from_start
    from duecourse.formats.json_answers import of_promise
    from duecourse.formats.mapping.typed import typed_duration
    from duecourse.planning.promising import promise as promise_date
    from duecourse.planning.wording import span
    from duecourse.report.planning import prose

    schedule, reading = standing_plan(source, plan, now, freeze_until, family)
    problem = schedule.problem
    unit = problem.calendar.unit if problem.calendar else reading.unit
    time = typed_duration("--duration", duration, unit, reading.options)
    released = time_from_start("--release", release, reading, problem) if release else None
    answer = promise_date(schedule, time, family, release=released, machines=machine)
    order = f"The new order takes {span(time, problem)}."
    put(of_promise(answer) if as_json else prose([order, *answer.lines]))


def compare(
    before: Annotated[Path, Argument(metavar="RESULT", help="A saved plan.")],
    after: Annotated[Path, Argument(metavar="RESULT", help="Another one.")],
    as_json: AsJson = False,
    encoding: Annotated[str | None, text_option("NAME", "Of text files, as in cp1250.")] = None,
    date_order: Annotated[str | None, text_option("dmy|mdy", "How to read 03/04/2027.")] = None,
) -> None:
    """Set two saved plans side by side."""
    from duecourse.formats.json_answers import of_comparison
    from duecourse.formats.saved_plans import read_saved_plan
    from duecourse.planning.comparison import compare as compare_plans
    from duecourse.report.planning import comparison_text

    if date_order not in (None, "dmy", "mdy"):
        raise InputError(f"--date-order is {date_order!r}: it must be dmy or mdy")
    plans = [read_saved_plan(path, encoding, date_order) for path in (before, after)]
    try:
        found = compare_plans(*plans)
    except InputError as error:
        raise InputError(f"{before} and {after}: {error}") from None
    titles = (before.name, after.name) if before.name != after.name else ("first", "second")
    put(of_comparison(found) if as_json else comparison_text(found, titles))
