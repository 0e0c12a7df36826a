"""One thread's search for one limit on the moves.

A move has a price, which is steered so that the plan makes about as many as the limit allows.
Only the moves that gain most are then worth their price. The temperature is a share of that price.
"""

import math
from collections.abc import Iterator

import numpy as np

from duecourse.algorithms.mending.ladder import Ladder, Rung
from duecourse.model.instance import NO_DEADLINE
from duecourse.runtime.budget import Budget
from duecourse.runtime.run import Run
from duecourse.search.mending.mender import Mender, Task
from duecourse.search.randomness import new_random

_WORK_PER_ITERATION = 5_000
_WORK_PER_SECOND = 5e6  # a first guess, which only sizes the first steps
_FIRST_MOMENT = 0.002  # seconds, for which that guess counts as measured
_SPARE_TIME = 0.03  # of the time limit, to score the last plans
_ROUND_WORK_PER_JOB = 2_000
_STEPS = (24, 100)  # in a round: at least, and at most
_LEAST_PRICE = 0.05  # of a move: too little to pay for a unit of cost
_HEATS = (0.12, 0.04)  # the temperature as a share of a move's price, first and last
# Where moves are plenty, their price still starts high enough for the walk to be warm.
_FLOORS = (5.0, 0.5)  # in a job's mean weight times its mean time
_LENIENCE = 0.05  # the first price of a missed deadline, as a share of the highest
_DRAWN = 0.6  # the share of the work of taking moves back that goes to random trials
_CHOOSING, _FILLING = 0.6, 0.93  # the shares of a round after which these two stages end


