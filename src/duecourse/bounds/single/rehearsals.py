"""Tiny problems that make the prover call its kernels, so that they can be compiled ahead."""

from collections import deque

import numpy as np

from duecourse.bounds.single import subsets
from duecourse.bounds.single.arcs import Cells, Vertices, new_arcs
from duecourse.bounds.single.backward_tree import tree_steps
from duecourse.bounds.single.building import build, new_blueprint
from duecourse.bounds.single.dual_bound import DualBound
from duecourse.bounds.single.graph_pricing import GraphPricing
from duecourse.bounds.single.grid import price_grid
from duecourse.bounds.single.memory import Memory
from duecourse.bounds.single.network import pruned, room_for_network, shortest_path
from duecourse.bounds.single.prices import Prices
from duecourse.bounds.single.prover import Prover
from duecourse.bounds.single.relaxation import Relaxation, is_by_job, with_fewer_families
from duecourse.bounds.single.sublimation import sublimate
from duecourse.model.generate import lee_bhaskaran_pinedo
from duecourse.model.instance import NO_JOB, Instance
from duecourse.runtime.precompiling import Rehearsal
from duecourse.runtime.run import Run

_MEGABYTES, _JOBS = 64, 5

# A path over one job twice, with a junction in between.
_VERTICES = Vertices(np.array([NO_JOB, 0, NO_JOB, 0, NO_JOB]), *np.zeros((2, 5), np.int64))
_STEPS = np.arange(5)
_ARCS = new_arcs(_STEPS[:-1], _STEPS[1:], 1, _STEPS[1:], _STEPS[1:])
_PRECEDES = np.zeros((1, 1), bool)


def bound_rehearsals(instance: Instance) -> list[Rehearsal]:
    """Those that the prover is likely to need for this instance."""
    if len(instance.due) <= subsets.MOST_JOBS:
        return [rehearse_subsets]
    if is_by_job(with_fewer_families(instance)[0]):
        return [rehearse_grid, rehearse_network]
    return [rehearse_graph, rehearse_network, rehearse_memory]


def rehearse_subsets() -> None:
    Prover(_run(), _MEGABYTES).work(float("inf"))


def rehearse_tree() -> None:
    next(tree_steps(_run()))


def rehearse_grid() -> None:
    deque(price_grid(*_first_stage()))


def rehearse_graph() -> None:
    deque(GraphPricing(*_first_stage(), _MEGABYTES * 2**20).steps())


def rehearse_memory() -> None:
    memory = Memory(_VERTICES, _PRECEDES, reach=1)
    memory.applied(_ARCS)
    memory.learn(_STEPS, _STEPS)
    memory.applied(_ARCS)


def rehearse_network() -> None:
    prices, stop_flag, room = np.zeros(2, np.int64), np.zeros(1, np.int64), room_for_network(2**20)
    blueprint = new_blueprint(_VERTICES, _ARCS, Cells(_STEPS, _STEPS, 0 * _STEPS))
    network = room.trimmed(build(blueprint, prices, 0, room, stop_flag))
    shortest_path(network, prices, np.empty(9, np.int64))
    sublimate(pruned(network, prices, 0), room, [0], _PRECEDES, prices, 0, stop_flag)


def _run() -> Run:
    run = Run(lee_bhaskaran_pinedo(_JOBS).plant)
    run.offer(np.arange(_JOBS))
    return run


def _first_stage() -> tuple[Relaxation, DualBound, Prices]:
    run, jobs = _run(), np.arange(_JOBS)
    relaxation = Relaxation(
        run.instance, jobs, step=1, certain_cost=0, is_exact=True, ends=(0, 999)
    )
    dual = DualBound(run, relaxation)
    return relaxation, dual, Prices(run.instance, jobs, dual)


BOUND_REHEARSALS = (
    rehearse_graph,
    rehearse_network,
    rehearse_memory,
    rehearse_grid,
    rehearse_subsets,
    rehearse_tree,
)
