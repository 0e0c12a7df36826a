"""When the first thread leaves its search to work on the lower bound."""

from duecourse.algorithms.auto.single.tuning import PROOF_SHARES
from duecourse.bounds.single.prover import Prover
from duecourse.runtime.run import Run


class ProofTurns:
    def __init__(self, run: Run, prover: Prover, proof_first: bool, has_batches: bool) -> None:
        self._run, self._prover = run, prover
        self._share = _when_proof_comes_first if proof_first else _when_stalled
        batch_share = PROOF_SHARES.beside_others if run.threads > 1 else PROOF_SHARES.batches
        self._hopeful_share = batch_share if has_batches else PROOF_SHARES.tree
        self._confirmations, self._resumed = 0, run.clock.seconds

    def after_round(self, confirmations: int) -> None:
        self._confirmations = confirmations
        self._take_turn()

    def within_round(self) -> None:
        if self._run.clock.seconds - self._resumed > PROOF_SHARES.longest_search:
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
            before, turn = run.clock.seconds, min(left, PROOF_SHARES.longest_search)
            prover.work(turn)
            if run.clock.seconds - before < turn:  # it has no more to do
                break
        self._resumed = run.clock.seconds


def _when_stalled(confirmations: int, gap: float) -> float:
    """The prover's seconds for each of the search, given the share of the cost not yet proven.

    The more rounds end on the same cost, the less another one is likely to gain. But while the
    bound is far off, a better plan is still more likely than a proof.
    """
    cap = PROOF_SHARES.least_cap + PROOF_SHARES.cap_at_full_gap / max(gap, PROOF_SHARES.least_gap)
    return min(max(confirmations - 1, 0) ** 2 / PROOF_SHARES.confirmations_divisor, cap)


def _when_proof_comes_first(confirmations: int, _gap: float) -> float:
    """The surer the plan, the less time the search keeps."""
    return PROOF_SHARES.exact_factor ** min(max(confirmations, 1), PROOF_SHARES.most_confirmations)
