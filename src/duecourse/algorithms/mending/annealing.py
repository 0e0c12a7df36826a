"""One thread's search for one limit on the moves.

A move has a price, which is steered so that the plan makes about as many as the limit allows.
Only the moves that gain most are then worth their price. The temperature is a share of that price.
"""

import math
from collections.abc import Iterator

import numpy as np

from duecourse.algorithms.mending.best_plans import BestPlans, ScoredPlan
from duecourse.algorithms.mending.tuning import (
    COOLING,
    EFFORT,
    FIRST_PRICE,
    STEERING,
    TAKING_BACK,
    VARIATION,
)
from duecourse.model.instance import NO_DEADLINE
from duecourse.runtime.budget import Budget
from duecourse.runtime.run import Run
from duecourse.search.general.listed.annealer import needs_list
from duecourse.search.mending.list_mender import ListMender
from duecourse.search.mending.mender import Baseline, Mender
from duecourse.search.randomness import new_random


class Annealing:
    def __init__(
        self, run: Run, baseline: Baseline, best_plans: BestPlans, limit: int, stream: int
    ) -> None:
        self._run, self._baseline, self._best_plans, self._limit = run, baseline, best_plans, limit
        random, is_shop = new_random(run.seed, stream), needs_list(baseline.plant)
        self._mender = (
            ListMender(baseline, random) if is_shop else Mender(baseline, random, run.stop_flag)
        )
        self._random = np.random.default_rng([run.seed, stream])
        self._job_cost = baseline.mean_job_cost
        self._has_promises = bool((baseline.promised < NO_DEADLINE).any())
        self._budget = Budget(run, EFFORT.work_per_iteration)
        self._round_work = EFFORT.round_work_per_job * baseline.plant.jobs
        self._most_work = EFFORT.most_work + EFFORT.most_work_per_cubed_job * baseline.plant.jobs**3

    def search(self, start: ScoredPlan, best: ScoredPlan) -> None:
        """Anneals in rounds: first from `start`, then from the best plan that this thread knows."""
        rounds = 0
        while not self._run.stopped and (left := self._work_left) > EFFORT.least_round_work:
            work = self._round_work
            self._round(start, left if left < 2 * work else work, is_first=rounds == 0)
            found = self._best_plans.offer(self._mender.best)
            start = best = min(best, found or best, key=lambda plan: plan.rank(self._limit))
            rounds += 1
            if self._run.meets_target(best.score) and best.moves <= self._limit:
                break

    def take_back(self, *starts: ScoredPlan) -> None:
        """Undoes the moves that gain nothing. The last plan also gets random trials."""
        for start in starts:
            self._mender.begin(
                start.sequences, self._limit, self._overrun_price, self._has_promises
            )
            self._put_back()
        most_work = TAKING_BACK.most_rounds * self._round_work + TAKING_BACK.extra_work
        steps = self._steps(min(TAKING_BACK.drawn_share * self._work_left, most_work))
        for step, (done, work) in enumerate(steps):
            is_turn = step % TAKING_BACK.only_back_every == 0
            self._settle(work, only_back=is_turn or done > TAKING_BACK.only_back_after)
            self._mender.recount()
        self._put_back()

    def _put_back(self) -> None:
        """Sweeps until no single job can go back for nothing."""
        mender, moves = self._mender, math.inf
        mender.steer_overrun_price(math.inf)
        mender.go_to(mender.best)
        while 0 < mender.moves < moves and not self._run.stopped:
            moves = mender.moves
            mender.sweep(COOLING.least_price, TAKING_BACK.most_rounds * self._round_work)
        self._best_plans.offer(mender.best)

    def _round(self, start: ScoredPlan, work: float, is_first: bool) -> None:
        """Chooses the moves, fills what the limit leaves with lesser ones, and settles."""
        mender, limit = self._mender, self._limit
        spread = 0 if is_first else min(VARIATION.full_up_to_jobs / self._baseline.plant.jobs, 1.0)
        powers = VARIATION.least_boldness, VARIATION.most_boldness * spread
        boldness = 2 ** self._random.uniform(*powers) if spread else 1.0
        overrun_price = self._overrun_price ** self._random.uniform(1 - spread, 1 + spread / 2)
        # Where a deadline cannot be met, a walk would trade promises for it and never come back.
        is_strict = start.score.overrun > 0 and self._random.random() >= spread / 2
        mender.begin(start.sequences, limit, overrun_price, is_strict and self._has_promises)
        is_lenient = start.score.overrun == 0 and self._random.random() >= spread / 2
        mender.steer_overrun_price(COOLING.lenience if is_lenient else 1)
        price, settled_price = self._first_price(start, overrun_price), None
        if is_first and start.moves > limit > 0:
            price, boldness = (
                FIRST_PRICE.past_limit * self._job_cost,
                FIRST_PRICE.boldness_past_limit,
            )
        cap = limit
        if limit > 0 or boldness > VARIATION.passes_no_moves:
            cap += COOLING.spare_moves + limit // COOLING.moves_per_spare
        for step, (done, step_work) in enumerate(self._steps(work)):
            chosen = min(done / COOLING.choosing_ends, 1.0)
            heat = boldness * _between(COOLING.first_heat, COOLING.last_heat, chosen)
            if done < COOLING.choosing_ends:
                mender.walk(heat * price, price, cap, step_work)
                floor = _between(COOLING.first_floor, COOLING.last_floor, chosen)
                price = max(price * self._steering(), boldness * self._job_cost * floor)
            elif done < COOLING.filling_ends:
                if settled_price is None and mender.moves > limit:
                    mender.go_to(mender.best)
                settled_price = settled_price or price
                filling = COOLING.filling_ends - COOLING.choosing_ends
                share = (done - COOLING.choosing_ends) / filling
                price = _between(settled_price, COOLING.filled_price * self._job_cost, share)
                mender.walk(heat * price, price, limit, step_work)
            else:
                self._settle(step_work, only_back=step % 2 == 1)
            if is_lenient:
                mender.steer_overrun_price()
            if (step + 1) % EFFORT.steps_per_recount == 0:
                mender.recount()

    def _settle(self, work: float, only_back: bool) -> None:
        mender = self._mender
        mender.steer_overrun_price(math.inf)
        if mender.has_strayed or mender.moves > self._limit:
            mender.go_to(mender.best)
        mender.walk(
            COOLING.settling_heat * COOLING.least_price,
            COOLING.least_price,
            self._limit,
            work,
            only_back,
        )

    def _first_price(self, start: ScoredPlan, overrun_price: float) -> float:
        if self._limit == 0:
            return FIRST_PRICE.without_moves * self._job_cost
        whole = start.score.cost + overrun_price * start.score.overrun
        shares = FIRST_PRICE.shares + FIRST_PRICE.shares_per_move * start.moves
        return max(whole / shares, FIRST_PRICE.least * self._job_cost)

    def _steering(self) -> float:
        """The factor by which the price of a move changes after a step."""
        moves, limit = self._mender.moves, self._limit
        if moves > STEERING.far_above_share * limit + STEERING.far_above_moves:
            return STEERING.far_above
        if moves >= limit:
            return STEERING.above if moves > limit else STEERING.at_limit
        return STEERING.far_below if moves < STEERING.far_below_share * limit else STEERING.below

    @property
    def _overrun_price(self) -> float:
        return COOLING.overrun_price * self._baseline.scales.total_weight

    @property
    def _work_left(self) -> float:
        """A timed run guesses it from its speed so far."""
        budget, seconds = self._budget, self._run.clock.seconds
        guessed_work = EFFORT.guess_seconds * EFFORT.work_per_second
        speed = (budget.spent + guessed_work) / (seconds + EFFORT.guess_seconds)
        in_time = (budget.seconds_left - EFFORT.spare_time * (self._run.time_limit or 0)) * speed
        return min(self._most_work - budget.spent, budget.work_left, in_time)

    def _steps(self, work: float) -> Iterator[tuple[float, float]]:
        """Yields the share of the round that is done, and the work for the next step."""
        step_work = EFFORT.step_work_per_job * self._baseline.plant.jobs + EFFORT.step_work
        count = int(np.clip(work / step_work, EFFORT.least_steps, EFFORT.most_steps))
        is_last, done = work >= EFFORT.last_round * self._work_left, 0.0
        for step in range(count):
            left = self._work_left if is_last else min(work - done, self._work_left)
            if self._run.stopped or left <= 0:
                return
            yield step / count, (share := left / (count - step))
            done += share
            self._budget.spend(share)


def _between(first: float, last: float, share: float) -> float:
    return first * math.pow(last / first, share)
