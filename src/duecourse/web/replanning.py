"""A search that ends with a choice: the best plan for each number of moves."""

import numpy as np

from duecourse.model.moves import moved_jobs
from duecourse.model.result import Result
from duecourse.model.schedule import Schedule, as_arrays
from duecourse.planning.replanning import mend_within
from duecourse.web.board import Board, named
from duecourse.web.requests import ReplanSettings
from duecourse.web.solves import Solve
from duecourse.web.views import View, changes_view


class Replanning(Solve):
    def __init__(
        self, board: Board, time_limit: float, asked: ReplanSettings, since: Board
    ) -> None:
        super().__init__(board, time_limit)
        locks, held = board.locked.locks, {job for front in board.problem.fronts for job in front}
        fresh = [board.index[name] for name in asked.fresh if name in board.index]
        free = [job for job in fresh if job not in held and len(locks.chain_of(job)) == 1]
        self._old = [jobs[~np.isin(jobs, free)] for jobs in board.locked.sequences]
        self._keep_promises, self._since = asked.keep_promises, since
        self._plans: list[Schedule] = []

    def search(self) -> Result:
        mended = mend_within(
            self.board.locked,
            self._old,
            keep_promises=self._keep_promises,
            time_limit=self.time_limit,
            on_progress=self.note,
        )
        self._plans = [option.schedule for option in mended.options]
        return mended.result

    def options(self) -> list[View]:
        """From the fewest moves to the most. Each is better than the one before."""
        rank, kept = self.board.locked.rank, list[Schedule]()
        first, *others = self._plans or [self.board.schedule]
        if sum(map(len, self._old)) == len(self.board.problem):
            first = self.board.schedule  # with no new order to fit in, no move is no change
        elif not self._keep_promises:
            first = min(self.board.schedule, first, key=rank)
        for plan in (first, *others):
            if not kept or rank(plan) < rank(kept[-1]):
                kept.append(plan)
        return list(map(self._view, kept))

    def _view(self, schedule: Schedule) -> View:
        problem, moved = self.board.problem, moved_jobs(self._old, as_arrays(schedule.sequences))
        return {
            "sequences": named(problem, schedule.sequences),
            "moved": [problem.names[job] for job in moved],
            "changes": changes_view(self._since, self.board, schedule),
        }
