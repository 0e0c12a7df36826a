"""Messages to standard error, and exit statuses."""

import sys

from duecourse.report.columns import printable

BAD_INPUT, DEADLINES_MISSED, INTERRUPTED = 2, 3, 130


def say(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)
