"""What an algorithm works on and reports to."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

import numpy as np

from duecourse.model.evaluation import score_of
from duecourse.model.instance import Instance, Ints, Score
from duecourse.model.plant import Plant, Sequences
from duecourse.model.turns import with_turns_of
from duecourse.runtime.clock import Clock
from duecourse.runtime.threads import Thread, new_lock


@dataclass(frozen=True)
class Plan:
    sequences: Sequences
    score: Score
    island: int = 0

    @property
    def sequence(self) -> Ints:
        """Where there is one machine."""
        (only,) = self.sequences
        return only


@dataclass
class Run:
    """One run of an algorithm on at least two jobs, none pinned. Safe to share between threads.

    The algorithm offers each better plan and returns soon after `stopped` turns true.
    Long kernels watch `stop_flag`. The time limit and Ctrl-C are the caller's business.
    """

    plant: Plant
    _: KW_ONLY
    seed: int = 0
    threads: int = 1
    time_limit: float | None = None
    iterations: int | None = None
    target: int | None = None
    initial: Ints | None = None  # the sequence that the caller gave for one machine
    clock: Clock = field(default_factory=Clock)

    best: Plan | None = field(default=None, init=False)
    lower_bound: int = field(default=0, init=False)
    iterations_done: int = field(default=0, init=False)
    history: list[tuple[float, int, int]] = field(default_factory=list, init=False)
    stop_flag: Ints = field(default_factory=lambda: np.zeros(1, np.int64), init=False)
    _lock: AbstractContextManager[object] = field(default_factory=new_lock, init=False)

    @cached_property
    def instance(self) -> Instance:
        """The problem as an algorithm for one machine sees it."""
        return self.plant.alone(0)

    @property
    def stopped(self) -> bool:
        return bool(self.stop_flag[0])

    def stop(self) -> None:
        self.stop_flag[0] = 1

    @property
    def is_repeatable(self) -> bool:
        """Whether the result must not depend on which thread is faster."""
        return self.iterations is not None

    def offer(self, sequence: Ints, island: int = 0) -> Score:
        """`offer_sequences`, where there is one machine."""
        return self.offer_sequences([sequence], island).score

    def offer_sequences(self, sequences: Sequences, island: int = 0) -> Plan:
        """Scores a copy of the plan, and keeps it if it is the best. The target stops the run.

        Threads that search side by side give their `island`, from 1. The lowest wins a tie, and
        in a repeatable run each must stop at the target by itself.
        """
        copies = with_turns_of(sequences, [jobs.astype(np.int64) for jobs in sequences])
        plan = Plan(copies, score_of(self.plant, copies), island)
        with self._lock:
            if self.best is None or (plan.score, plan.island) < (self.best.score, self.best.island):
                self.best = plan
                self._note_milestone()
        if self.meets_target(plan.score) and not (plan.island and self.is_repeatable):
            self.stop()
        return plan

    def best_known(self, own: Plan) -> Plan:
        """An island's own best plan, or the best of all where the run need not be repeatable."""
        return own if self.is_repeatable else self.best or own

    def meets_target(self, plan: Score) -> bool:
        return self.target is not None and plan.overrun == 0 and plan.cost <= self.target

    def meets_bound(self, plan: Score) -> bool:
        """Whether the plan is proven to cost the least."""
        return plan.overrun == 0 and plan.cost <= self.lower_bound

    def raise_bound(self, bound: int) -> None:
        """Records a proof that no plan that meets the deadlines costs less."""
        with self._lock:
            if bound > self.lower_bound:
                self.lower_bound = int(bound)
                self._note_milestone()

    def count_iterations(self, count: int) -> None:
        with self._lock:
            self.iterations_done += int(count)

    def in_parallel(self, work: Callable[[int], None]) -> None:
        """Calls `work(0)` to `work(threads - 1)`, each in its own thread, and waits for them."""
        workers = [Worker(self, work, number) for number in range(self.threads)]
        for worker in workers:
            worker.wait()
        for worker in workers:
            worker.raise_failure()

    def _note_milestone(self) -> None:
        if self.best is not None:
            state: tuple[int, int] = (self.best.score.cost, self.lower_bound)
            if not self.history or self.history[-1][1:] != state:
                self.history.append((self.clock.seconds, *state))


class Worker(Thread):
    """A started thread that works for a run. If it fails, the run stops."""

    def __init__(self, run: Run, work: Callable[..., object], *arguments: object) -> None:
        self._failure: BaseException | None = None

        def work_for_run() -> None:
            run.clock.follow_this_thread()
            try:
                work(*arguments)
            except BaseException as failure:
                self._failure = failure
                run.stop()

        super().__init__(work_for_run)

    def raise_failure(self) -> None:
        if self._failure is not None:
            raise self._failure
