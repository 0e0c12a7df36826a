"""Hands a plan over: its files, the terminal and the exit status."""

import tempfile
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from duecourse.cli.messages import DEADLINES_MISSED, INTERRUPTED, put, say
from duecourse.cli.signals import interrupts
from duecourse.model.errors import InputError

if TYPE_CHECKING:
    from duecourse.model.result import Result


def check_outputs(outputs: list[Path] | None, inputs: list[Path]) -> None:
    """Before the search, so that no search is lost to a typing error."""
    from duecourse.formats.io.files import check_destination
    from duecourse.report.output import renderer_for

    for path in outputs or ():
        check_destination(path, inputs)
        renderer_for(path)


def deliver(
    result: "Result", outputs: list[Path] | None, as_json: bool, text: str | None = None
) -> None:
    """Writes the files and prints the plan, or `text` in its place. One failure stops nothing."""
    with interrupts.finishing():
        from duecourse.cli.display import plan_text
        from duecourse.formats import json_result
        from duecourse.formats.findings import some
        from duecourse.report.summary import forbidden_changeovers, missed_deadlines

        written, failures = _write_files(result, outputs or [])
        if text is None:
            brief = bool(written) and not failures
            text = json_result.write(result) if as_json else plan_text(result, brief)
        try:
            put(text)
        except InputError as error:
            failures.append(f"{error}{_rescue(result, 'plan.json')}")
    if written:
        say(f"Wrote {', '.join(written)}")
        _tell_of_decisions(result, written)
    if missed := missed_deadlines(result.schedule):
        say(f"Hard deadlines missed: {some(missed, 50)}")
    if forbidden := forbidden_changeovers(result.schedule):
        say(f"Forbidden changeovers: {some(forbidden, 50)}")
    if failures:
        raise InputError("\n".join(failures))
    if result.interrupted or result.breaks_rules:
        raise typer.Exit(INTERRUPTED if result.interrupted else DEADLINES_MISSED)


def _tell_of_decisions(result: "Result", written: list[str]) -> None:
    from duecourse.planning.saved import decisions_of

    endings, decisions = {Path(name).suffix.lower() for name in written}, decisions_of(result)
    is_lost = decisions.orders or any(each.kind != "closed" for each in decisions.hours)
    if is_lost and endings & {".csv", ".tsv"} and not endings & {".json", ".xlsx"}:
        say("A table does not keep overtime, breakdowns or promises: .json and .xlsx do")


def _write_files(result: "Result", outputs: list[Path]) -> tuple[list[str], list[str]]:
    from duecourse.report.output import write

    written, failures = [], []
    for path in outputs:
        try:
            write(result, path)
            written.append(str(path))
        except Exception as error:  # even a fault in drawing a chart must not cost the plan
            cause = error if isinstance(error, InputError) else f"{path}: failed with {error!r}"
            failures.append(f"{cause}{_rescue(result, path.name)}")
    return written, failures


def _rescue(result: "Result", name: str) -> str:
    """Saves the plan among the temporary files, and says where."""
    from duecourse.report.output import write

    with suppress(OSError):
        folder = Path(tempfile.mkdtemp(prefix="duecourse-"))
        for path in (folder / name, folder / "plan.json"):
            with suppress(Exception):
                write(result, path)
                return f". The plan is saved as {path} instead"
    return ""
