"""When the first thread leaves its search to work on the lower bound."""

from duecourse.bounds.single.prover import Prover
from duecourse.runtime.run import Run

_LONGEST_SEARCH = 0.3  # seconds between two turns, however long a round is
# The least shares while the prover is hopeful. Its tree may end the run, whereas among batches
# it only narrows the gap; but it has the thread almost to itself if others search meanwhile.
_TREE_SHARE, _BATCH_SHARE, _SHARE_BESIDE_OTHERS = 2.0, 0.5, 20.0


class ProofTurns:
    def __init__(self, run: Run, prover: Prover, proof_first: bool, has_batches: bool) -> None:
        self._run, self._prover = run, prover
        self._share = _when_proof_comes_first if proof_first else _when_stalled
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


def _when_stalled(confirmations: int, gap: float) -> float:
    """The prover's seconds for each of the search, given the share of the cost not yet proven.

    The more rounds end on the same cost, the less another one is likely to gain. But while the
    bound is far off, a better plan is still more likely than a proof.
    """
    return min(max(confirmations - 1, 0) ** 2 / 6, 0.2 + 0.1 / max(gap, 0.001))


def _when_proof_comes_first(confirmations: int, _gap: float) -> float:
    """The surer the plan, the less time the search keeps."""
    return 4.0 ** min(max(confirmations, 1), 10)
