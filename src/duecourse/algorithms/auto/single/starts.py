"""First plans, from dispatch rules."""

import numpy as np

from duecourse.algorithms.auto.single.tuning import STARTS
from duecourse.algorithms.dispatch.rules import atcs, edd, log_ratios
from duecourse.algorithms.dispatch.scales import atcs_scales
from duecourse.model.instance import NO_DEADLINE, Floats, Ints, Score
from duecourse.model.precedence import pull_predecessors_forward
from duecourse.runtime.run import Run
from duecourse.search.single.views import following, sequence_timing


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
    if jobs < STARTS.fewest_jobs:
        return
    guess, up = (jobs / STARTS.jobs_per_slack_factor, STARTS.setup_factor), STARTS.step_factor
    walks = ((1, 1 / up), (1, up), (up, 1), (1 / up, 1))  # factors for slack and for setups
    for factors in (guess, *walks):
        for _ in range(STARTS.most_steps if factors in walks else 1):
            if run.stopped or (score := _offer_atcs(run, scales * factors)) >= best:
                break
            best, scales = score, scales * factors


def _offer_atcs(run: Run, scales: Floats) -> Score:
    """ATCS. On long problems it looks only at a pool of the most urgent jobs, to avoid n^2."""
    instance = run.instance
    slack_scale, setup_scale = map(float, scales)
    merit, pool_size = log_ratios(instance), STARTS.pool
    done: Ints = np.zeros(0, np.int64)
    waiting = np.arange(len(merit))
    while len(waiting) > 2 * pool_size and not run.stopped:
        now = sequence_timing(instance, done).end.max(initial=0)
        slack = np.maximum(np.maximum(instance.due, instance.release)[waiting] - now, 0)
        pool = np.argpartition(slack / slack_scale - merit[waiting], pool_size)[:pool_size]
        part = following(instance, done, waiting[pool])
        taken = pool[atcs(part, run.stop_flag, (slack_scale, setup_scale))[: pool_size // 2]]
        done, waiting = np.append(done, waiting[taken]), np.delete(waiting, taken)
    rest = atcs(following(instance, done, waiting), run.stop_flag, (slack_scale, setup_scale))
    return run.offer(pull_predecessors_forward(np.append(done, waiting[rest]), instance.precedence))
