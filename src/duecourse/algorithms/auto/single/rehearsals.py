"""Tiny problems that make `auto` call its kernels, one part of it at a time."""

import numpy as np

from duecourse.algorithms.auto.single.beam_search import BeamSearch
from duecourse.algorithms.auto.single.configuration import Configuration, configure
from duecourse.algorithms.auto.single.local_search import IteratedLocalSearch
from duecourse.algorithms.auto.single.monitor import SearchMonitor
from duecourse.algorithms.auto.single.offspring import breed, new_scratch
from duecourse.algorithms.auto.single.population import admit_finished, new_population
from duecourse.bounds.single.rehearsals import bound_rehearsals
from duecourse.model.generate import lee_bhaskaran_pinedo
from duecourse.model.instance import Instance
from duecourse.runtime.precompiling import Rehearsal
from duecourse.runtime.run import Run
from duecourse.search.randomness import new_random
from duecourse.search.single.batches.annealer import BatchAnnealer
from duecourse.search.single.searcher import new_plan_set
from duecourse.search.single.timed_sequence import new_search_data


def rehearsals_for(instance: Instance, config: Configuration) -> list[Rehearsal]:
    """What a run on this instance needs besides the descent. The last is started first."""
    rehearsals: list[Rehearsal] = [rehearse_beam] if config.uses_beams else []
    rehearsals += [rehearse_population, *bound_rehearsals(instance)]
    if config.anneals_batches:
        rehearsals.append(rehearse_batches)
    return rehearsals


def rehearse_batches() -> None:
    run, monitor = _small_run()
    annealer = BatchAnnealer(new_search_data(run.instance), 1.0, new_random(0), run.stop_flag)
    annealer.start_from(monitor.best.sequence)
    annealer.sweep(0.0)


def rehearse_descent() -> None:
    run, monitor = _small_run()
    search = IteratedLocalSearch(configure(run.instance), monitor, new_random(0), run.stop_flag)
    search.descend(monitor.best.sequence)


def rehearse_beam() -> None:
    run, monitor = _small_run()
    beam = BeamSearch(run, monitor, new_search_data(run.instance), np.random.default_rng(0))
    for reorder in (beam.forwards, beam.backwards):
        reorder(monitor.best.sequence, slice(0, len(run.instance.due)), 2)


def rehearse_population() -> None:
    run, monitor = _small_run()
    jobs, scratch = len(run.instance.due), new_scratch(new_search_data(run.instance))
    population = new_population(2, jobs)
    admit_finished(population, [monitor.best] * 2)
    breed(population, scratch, new_plan_set(1, jobs), new_random(0), 0.5)


def _small_run() -> tuple[Run, SearchMonitor]:
    run = Run(lee_bhaskaran_pinedo(30).plant)
    run.offer(np.arange(30))
    assert run.best is not None
    return run, SearchMonitor(run, 1, run.best)
