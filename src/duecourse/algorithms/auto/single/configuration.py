"""Chooses the methods of the search from what is measured in the data.

Each choice is a table of conditions and values, in which the first row that holds decides.
"""

from dataclasses import dataclass
from typing import TypeVar

from duecourse.algorithms.auto.single.measures import measure
from duecourse.algorithms.auto.single.scope import candidate_lists, scope_of
from duecourse.algorithms.auto.single.tuning import KICK_ANNEALING, SIZES
from duecourse.model.instance import Instance, Ints
from duecourse.search.single.searcher import Scope
from duecourse.search.single.timed_sequence import SearchData, new_search_data

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Configuration:
    data: SearchData
    scope: Scope
    successors: Ints
    typical_setup: float
    anneals_batches: bool  # whether a round starts from plans of the annealer for batches
    uses_beams: bool  # whether beams join in
    beam_width: float  # for each iteration of a round
    anneals: bool  # whether a round starts from one annealed plan, not from independent ones
    tolerance: float  # the share of worse kicks that annealing keeps at first
    shuffle_widths: tuple[int, ...]  # by initial member: how far jobs move from the best plan
    kicks: int  # per offspring
    first_round: float  # its iterations
    builds_on_best: bool  # whether the best plan so far joins each round


def configure(instance: Instance) -> Configuration:
    data = new_search_data(instance)
    problem = measure(instance, data)
    jobs = problem.jobs
    is_short, has_many_jobs = jobs < SIZES.book_jobs, jobs > SIZES.many_jobs

    # Independent first members are better wherever there is time to breed them to the end.
    anneals = _choose(
        (not problem.has_arcs, jobs > SIZES.long_plan_without_setups),
        (problem.has_rules, jobs > SIZES.long_plan_with_rules),
        otherwise=jobs > SIZES.long_plan,
    )
    anneals_batches = _choose(
        (is_short, False),
        (problem.has_limits and not anneals, False),  # breeding wins for as long as it has the time
        (problem.has_free_changes, False),  # beams chain those better
        otherwise=problem.family_size >= SIZES.large_family,
    )
    uses_beams = _choose(
        (not problem.has_arcs, False),
        (jobs <= SIZES.few_jobs, False),
        (anneals_batches, False),
        (is_short and problem.family_size >= SIZES.fair_family, False),  # breeding is enough
        otherwise=True,
    )
    beam_width = _choose(
        (problem.has_batches or problem.has_rules, 0.3),  # the guide knows little of either
        (has_many_jobs, 1.0),
        otherwise=0.5,  # short plans breed fast
    )
    shuffle_widths: tuple[int, ...] = _choose(
        (problem.has_rules, (20,)),
        # Only a wide shuffle changes which jobs are given up, but it is slow to mend.
        (has_many_jobs, (60, 30, 250, 120)),
        otherwise=(60,),
    )
    kicks = _choose(
        (problem.has_rules, 6),
        (anneals or problem.has_batches, 2),
        otherwise=0,
    )
    iterations_per_job = _choose(
        (anneals, 2 * jobs),
        (problem.has_rules, 10),
        (problem.has_batches, 5),
        otherwise=2.5,
    )

    successors = candidate_lists(problem, data)
    return Configuration(
        data,
        scope_of(problem, data, successors),
        successors,
        problem.typical_setup,
        anneals_batches=anneals_batches,
        uses_beams=uses_beams,
        beam_width=beam_width,
        anneals=anneals,
        tolerance=KICK_ANNEALING.tolerance * min(1, KICK_ANNEALING.tolerant_up_to / jobs) ** 2,
        shuffle_widths=tuple(min(jobs, places) for places in shuffle_widths),
        kicks=kicks,
        first_round=iterations_per_job * jobs,
        builds_on_best=has_many_jobs or anneals_batches,
    )


def _choose(*rows: tuple[bool, _Value], otherwise: _Value) -> _Value:
    return next((value for holds, value in rows if holds), otherwise)
