"""The papers' local searches. They price moves fast, but make just the moves that are described."""

from duecourse.algorithms.colony.parts import LocalSearch
from duecourse.model.instance import MAX_COST, Ints
from duecourse.runtime.compiling import inlined, kernel, spliced, subroutine
from duecourse.search.randomness import Random, below
from duecourse.search.single.moves import Move, exchange, price
from duecourse.search.single.timed_sequence import TimedSequence, current_score, load, retime, save
from duecourse.search.stopping import is_raised

_STRICTLY_CHEAPER = (0, -MAX_COST)  # no saving of changeover makes up for an equal cost


@kernel
def search_locally(
    timed: TimedSequence, kind: int, sequence: Ints, random: Random, stop_flag: Ints
) -> int:
    """Improves the sequence in place, and returns its cost."""
    load(timed, sequence)
    if kind == LocalSearch.RANDOM_INSERT_SWAP:
        return _random_insert_swap(timed, sequence, random, stop_flag)
    if kind == LocalSearch.SWAP_PASS:
        _one_pass(timed, False, stop_flag)
    elif kind == LocalSearch.SWAP_INSERT:
        while _one_pass(timed, False, stop_flag) | _one_pass(timed, True, stop_flag):
            pass
    save(timed, sequence)
    return current_score(timed)[1]


@subroutine
def _one_pass(timed: TimedSequence, inserts: bool, stop_flag: Ints) -> bool:
    """Tries every pair of places once, and makes each move that helps at once."""
    jobs, improved = timed.traits.jobs, False
    for one in range(1, jobs + 1):
        if is_raised(stop_flag):
            return False
        for two in range(1 if inserts else one + 1, jobs + 1):
            if one != two:
                improved |= _made_if_better(
                    timed, _insert(one, two) if inserts else _swap(one, two)
                )
    return improved


@spliced
def _random_insert_swap(timed: TimedSequence, best: Ints, random: Random, stop_flag: Ints) -> int:
    """Anghinolfi and Paolucci's figure 2: n / 5 rounds of n (n - 1) explorations."""
    jobs, best_cost = len(best), current_score(timed)[1]
    for _ in range(max(jobs // 5, 1)):
        load(timed, best)
        _make(timed, _insert(*_two_places(random, jobs)))
        explorations, inserts = 0, True
        while explorations < jobs * (jobs - 1) and not is_raised(stop_flag):
            one, two = _two_places(random, jobs)
            succeeded = _made_if_better(timed, _insert(one, two) if inserts else _swap(one, two))
            # After a failed insert comes a swap; a failed swap ends the exploration.
            explorations += not (succeeded or inserts)
            inserts = succeeded or not inserts
        if current_score(timed)[1] < best_cost:
            best_cost = current_score(timed)[1]
            save(timed, best)
    return best_cost


@inlined
def _two_places(random: Random, jobs: int) -> tuple[int, int]:
    one, two = below(random, jobs), below(random, jobs - 1)
    return one + 1, two + 1 + (two >= one)


@inlined
def _insert(source: int, target: int) -> Move:
    if source < target:
        return source, source + 1, source + 1, target + 1
    return target, source, source, source + 1


@inlined
def _swap(one: int, two: int) -> Move:
    return min(one, two), min(one, two) + 1, max(one, two), max(one, two) + 1


@inlined
def _made_if_better(timed: TimedSequence, move: Move) -> bool:
    better = price(timed, move, _STRICTLY_CHEAPER, 0)[0] < 0
    if better:
        _make(timed, move)
    return better


@subroutine
def _make(timed: TimedSequence, move: Move) -> None:
    exchange(timed, move)
    retime(timed, move[0])
