"""The commands for the rest of the week: `replan`, `explain`, `promise` and `compare`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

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

if TYPE_CHECKING:
    from duecourse.formats.reading import Reading
    from duecourse.planning.today import Today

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
    promised: Annotated[
        list[str] | None,
        text_option("ORDER[=WHEN]", "Keep it on time, or done by then. Repeats.", "--promise"),
    ] = None,
    drop: Annotated[
        list[str] | None,
        text_option("WHAT", "Take back PLAN's overtime, breakdowns, promises... Repeats."),
    ] = None,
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
    from duecourse.cli.today import Inputs, table_hours
    from duecourse.planning.replanning import replan_from
    from duecourse.planning.saved import with_table_hours
    from duecourse.report.planning import replan_text

    if max_moves is not None and max_moves < 0:
        raise InputError(f"--max-moves is {max_moves}: it must be a whole number from 0 up")
    check_outputs(output, [*source.paths(), plan])
    if now is None and source.start is None:
        raise InputError(
            'replan needs the time: give --now "2027-01-05 06:00", --now now, '
            "or a number where the orders have no dates"
        )
    today, reading = Inputs(source, plan, now, freeze_until, drop or (), is_replan=True).read()
    today = _with_promises(today, promised or [], reading)
    of_tables = table_hours(source, today.problem)
    limits = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "threads": threads}
    with live_progress() as show:
        result = replan_from(today, max_moves, keep_promises, on_progress=show, **limits)
    text = None
    if as_json:
        for note in result.notes:
            say(note)
    else:
        text = f"{plan_text(result, brief=bool(output))}\n\n{replan_text(result, max_moves)}"
    deliver(with_table_hours(result, of_tables), output, as_json, text)


def _with_promises(today: "Today", texts: list[str], reading: "Reading") -> "Today":
    from duecourse.cli.moments import typed_time
    from duecourse.planning.promising import due_time

    problem, promises = today.problem, dict(today.decisions.promises)
    for text in texts:
        name, _, when = (text, "", "") if text in problem.names else text.rpartition("=")
        if name not in problem.names:
            raise InputError(f"--promise: there is no open order {name or text!r}")
        by = due_time(problem, problem.names.index(name))
        if when:
            by = typed_time("--promise", when, reading, problem)
        if by is None:
            raise InputError(f"--promise: {name} has no due date, so give {name}=WHEN")
        promises[name] = by
    decisions = replace(today.decisions, promises=promises)
    return replace(today, last=replace(today.last, decisions=decisions))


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
    from duecourse.cli.today import Inputs
    from duecourse.formats.json_answers import of_explanation
    from duecourse.planning.explanation import explain as explain_job
    from duecourse.report.planning import prose

    _, schedule, reading = Inputs(source, plan, now, freeze_until).standing_plan()
    if job in reading.progress.finished:
        raise InputError(f"order {job} is finished or cancelled, and so not in the plan")
    answer = explain_job(schedule, job)
    put(of_explanation(answer, schedule) if as_json else prose(answer.lines))


@reads_source
def promise(
    source: Source,
    plan: Plan,
    duration: Annotated[
        str | None, text_option("TIME", 'Of the new order, at a speed of 1: "3 h", "90 min".')
    ] = None,
    product: Annotated[str | None, text_option("NAME", "Its product.")] = None,
    quantity: Annotated[str | None, text_option("Q", "In place of --duration.")] = None,
    by: Annotated[str | None, text_option("WHEN", "When the customer wants it.")] = None,
    name: Annotated[str | None, text_option("NAME", "What it is called.")] = None,
    family: Annotated[str | None, text_option("NAME", "Its family, for the changeovers.")] = None,
    machine: Annotated[
        list[str] | None, text_option("NAME", "One that can run it. Repeats.")
    ] = None,
    release: Annotated[str | None, text_option("WHEN", "When it may start.")] = None,
    now: Now = None,
    freeze_until: FreezeUntil = None,
    output: Outputs = None,
    as_json: AsJson = False,
) -> None:
    """Find when a new order could end. With -o, promise it, and write the plan that has it."""
    from duecourse.cli.quoting import Enquiry, Quote
    from duecourse.cli.today import Inputs
    from duecourse.formats.json_answers import of_promise
    from duecourse.report.planning import prose

    check_outputs(output, [*source.paths(), plan])
    if output and not name:
        raise InputError("-o needs the new order's --name, by which the next export will know it")
    order = Enquiry(name, duration, product, quantity, family, machine, release, by)
    quote = Quote(Inputs(source, plan, now, freeze_until, family=family), order)
    text = of_promise(quote.answer) if as_json else prose([quote.headline, *quote.answer.lines])
    if output:
        deliver(quote.accepted(), output, as_json, text)
    else:
        put(text)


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
