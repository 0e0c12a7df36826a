"""What has been proven about the relaxed problem, and what is still to prove."""

from duecourse.bounds.single.labels import NEVER, TAG_BITS
from duecourse.bounds.single.relaxation import Relaxation
from duecourse.model.instance import Ints
from duecourse.runtime.run import Plan, Run

_FINEST_SCALE = 2**12  # steps of a price to a unit of cost, where overflow allows so many


class DualBound:
    """Path values and prices are whole numbers, `scale` to a unit of cost, so nothing is rounded.

    States are removed if they cannot lead below the goal. Bounds therefore hold only up to the
    goal, and the goal never rises.
    """

    def __init__(self, run: Run, relaxation: Relaxation) -> None:
        self._run, self._relaxation = run, relaxation
        instance, horizon = relaxation.instance, relaxation.ends[1]
        # No path has more jobs than time steps, so its value stays far from overflow.
        self.largest_price = (NEVER >> TAG_BITS) // 8 // (horizon + len(instance.due))
        dearest_plan = max(int(instance.weight.sum()) * horizon, 1)
        self.scale = min(self.largest_price // dearest_plan, _FINEST_SCALE)
        self._bound, self._goal = 0, NEVER
        self.elsewhere = NEVER  # the least scaled bound of the branches that are not in hand
        self._seen: Plan | None = None
        run.raise_bound(relaxation.certain_cost)

    @property
    def goal(self) -> int:
        """The scaled bound that there is no need to pass."""
        best = self._run.best
        if best is not self._seen and best is not None:
            self._seen = best
            self.settle_for(self._relaxation.cost(best.sequence))
            if best.score.overrun == 0:
                self.settle_for(self._relaxation.enough(best.score.cost))
        return self._goal * self.scale

    @property
    def is_settled(self) -> bool:
        return self._bound * self.scale >= self.goal

    @property
    def goes_on(self) -> bool:
        return not (self.is_settled or self._run.stopped)

    def limit(self, prices: Ints) -> int:
        """The greatest value of a path that stands for a cost below the goal."""
        return self.goal - self.scale - int(prices.sum())

    def prove(self, shortest_path: int, prices: Ints) -> int:
        """Takes in the least value of any path, and returns the scaled bound that it gives."""
        scaled = shortest_path + int(prices.sum())
        overall = min(scaled, self.elsewhere, self.goal)
        self._bound = max(self._bound, -(-overall // self.scale))
        self._run.raise_bound(self._relaxation.real_bound(self._bound))
        return scaled

    def settle_for(self, goal: int) -> None:
        self._goal = min(self._goal, goal)

    def halve_the_gap(self) -> None:
        """For when the states below the goal do not fit in memory."""
        self.settle_for((self._bound + self._goal) // 2)
