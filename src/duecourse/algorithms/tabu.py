"""The tabu search that Kolahan et al. (2006) hold their colonies against."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from duecourse.model.instance import MAX_COST, Ints
from duecourse.runtime.algorithm import Algorithm, parameter
from duecourse.runtime.compiling import kernel
from duecourse.runtime.run import Run
from duecourse.search.records import at
from duecourse.search.single.moves import price
from duecourse.search.single.timed_sequence import (
    TimedSequence,
    current_score,
    load,
    new_search_data,
    new_timed_sequence,
)
from duecourse.search.stopping import is_raised


@dataclass(frozen=True)
class Params:
    tenure: int = parameter(20, "For how many steps a swapped pair stays tabu.", most=10_000)
    steps: int = parameter(200, "Steps, where the caller sets no limit.", least=1)
    aspiration: bool = parameter(True, "Allow a tabu swap that beats the best plan.")


def search(run: Run, params: Params) -> None:
    jobs = len(run.instance.due)
    timed = new_timed_sequence(new_search_data(run.instance))
    start = (
        np.random.default_rng(run.seed).permutation(jobs) if run.initial is None else run.initial
    )
    sequence, best = start.copy(), run.offer(start).cost
    # Some swap must always be left.
    tabu = np.full((min(params.tenure, math.comb(jobs, 2) - 1), 2), -1)
    limit = params.steps if run.time_limit is None and run.iterations is None else run.iterations
    for step in count() if limit is None else range(limit):
        if run.stopped or best == 0:
            return
        aspiration = best if params.aspiration else 0
        cost, one, two = best_swap(timed, sequence, tabu, aspiration, run.stop_flag)
        sequence[[one, two]] = sequence[[two, one]]
        if len(tabu):
            tabu[step % len(tabu)] = sorted(sequence[[one, two]])
        if cost < best:
            best = run.offer(sequence).cost
        run.count_iterations(1)


@kernel
def best_swap(
    timed: TimedSequence, sequence: Ints, tabu: Ints, aspiration: int, stop_flag: Ints
) -> tuple[int, int, int]:
    """The cheapest swap whose jobs are not tabu, or that costs under `aspiration`.

    Returns its cost and its two positions.
    """
    load(timed, sequence)
    cost, least, one, two = current_score(timed)[1], 2 * MAX_COST, 0, 0
    for a in range(1, len(sequence)):
        if is_raised(stop_flag):
            break
        for b in range(a + 1, len(sequence) + 1):
            change = price(timed, (a, a + 1, b, b + 1), (least, -MAX_COST), 0)[0]
            if change < least:
                first, second, allowed = at(timed.slots, a).job, at(timed.slots, b).job, True
                for pair in tabu:
                    allowed &= pair[0] != min(first, second) or pair[1] != max(first, second)
                if allowed or cost + change < aspiration:
                    least, one, two = change, a - 1, b - 1
    return cost + least, one, two


TABU = Algorithm("tabu", "Tabu search on swaps, from a random plan.", search, Params())
