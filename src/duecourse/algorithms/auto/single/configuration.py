"""Fits the search to what can be measured in the data."""

from dataclasses import dataclass

import numpy as np

from duecourse.model.instance import MAX_COST, NO_DEADLINE, Instance, Ints
from duecourse.search.single.candidates import cheapest_successors
from duecourse.search.single.searcher import Scope
from duecourse.search.single.timed_sequence import SearchData, has_few_families, new_search_data

_CANDIDATES = 16
_CANDIDATES_ON_LONG_PLANS = 28  # there, most of a job's cheap successors are due far from it
_MOST_JOBS_WITH_LISTS = 5_000  # building the lists takes n^2 steps
_FEW_JOBS = 24  # up to here no move is filtered out by its changeover
_MANY_JOBS = 150
_LARGE_FAMILY, _VERY_LARGE_FAMILY = 15, 60  # mean sizes
_NEARLY_FREE = 0.15  # of a typical setup
_FEWEST_JOBS_TO_ANNEAL_BATCHES = 100
_MOST_JOBS_IN_A_BEAM = 600  # its guide takes n^2 memory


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
    data, jobs = new_search_data(instance), len(instance.due)
    has_arcs = len(instance.setup) > 1 and bool(data.traits["has_setups"])
    has_rules = bool(data.traits["has_rules"])
    scope, successors = _scope(instance, data, has_arcs)
    # Independent initial members are better wherever there is time to breed them to the end.
    anneals = jobs > (2000 if not has_arcs else 400 if has_rules else _MOST_JOBS_IN_A_BEAM)
    # On a long plan only a wide shuffle changes which jobs are given up, but it is slow to mend.
    shuffle_widths = (20,) if has_rules else (60, 30, 250, 120) if jobs > _MANY_JOBS else (60,)
    iterations_per_job = 10 if has_rules else 5 if scope["batches"] else 2.5
    relatives = _mean_family_size(data) if has_arcs else 0.0
    is_short = jobs < _FEWEST_JOBS_TO_ANNEAL_BATCHES
    # Deadlines and `after` hem the batches in, so breeding wins for as long as it has the time.
    is_hemmed_in = len(instance.precedence) > 0 or (instance.deadline < NO_DEADLINE).any()
    breeds = is_short or (is_hemmed_in and not anneals)
    anneals_batches = not breeds and _suits_annealing(instance, data, relatives)
    is_short_book = is_short and relatives >= _LARGE_FAMILY / 2  # which breeding solves by itself
    return Configuration(
        data,
        scope,
        successors,
        _typical_setup(data),
        anneals_batches,
        uses_beams=has_arcs and jobs > _FEW_JOBS and not (anneals_batches or is_short_book),
        # The beam's guide knows little of batches and rules, and short plans breed fast.
        beam_width=0.3 if scope["batches"] or has_rules else 1.0 if jobs > _MANY_JOBS else 0.5,
        anneals=anneals,
        tolerance=0.2 * min(1, 500 / jobs) ** 2,
        shuffle_widths=tuple(min(jobs, places) for places in shuffle_widths),
        kicks=6 if has_rules else 2 if anneals or scope["batches"] else 0,
        first_round=2 * jobs**2 if anneals else iterations_per_job * jobs,
        builds_on_best=jobs > _MANY_JOBS or anneals_batches,
    )


def _scope(instance: Instance, data: SearchData, has_arcs: bool) -> tuple[Scope, Ints]:
    """Which moves the descent tries, and the candidate lists."""
    jobs, processing = len(instance.due), float(instance.processing.mean())
    batches = has_arcs and has_few_families(data)
    typical = _typical_setup(data)
    allowance, arc_allowance = 1.5 * typical, 0.5 * typical
    successors = np.zeros((0, 0), np.int64)
    # Among few families the cheap arcs all tie, and lists of them would mean nothing.
    if has_arcs and 3 * data.traits["families"] > jobs and jobs <= _MOST_JOBS_WITH_LISTS:
        length = _CANDIDATES_ON_LONG_PLANS if jobs > _MANY_JOBS else _CANDIDATES
        successors = cheapest_successors(data, length)
        if not batches:
            last = successors[:, : _CANDIDATES + 1][:, -1]
            cheap = float(data.setups[data.jobs["row"][:-1] + data.jobs["column"][last]].mean())
            allowance, arc_allowance = 2.2 * cheap, 1.8 * cheap
    unfiltered = not has_arcs or jobs <= _FEW_JOBS
    scope = Scope.of(
        reach=4000,
        near=60,
        allowance=MAX_COST if unfiltered else max(allowance, 0.3 * processing),
        arc_allowance=arc_allowance,
        swaps=unfiltered or batches or typical < 0.15 * processing,
        batches=batches,
    )
    return scope, successors


def _suits_annealing(instance: Instance, data: SearchData, relatives: float) -> bool:
    """Where most families have a successor that is nearly free, the beams chain them better."""
    if not _LARGE_FAMILY <= relatives < _VERY_LARGE_FAMILY:
        return relatives >= _VERY_LARGE_FAMILY
    rows = instance.family[np.unique(data.jobs["family"][:-2], return_index=True)[1]]
    setups = instance.setup[np.ix_(rows, rows)].astype(float)
    np.fill_diagonal(setups, np.inf)
    return bool(setups.min(axis=1).mean() >= _NEARLY_FREE * _typical_setup(data))


def _mean_family_size(data: SearchData) -> float:
    """The mean is over the jobs, so that a few rare products do not lower it."""
    families = data.jobs["family"][:-2]
    return float(np.bincount(families)[families].mean())


def _typical_setup(data: SearchData) -> float:
    """The mean of the setups that are not 0, from a sample of job pairs."""
    earlier, later = np.random.default_rng(0).integers(len(data.jobs) - 2, size=(2, 1000))
    setups = data.setups[data.jobs["row"][earlier] + data.jobs["column"][later]]
    return float(setups[setups > 0].mean()) if setups.any() else 0.0
