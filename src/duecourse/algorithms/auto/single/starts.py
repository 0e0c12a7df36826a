"""First plans, from dispatch rules."""

import numpy as np

from duecourse.algorithms.dispatch.rules import atcs, edd, log_ratios
from duecourse.algorithms.dispatch.scales import atcs_scales
from duecourse.model.instance import NO_DEADLINE, Floats, Ints, Score
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.runtime.run import Run
from duecourse.search.single.views import following, sequence_timing

_FEWEST_JOBS_TO_TUNE = 400  # below this the search soon forgets where it started
_TUNING_FACTORS = ((1, 1 / 3), (1, 3), (3, 1), (1 / 3, 1))  # for slack and for setups
_TUNING_STEPS = 4
_POOL = 4_000


def offer_first_plans(run: Run) -> None:
    instance = run.instance
    run.offer(edd(instance))
    if (instance.deadline < NO_DEADLINE).any():
        for key in (instance.deadline, np.minimum(instance.deadline, instance.due)):
            order = np.lexsort((instance.due, key))
            run.offer(pull_predecessors_forward(order, instance.precedence))
    if run.stopped:
        return
    scales = np.array(atcs_scales(instance))
    best = _offer_atcs(run, scales)
    jobs = len(instance.due)
    if jobs < _FEWEST_JOBS_TO_TUNE:
        return
    # The textbook scales suit 60 jobs; a long plan must look further ahead. From that guess, each
    # scale walks up or down for as long as that pays.
    for factors in ((jobs / 250, 1 / 2), *_TUNING_FACTORS):
        for _ in range(_TUNING_STEPS if factors in _TUNING_FACTORS else 1):
            if run.stopped or (score := _offer_atcs(run, scales * factors)) >= best:
                break
            best, scales = score, scales * factors


def _offer_atcs(run: Run, scales: Floats) -> Score:
    """ATCS. On long problems it looks only at a pool of the most urgent jobs, to avoid n^2."""
    instance = run.instance
    slack_scale, setup_scale = map(float, scales)
    merit = log_ratios(instance)
    done: Ints = np.zeros(0, np.int64)
    waiting = np.arange(len(merit))
    while len(waiting) > 2 * _POOL and not run.stopped:
        now = sequence_timing(instance, done).end.max(initial=0)
        slack = np.maximum(np.maximum(instance.due, instance.release)[waiting] - now, 0)
        pool = np.argpartition(slack / slack_scale - merit[waiting], _POOL)[:_POOL]
        part = following(instance, done, waiting[pool])
        taken = pool[atcs(part, run.stop_flag, (slack_scale, setup_scale))[: _POOL // 2]]
        done, waiting = np.append(done, waiting[taken]), np.delete(waiting, taken)
    rest = atcs(following(instance, done, waiting), run.stop_flag, (slack_scale, setup_scale))
    return run.offer(pull_predecessors_forward(np.append(done, waiting[rest]), instance.precedence))
