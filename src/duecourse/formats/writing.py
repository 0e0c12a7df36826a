"""A problem to a file's content."""

from pathlib import Path

import numpy as np

from duecourse.formats import cicirello, geiger, json_problem, orlib, pessoa
from duecourse.model.checks import MAX_SETUP_ROWS
from duecourse.model.errors import InputError
from duecourse.model.features import Feature
from duecourse.model.problem import Problem

_WRITERS = {
    "json": json_problem.write,
    "cicirello": cicirello.write,
    "orlib": orlib.write,
    "geiger": geiger.write,
    "pessoa": pessoa.write,
}
_BY_SUFFIX = {".json": "json", ".instance": "cicirello"}


def problem_text(problem: Problem, path: Path | None, format_name: str | None) -> str:
    """The problem in the named format, or else in the one that the path's ending implies."""
    chosen = format_name or (_BY_SUFFIX.get(path.suffix.lower()) if path else "json")
    if chosen not in _WRITERS:
        cause = f"there is no format {chosen!r}" if chosen else f"{path}: which format?"
        raise InputError(f"{cause} Give --to with one of {', '.join(_WRITERS)}")
    if chosen != "json" and (lost := _lost_in(chosen, problem)):
        raise InputError(f"the {chosen} format cannot hold {lost}: write JSON")
    return _WRITERS[chosen](problem)


def _lost_in(format_name: str, problem: Problem) -> str | None:
    """What would change the problem itself. Names and carried columns may go."""
    instance = problem.instance
    if len(problem.machines) > 1 and format_name != "pessoa":
        return "several machines"
    if (problem.plant.processing != instance.processing).any():
        return "machines that differ"
    if problem.pinned or problem.calendar or problem.free_from is not None:
        return "shop rules or dates"
    if problem.needs_format_3:
        return "prices, forbidden changeovers, operations or tools"
    if others := sorted(problem.plant.features - {Feature.MACHINES, Feature.SETUPS}):
        return f"shop rules, such as {others[0]}"
    if not np.isfinite(problem.due).all():
        return "jobs without a due date"
    if problem.own_setup is not None:
        return "a job's own setup"
    if problem.scale.cost > 1:
        return "decimals"
    if format_name == "cicirello":
        return f"over {MAX_SETUP_ROWS:,} jobs" if len(problem) > MAX_SETUP_ROWS else None
    if Feature.SETUPS in problem.plant.features:
        return "setups"
    return None if len(problem) else "a problem without jobs"
