"""The `duecourse` command. Each command imports what it needs when it runs, to start fast."""

import gc
import glob
import os
import sys
import threading
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from duecourse import __version__
from duecourse.cli import bench, compiling, inspecting, listing, planning, problems, serve, week
from duecourse.cli.messages import BAD_INPUT, INTERRUPTED, say
from duecourse.cli.signals import interrupts
from duecourse.model.errors import InputError, InputWarning

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    planning.solve,
    planning.evaluate,
    inspecting.inspect,
    week.replan,
    week.explain,
    week.promise,
    week.compare,
    problems.template,
    problems.generate,
    problems.convert,
    listing.algorithms,
    bench.bench,
    serve.serve,
):
    app.command()(command)
app.command("compile")(compiling.compile_kernels)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"duecourse {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Sequence jobs on one machine or several, for the least total weighted tardiness."""


def run_command(arguments: list[str]) -> int:
    """Returns the exit status."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)  # whatever PYTHONWARNINGS says
            warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
            app(arguments, prog_name="duecourse")
    except InputError as error:
        say(f"Error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except SystemExit as leaving:
        return int(leaving.code or 0)
    return 0


def with_wildcards_expanded(arguments: list[str]) -> list[str]:
    """As a POSIX shell would pass them. Brackets are common in file names, and stay as they are."""

    def matches(argument: str) -> list[str]:
        is_pattern = "*" in argument or "?" in argument
        return sorted(glob.glob(argument.replace("[", "[[]"))) if is_pattern else []  # noqa: PTH207

    return [each for argument in arguments for each in matches(argument) or [argument]]


def main() -> None:
    interrupts.listen()
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115
        with suppress(AttributeError):
            getattr(sys, name).reconfigure(errors="backslashreplace")
    gc.set_threshold(100_000)  # loading Numba makes many objects and little garbage
    if sys.argv[1:2] in (["solve"], ["replan"]):
        # Numba would spend a third of a second loading SciPy, for routines that no kernel uses.
        sys.modules["scipy.linalg.cython_blas"] = None  # type: ignore[assignment]
    arguments = sys.argv[1:]
    if sys.platform == "win32":
        arguments = with_wildcards_expanded(arguments)
    status = run_command(arguments)
    # A thread that is still compiling could crash the interpreter's orderly shutdown.
    if any(thread.name == "duecourse" for thread in threading.enumerate()):
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)
