"""The fast path: a population-based ant colony, with beam search and descent."""

import math

from duecourse.algorithms.auto.params import AutoParams
from duecourse.algorithms.auto.single.configuration import configure
from duecourse.algorithms.auto.single.island import Island
from duecourse.algorithms.auto.single.proof_turns import ProofTurns
from duecourse.algorithms.auto.single.rehearsals import rehearsals_for, rehearse_descent
from duecourse.algorithms.auto.single.starts import offer_first_plans
from duecourse.bounds.quick_bounds import quick_bound
from duecourse.bounds.single.prover import Prover
from duecourse.bounds.single.repair import Repair
from duecourse.runtime.precompiling import precompiling_if_needed
from duecourse.runtime.run import Run


def search_one_machine(run: Run, params: AutoParams, proof_first: bool) -> None:
    """Searches on every thread. The first thread takes turns with the prover."""
    run.raise_bound(quick_bound(run.instance))
    offer_first_plans(run)
    start = run.best
    if run.stopped or start is None:
        return
    config = configure(run.instance)
    prover = Prover(run, params.memory, Repair(run, config.data, config.scope, config.successors))

    def search(number: int) -> None:
        # Turns by the clock would not repeat.
        proves = number == 0 and not run.is_repeatable
        turns = ProofTurns(run, prover, proof_first, has_batches=bool(config.scope["batches"]))
        island = Island(run, params, config, number, start, turns.within_round if proves else None)
        for confirmations in island.rounds(may_use_all_time=not (number == 0 and proof_first)):
            if proves:
                turns.after_round(confirmations)

    with precompiling_if_needed(rehearsals_for(run.instance, config), run.threads - 1):
        if config.anneals_batches:
            rehearse_descent()  # it takes longest to compile, so it must not wait for its turn
        if prover.is_quick:
            # One round gives the prover a plan to beat; if that ends in a proof, the run is over.
            next(Island(run, params, config, 0, start).rounds(may_use_all_time=False), None)
            prover.work(math.inf)
        if not run.stopped:
            run.in_parallel(search)
        if proof_first and run.is_repeatable:
            prover.work(math.inf)
