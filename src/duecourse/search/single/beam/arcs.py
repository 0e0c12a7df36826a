"""What setups each job can expect in each cell, given the jobs that are likely to be near it.

Neighbouring cells pass messages, as in belief propagation: a job's setup out is the soft minimum
over its likely successors, and its setup in likewise. Tables are by cell and job.
"""

import numpy as np

from duecourse.model.instance import TINY, Floats
from duecourse.search.single.beam.arrays import (
    Singles,
    product,
    product_by_row,
    row_dots,
    row_means,
    singles,
)
from duecourse.search.single.beam.subproblem import Subproblem
from duecourse.search.single.beam.tuning import MESSAGES

# These keep affinities and messages within floats of 32 bits.
_LARGEST_EXPONENT, _LARGEST_MESSAGE_EXPONENT = 25, 8


class Arcs:
    def __init__(self, problem: Subproblem, usual_setup: Floats, noise: Floats) -> None:
        """`noise` is, by cell, the difference in setup that makes an arc e times less likely."""
        jobs, family = len(problem.due), problem.family[:-1]
        # Rounded, so that few tables of affinity serve all cells.
        exponents, self._table_of = np.unique(np.round(2 * np.log2(noise)), return_inverse=True)
        noises = singles(2 ** (exponents / 2))
        self.noise = noises[self._table_of]
        # A batch cannot last for ever, as it could here if staying in it were free.
        setup = np.where(family[:, None] == family, usual_setup.mean(), problem.setup[:-1])
        self._affinity = _affinity(singles(setup) / noises[:, None, None])
        self._affinity[:, range(jobs), range(jobs)] = 0
        self._affinity_back = singles(self._affinity.transpose(0, 2, 1))
        self._exit_affinity = _affinity(
            (problem.exit_setup - problem.exit_setup.min()) / self.noise[-1]
        )
        self._background = MESSAGES.background_affinity / jobs
        # Both count from the mean of the cell.
        self.setup_in, self.setup_out = np.zeros((2, jobs, jobs), np.float32)

    def pass_messages(self, chance: Singles) -> None:
        before, after = (
            self._messages(chance, self.setup_out),
            self._messages(chance, self.setup_in),
        )
        inward = self._spread(np.r_[before[:1], before[:-1]], self._affinity)
        outward = self._outward(after)
        for setups, affinity in ((self.setup_in, inward), (self.setup_out, outward)):
            expected = -self.noise[:, None] * np.log(affinity + self._background)
            expected -= row_means(expected, chance)[:, None]
            setups += MESSAGES.damping * (expected - setups)

    def flows(self, chance: Singles) -> Singles:
        """The chance that the row's job is directly followed by the column's, in any cell."""
        before, after = (
            self._messages(chance, self.setup_out),
            self._messages(chance, self.setup_in),
        )
        before /= row_dots(before, self._outward(after) + self._background)[:, None] + TINY
        flows = np.zeros_like(chance)
        for table, affinity in enumerate(self._affinity):
            cells = np.flatnonzero(self._table_of[:-1] == table)
            flows += affinity * product(before[cells].T, after[cells + 1], MESSAGES.negligible)
        return flows

    def _messages(self, chance: Singles, received: Singles) -> Singles:
        """Each cell's chances without the message from the cell that they are sent to."""
        most = _LARGEST_MESSAGE_EXPONENT
        messages: Singles = chance * np.exp(np.clip(received / self.noise[:, None], -most, most))
        messages /= messages.sum(axis=1, keepdims=True) + TINY
        return messages

    def _outward(self, after: Singles) -> Singles:
        affinity = self._spread(np.roll(after, -1, axis=0), self._affinity_back)
        affinity[-1] = self._exit_affinity
        return affinity

    def _spread(self, messages: Singles, affinity: Singles) -> Singles:
        return product_by_row(messages, affinity, self._table_of, MESSAGES.negligible)


def _affinity(setup_over_noise: Singles) -> Singles:
    return np.exp(-np.minimum(setup_over_noise, _LARGEST_EXPONENT))
