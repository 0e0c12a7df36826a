"""The best and the second-best path to a state, which differ in one neighbouring job.

With both at hand, a path can always be extended without running that job again at once.
"""

from duecourse.model.instance import NO_JOB
from duecourse.runtime.compiling import inlined
from duecourse.search.records import Record

NEVER = 2**60  # the value of no path; a few of these still add up in 64 bits
TAG_BITS = 11  # of a value in the grid, which name a job


class Label(Record):
    best: int
    second: int
    job: int  # the neighbour on the best path


@inlined
def clear(label: Label) -> None:
    label.best, label.second, label.job = NEVER, NEVER, NO_JOB


@inlined
def note(label: Label, value: int, job: int) -> None:
    """Takes in a path of this value whose neighbouring job is `job`."""
    if value < label.second:
        if value < label.best:
            if job != label.job:
                label.second = label.best
            label.best, label.job = value, job
        elif job != label.job:
            label.second = value


@inlined
def without(label: Label, job: int) -> int:
    """The best path whose neighbouring job is another."""
    value: int = label.second if label.job == (job if job != NO_JOB else -2) else label.best
    return value
