"""Sequence jobs on one machine or several, with changeovers, for the least weighted tardiness."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from duecourse.runtime.forking import importing as _importing

# Imported now, since a later import of the submodule would hide the function of the same name.
from duecourse.solve import solve

if TYPE_CHECKING:
    from duecourse.algorithms.colony.loop import colony
    from duecourse.formats.plans import read_plan
    from duecourse.formats.reading import read, read_result
    from duecourse.formats.saved_plans import read_saved_plan
    from duecourse.model.calendar import Calendar
    from duecourse.model.errors import InputError, InputWarning
    from duecourse.model.problem import Problem
    from duecourse.model.result import Progress, Result
    from duecourse.model.schedule import Schedule, evaluate
    from duecourse.planning.comparison import compare
    from duecourse.planning.explanation import explain
    from duecourse.planning.promising import promise
    from duecourse.planning.replanning import replan
    from duecourse.report.output import write

__version__ = "0.3.0"

# The other names load on first use, so that `duecourse --help` does not wait for NumPy.
_HOMES = {
    "Calendar": "model.calendar",
    "InputError": "model.errors",
    "InputWarning": "model.errors",
    "Problem": "model.problem",
    "Progress": "model.result",
    "Result": "model.result",
    "Schedule": "model.schedule",
    "colony": "algorithms.colony.loop",
    "compare": "planning.comparison",
    "evaluate": "model.schedule",
    "explain": "planning.explanation",
    "promise": "planning.promising",
    "read": "formats.reading",
    "read_plan": "formats.plans",
    "read_result": "formats.reading",
    "read_saved_plan": "formats.saved_plans",
    "replan": "planning.replanning",
    "write": "report.output",
}

__all__ = [
    "Calendar",
    "InputError",
    "InputWarning",
    "Problem",
    "Progress",
    "Result",
    "Schedule",
    "colony",
    "compare",
    "evaluate",
    "explain",
    "promise",
    "read",
    "read_plan",
    "read_result",
    "read_saved_plan",
    "replan",
    "solve",
    "write",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'duecourse' has no attribute {name!r}")
    with _importing:
        return getattr(import_module(f"duecourse.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
