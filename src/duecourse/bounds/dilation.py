"""Shor's r-algorithm, which maximises a concave function from its subgradients.

It knows nothing of scheduling: the caller evaluates `trial`, and hands the result to `learn`.
"""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Floats
from duecourse.runtime.compiling import kernel, vectorised


class _Steps(NamedTuple):
    """The step adapts, so that the walk along a line takes a few of them."""

    longer: float = 1.2
    steps_per_lengthening: int = 3  # on one line
    shorter: float = 0.95  # after a line that ended at its first step
    fresh_share: float = 0.1  # of the metric at a new start: no direction stays shrunk to nothing


_STEPS = _Steps()


class SpaceDilation:
    """Walks along a line until the function falls, and then shrinks space across that ridge.

    A step takes time and memory in the square of the number of prices. `first_step` says, for each
    price, about how far it should move at first, or is the covariance matrix of those moves.
    """

    def __init__(self, start: Floats, first_step: Floats, dilation: float = 2.0) -> None:
        self.best = self.trial = start
        self.best_value = -np.inf
        self._first_step, self._shrink = first_step, 1 - dilation**-2
        self._metric: Floats
        self._restart()

    def learn(self, value: float, subgradient: Floats) -> None:
        """Takes the value and a subgradient at `trial`, and moves `trial` on."""
        if value > self.best_value:
            self.best, self.best_value = self.trial, value
        if self._direction @ subgradient > 0:
            self._steps_on_line += 1
            if self._steps_on_line % _STEPS.steps_per_lengthening == 0:
                self._length *= _STEPS.longer
        else:
            if self._steps_on_line == 1:
                self._length *= _STEPS.shorter
            self._turn(subgradient)
        self.trial = self.trial + self._length * self._direction

    def start_again(self, start: Floats, first_step: Floats) -> None:
        """For a function that has changed a little. The ridges learnt so far are kept."""
        self.best = self.trial = start
        self.best_value, self._first_step, learnt = -np.inf, first_step, self._metric
        self._restart()
        learnt *= np.trace(self._metric) / np.trace(learnt)
        self._metric = _STEPS.fresh_share * self._metric + (1 - _STEPS.fresh_share) * learnt

    def _restart(self) -> None:
        step = self._first_step
        self._metric = np.diag(step**2) if step.ndim == 1 else step.copy()
        self._length, self._steps_on_line = float(np.sqrt(len(self.trial))), 0
        # The metric takes in each dilation on the next turn, so that it is read only once a turn.
        self._pending = self._direction = np.zeros(len(self.trial))
        self._subgradient = self._image = np.zeros(len(self.trial))

    def _turn(self, subgradient: Floats) -> None:
        image = np.empty(len(subgradient))
        _update_and_multiply(self._metric, self._pending, subgradient, image)
        ridge = image - self._image
        width = ridge @ (subgradient - self._subgradient)
        is_ridge = self._steps_on_line > 0 and width > 0
        self._pending = ridge * (np.sqrt(self._shrink / width) if is_ridge else 0.0)
        image -= self._pending * (self._pending @ subgradient)
        self._subgradient, self._image, self._steps_on_line = subgradient, image, 1
        if (norm := image @ subgradient) > 1e-100:
            self._direction = image / np.sqrt(norm)
        else:  # the top is reached, or rounding has worn the metric out
            self._restart()


@kernel
def _update_and_multiply(metric: Floats, pending: Floats, vector: Floats, image: Floats) -> None:
    for row in range(len(vector)):
        image[row] = _update_row(metric[row], pending[row], pending, vector)


@vectorised
def _update_row(row: Floats, factor: float, pending: Floats, vector: Floats) -> float:
    product = 0.0
    for column in range(len(row)):
        row[column] -= factor * pending[column]
        product += row[column] * vector[column]
    return product
