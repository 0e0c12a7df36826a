"""The Lagrangian prices of the jobs, as they are tuned from stage to stage."""

import numpy as np

from duecourse.bounds.dilation import SpaceDilation
from duecourse.bounds.first_prices import marginal_costs, shared_errors
from duecourse.bounds.single.dual_bound import DualBound
from duecourse.bounds.single.tuning import PRICE_STEPS, Patience
from duecourse.model.instance import NO_JOB, Floats, Instance, Ints
from duecourse.search.single.views import sequence_timing


class Prices:
    """Floats only steer. A bound is computed from whole prices, and holds for any.

    Whole prices end with a 0, which is the price of no job.
    """

    def __init__(self, instance: Instance, order: Ints, dual: DualBound) -> None:
        self.planned_end = sequence_timing(instance, order).end[np.argsort(order)]
        self.path: Ints | None = None  # the jobs of the last one
        start = _first_prices(instance, order) * dual.scale
        self.mean = max(float(start.mean()), dual.scale)
        self._dual, self._moves = dual, _likely_moves(instance, self.planned_end)
        self._ascent = SpaceDilation(start, self._moves)
        self._step, self._is_due = PRICE_STEPS.first, True
        self._bounds: list[float] = []  # the best after each step of this stage

    @property
    def trial(self) -> Ints:
        return self._whole(self._ascent.trial)

    @property
    def best(self) -> Ints:
        return self._whole(self._ascent.best)

    @property
    def best_bound(self) -> float:
        return self._ascent.best_value

    def new_stage(self, start: Ints | None) -> None:
        """For another set of paths. Given a start, the steps get their length back."""
        self._bounds, self._ascent.best_value = [], -np.inf
        if start is not None:
            self._ascent.best = self._ascent.trial = start[:-1].astype(np.float64)
            self._is_due = True

    def learn(self, least: float, path: Ints) -> None:
        """Takes the least value of a path at `trial` and that path's jobs, and moves `trial` on."""
        ascent, jobs = self._ascent, len(self.planned_end)
        bound = least + int(self.trial.sum())
        if self._is_due:
            gap = max(self._dual.goal - bound, 1)
            step = min(self._step.mean_prices * self.mean, self._step.gaps_per_job * gap / jobs)
            ascent.start_again(ascent.trial, step**2 * self._moves)
            self._step, self._is_due = PRICE_STEPS.later, False
        self.path = path[path != NO_JOB]
        missed = np.subtract(1, np.bincount(self.path, minlength=jobs), dtype=np.float64)
        ascent.learn(bound, missed)
        self._bounds.append(ascent.best_value)

    def has_stalled(self, patience: Patience) -> bool:
        window, gain = patience
        bounds, gap = self._bounds, self._dual.goal - self.best_bound
        return gap <= 0 or (len(bounds) >= window and bounds[-1] - bounds[-window] <= gain * gap)

    def _whole(self, prices: Floats) -> Ints:
        largest = self._dual.largest_price
        return np.append(np.rint(prices.clip(-largest, largest)).astype(np.int64), 0)


def _first_prices(instance: Instance, sequence: Ints) -> Floats:
    """The jobs of a batch share its changeover."""
    setups, _, end = sequence_timing(instance, sequence)
    batch = np.cumsum(np.diff(instance.family[sequence], prepend=-1) != 0) - 1
    place = np.argsort(sequence)
    setup = (np.bincount(batch, setups) / np.bincount(batch))[batch[place]]
    tardiness = np.maximum(end[place] - instance.due, 0)
    return marginal_costs(instance.weight, tardiness, instance.processing + setup, sequence)


def _likely_moves(instance: Instance, end: Ints) -> Floats:
    """The covariance of the errors in the first prices, up to a factor, given each job's end."""
    length = instance.processing + PRICE_STEPS.setups_per_job * instance.setup.mean()
    size, left = length / length.mean(), 1 - end / end.max()
    moves = shared_errors(size, left, PRICE_STEPS.together)
    # Each price also errs by itself.
    np.fill_diagonal(moves, size**2 * (1 + PRICE_STEPS.together**2 * left))
    return moves
