"""A result as JSON."""

import math
from dataclasses import replace
from typing import Any

from duecourse.formats import decision_rows, json_replan, json_text
from duecourse.formats.io.files import File
from duecourse.formats.io.text import decode
from duecourse.formats.saved_plans import saved_plan
from duecourse.model.errors import InputError
from duecourse.model.features import Feature
from duecourse.model.ordering import checked_sequences
from duecourse.model.problem import Problem
from duecourse.model.result import Milestone, Result, verdict
from duecourse.model.schedule import evaluate
from duecourse.model.table import plan_rows
from duecourse.model.turns import in_turn
from duecourse.planning.saved import ResultWithOutset
from duecourse.planning.today import as_replanned


def write(result: Result) -> str:
    return json_text.dump(entries(result))


def entries(result: Result) -> dict[str, Any]:
    problem, schedule, calendar = result.problem, result.schedule, result.problem.calendar
    rows = plan_rows(schedule)
    by_machine = {
        "sequences": {
            machine: [problem.names[job] for job in jobs]
            for machine, jobs in zip(problem.machines, schedule.sequences, strict=True)
        },
        "machines": [load._asdict() for load in schedule.loads],
    }
    has_machines = len(problem.machines) > 1
    is_of_format_2 = has_machines or any(row["due"] is None for row in rows)
    more_costs = {
        "costs": schedule.costs,
        "lateness": problem.lateness,
        "forbidden_changeovers": [each._asdict() for each in schedule.forbidden_changeovers],
    }
    return {
        "format": 3 if problem.needs_format_3 else 2 if is_of_format_2 else 1,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "status": result.status,
        "verdict": verdict(result),
        "algorithm": result.algorithm,
        "seed": result.seed,
        "seconds": result.seconds,
        "iterations": result.iterations,
        "interrupted": result.interrupted,
        "unit": calendar.unit if calendar else None,
        "total_setup": schedule.total_setup,
        "missed_deadlines": [job.name for job in schedule.missed_deadlines],
        **(more_costs if problem.needs_format_3 else {}),
        "sequence": [row["job"] for row in rows],
        **(by_machine if has_machines else {}),
        **json_replan.entries(result),
        "jobs": rows,
        "history": result.history,
    }


def read(file: File, problem: Problem) -> Result:
    """The saved result, whose plan is costed again and must cost what the file says."""
    text = decode(file)
    saved: dict[str, Any] = json_text.parse(text)
    outset = json_replan.read_outset(text.name, saved)
    index = {name: job for job, name in enumerate(problem.names)}
    try:
        # A result from before there was a choice counted the hours that were worked.
        if (lateness := saved.get("lateness", "worked")) != problem.lateness and (
            "lateness" in saved or Feature.LATENESS_CLOCK in problem.plant.features
        ):
            problem = replace(problem, lateness=lateness)
        if outset is not None:
            last = saved_plan(file)
            problem = as_replanned(problem, last, outset)
        named = saved.get("sequences") or {problem.machines[0]: saved["sequence"]}
        if unknown := [name for jobs in named.values() for name in jobs if name not in index]:
            is_added = unknown[0] in decision_rows.from_json(text.name, saved).added
            origin = ", which was added to the plan by hand," if is_added else ""
            raise InputError(f"its order {unknown[0]!r}{origin} is not among these")
        plan = {machine: [index[name] for name in jobs] for machine, jobs in named.items()}
        turns = [index[name] for name in saved["sequence"] if name in index]
        schedule = evaluate(problem, in_turn(checked_sequences(problem, plan), turns))
        if not math.isclose(schedule.cost, saved["cost"]):
            raise InputError(f"its plan costs {schedule.cost} here, not {saved['cost']}")
        kept = (
            "lower_bound",
            "status",
            "algorithm",
            "seed",
            "seconds",
            "iterations",
            "interrupted",
        )
        history = tuple(map(Milestone._make, saved["history"]))
        result = Result(schedule, history=history, **{key: saved[key] for key in kept})
        if outset is None:
            return result
        return ResultWithOutset(**vars(result), outset=outset, decisions=last.decisions)
    except InputError as error:
        raise InputError(f"{text.name}: this result is of another problem: {error}") from None
    except (AttributeError, KeyError, TypeError) as error:
        raise InputError(f"{text.name}: this is not a whole result: {error}") from None
