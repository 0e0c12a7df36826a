"""The exact algorithm: the search of `auto` for a plan, and most of the time for the proof."""

from duecourse.algorithms.auto.algorithm import proving_algorithm

EXACT = proving_algorithm(
    "exact",
    "Takes a plan from auto, then raises the lower bound until the two meet.",
    time_limit=60.0,
    proof_first=True,
)
