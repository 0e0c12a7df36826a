"""Messages to standard error, and exit statuses."""

import re
import sys

BAD_INPUT, DEADLINES_MISSED, INTERRUPTED = 2, 3, 130


def say(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
