"""Live progress on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from duecourse.cli.messages import say
from duecourse.model.result import Progress
from duecourse.report.words import number

_COMPILING = "Compiling the search for this machine. This happens once and takes some seconds."


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None]]:
    """Gives the function to call with each progress. Off a terminal only compiling is noted."""
    noted = False

    def note_compiling(progress: Progress) -> None:
        nonlocal noted
        if progress.compiling and not noted:
            noted = True
            say(_COMPILING)

    if not sys.stderr.isatty():
        yield note_compiling
        return

    from rich.console import Console

    with Console(stderr=True).status("Starting", refresh_per_second=8) as status:
        yield lambda progress: status.update(
            _COMPILING
            if progress.compiling
            else f"{progress.seconds:.1f} s   best cost {number(progress.cost)}   "
            f"lower bound {number(progress.lower_bound)}   [dim]Ctrl-C keeps the best plan"
        )
