"""When the first thread leaves its search to work on the lower bound."""

from collections.abc import Callable
from typing import TypeAlias

from duecourse.bounds.single.prover import Prover
from duecourse.runtime.run import Run

# How long the prover may run for each second of search, given the rounds that have confirmed the
# best cost and the share of that cost which is not proven yet.
ProofShare: TypeAlias = Callable[[int, float], float]

_LONGEST_SEARCH = 0.3  # seconds between two turns, however long a round is
# The least shares while the prover is hopeful. Its tree may end the run, whereas among batches
# it only narrows the gap; but it has the thread almost to itself if others search meanwhile.
_TREE_SHARE, _BATCH_SHARE, _SHARE_BESIDE_OTHERS = 2.0, 0.5, 20.0


class ProofTurns:
    def __init__(self, run: Run, prover: Prover, share: ProofShare, has_batches: bool) -> None:
        self._run, self._prover, self._share = run, prover, share
        batch_share = _SHARE_BESIDE_OTHERS if run.threads > 1 else _BATCH_SHARE
        self._hopeful_share = batch_share if has_batches else _TREE_SHARE
        self._confirmations, self._resumed = 0, run.clock.seconds

    def after_round(self, confirmations: int) -> None:
        self._confirmations = confirmations
        self._take_turn()

    def within_round(self) -> None:
        if self._run.clock.seconds - self._resumed > _LONGEST_SEARCH:
            self._take_turn()

    def _take_turn(self) -> None:
        run, prover = self._run, self._prover
        assert run.best is not None
        gap = 1 - run.lower_bound / max(run.best.score.cost, 1)
        seconds = run.clock.seconds - self._resumed
        usual = seconds * self._share(self._confirmations, gap)
        until = run.clock.seconds + seconds * self._hopeful_share
        prover.work(usual)
        while (left := until - run.clock.seconds) > 0 and prover.is_hopeful and not run.stopped:
            before = run.clock.seconds
            prover.work(min(left, _LONGEST_SEARCH))
            if run.clock.seconds - before < min(left, _LONGEST_SEARCH):  # it has no more to do
                break
        self._resumed = run.clock.seconds