class Annealing:
    def __init__(self, run: Run, task: Task, ladder: Ladder, limit: int, stream: int) -> None:
        self._run, self._task, self._ladder, self._limit = run, task, ladder, limit
        self._mender = Mender(task, new_random(run.seed, stream), run.stop_flag)
        self._random = np.random.default_rng([run.seed, stream])
        self._unit = task.mean_job_cost
        self._has_promises = bool((task.promised < NO_DEADLINE).any())
        self._budget = Budget(run, _WORK_PER_ITERATION)
        self._round_work = _ROUND_WORK_PER_JOB * task.plant.jobs
        # A small problem has been searched through long before its time is up.
        self._most_work = 400_000 + 100.0 * task.plant.jobs**3

    def search(self, start: Rung, best: Rung) -> None:
        """Anneals in rounds: first from `start`, then from the best plan that this thread knows."""
        rounds = 0
        while not self._run.stopped and (left := self._work_left) > 1_000:
            work = self._round_work
            self._round(start, left if left < 2 * work else work, is_first=rounds == 0)
            found = self._ladder.offer(self._mender.best)
            start = best = min(best, found or best, key=lambda rung: rung.rank(self._limit))
            rounds += 1
            if self._run.meets_target(best.score) and best.moves <= self._limit:
                break

    def take_back(self, *starts: Rung) -> None:
        """Undoes the moves that gain nothing. The last plan also gets random trials."""
        for start in starts:
            self._mender.begin(
                start.sequences, self._limit, self._overrun_price, self._has_promises
            )
            self._put_back()
        steps = self._steps(min(_DRAWN * self._work_left, 5 * self._round_work + 50_000))
        for step, (done, work) in enumerate(steps):
            self._settle(work, homewards=step % 3 == 0 or done > 0.7)
            self._mender.recount()
        self._put_back()

    def _put_back(self) -> None:
        """Sweeps until no single job can go back for nothing."""
        mender, moves = self._mender, math.inf
        mender.steer_overrun_price(math.inf)
        mender.go_to(mender.best)
        while 0 < mender.moves < moves and not self._run.stopped:
            moves = mender.moves
            mender.sweep(_LEAST_PRICE, 5 * self._round_work)
        self._ladder.offer(mender.best)

    def _round(self, start: Rung, work: float, is_first: bool) -> None:
        """Chooses the moves, fills what the limit leaves with lesser ones, and settles."""
        mender, limit = self._mender, self._limit
        # Later rounds vary, so that no one trap holds them all. The smaller the problem, the more.
        spread = 0 if is_first else min(30 / self._task.plant.jobs, 1.0)
        boldness = 2 ** self._random.uniform(-1, 4 * spread) if spread else 1.0
        overrun_price = self._overrun_price ** self._random.uniform(1 - spread, 1 + spread / 2)
        # Where a deadline cannot be met, a walk would trade promises for it and never come back.
        is_strict = start.score.overrun > 0 and self._random.random() >= spread / 2
        mender.begin(start.sequences, limit, overrun_price, is_strict and self._has_promises)
        is_lenient = start.score.overrun == 0 and self._random.random() >= spread / 2
        mender.steer_overrun_price(_LENIENCE if is_lenient else 1)
        price, settled_price = self._first_price(start, overrun_price), None
        if is_first and start.moves > limit > 0:  # a good plan with too many moves must not melt
            price, boldness = 2 * self._unit, 0.2
        cap = limit + (2 + limit // 5) * (limit > 0 or boldness > 2)
        for step, (done, step_work) in enumerate(self._steps(work)):
            heat = boldness * _between(*_HEATS, min(done / _CHOOSING, 1.0))
            if done < _CHOOSING:
                mender.walk(heat * price, price, cap, step_work)
                floor = boldness * self._unit * _between(*_FLOORS, done / _CHOOSING)
                price = max(price * self._steering(), floor)
            elif done < _FILLING:
                if settled_price is None and mender.moves > limit:
                    mender.go_to(mender.best)
                settled_price = settled_price or price
                share = (done - _CHOOSING) / (_FILLING - _CHOOSING)
                price = _between(settled_price, 0.05 * self._unit, share)
                mender.walk(heat * price, price, limit, step_work)
            else:
                self._settle(step_work, homewards=step % 2 == 1)
            if is_lenient:
                mender.steer_overrun_price()
            if step % 4 == 3:
                mender.recount()

    def _settle(self, work: float, homewards: bool) -> None:
        mender = self._mender
        mender.steer_overrun_price(math.inf)
        if mender.has_strayed or mender.moves > self._limit:
            mender.go_to(mender.best)
        mender.walk(0.12 * _LEAST_PRICE, _LEAST_PRICE, self._limit, work, homewards)

    def _first_price(self, start: Rung, overrun_price: float) -> float:
        """More than most moves can gain."""
        if self._limit == 0:
            return 20 * self._unit
        whole = start.score.cost + overrun_price * start.score.overrun
        return max(whole / (4 + 2 * start.moves), 10 * self._unit)

    def _steering(self) -> float:
        """The factor by which the price of a move changes after a step."""
        moves, limit = self._mender.moves, self._limit
        if moves >= limit:
            return 1.4 if moves > 1.5 * limit + 2 else 1.2 if moves > limit else 0.97
        return 0.6 if moves < 0.7 * limit else 0.88

    @property
    def _overrun_price(self) -> float:
        return 4 * max(float(self._task.plant.weight.sum()), 1.0)

    @property
    def _work_left(self) -> float:
        """A timed run guesses it from its speed so far."""
        budget, seconds = self._budget, self._run.clock.seconds
        speed = (budget.spent + _FIRST_MOMENT * _WORK_PER_SECOND) / (seconds + _FIRST_MOMENT)
        in_time = (budget.seconds_left - _SPARE_TIME * (self._run.time_limit or 0)) * speed
        return min(self._most_work - budget.spent, budget.work_left, in_time)

    def _steps(self, work: float) -> Iterator[tuple[float, float]]:
        """Yields the share of the round that is done, and the work for the next step."""
        count = int(np.clip(work / (10 * self._task.plant.jobs + 1_000), *_STEPS))
        is_last, done = work >= 0.9 * self._work_left, 0.0
        for step in range(count):
            left = self._work_left if is_last else min(work - done, self._work_left)
            if self._run.stopped or left <= 0:
                return
            yield step / count, (share := left / (count - step))
            done += share
            self._budget.spend(share)


def _between(first: float, last: float, share: float) -> float:
    return first * math.pow(last / first, share)
