"""The tuned values of the general search's course. They were tuned on generated plants.

Work and heat are as in `search/general/tuning.py`.
"""

from typing import NamedTuple


class Heats(NamedTuple):
    first: float
    last: float

    def after(self, done: float) -> float:
        """Cools by the same factor in each part of the way."""
        return float(self.first * (self.last / self.first) ** done)


class StartTuning(NamedTuple):
    least_jobs_to_dispatch: int = 800  # annealing soon forgets the start of a smaller plant
    dispatch_trials: int = 20_000_000  # of a job on a machine, which takes about 0.2 s
    # For a shop: the lead, and ATCS's scales of slack and setup in their means. They then take
    # random steps of about these sizes, in their logarithms.
    first_factors: tuple[float, ...] = (1.2, 1.5, 0.8)
    tuning_steps: tuple[float, ...] = (0.3, 0.7, 0.7)
    most_tunings: int = 60
    tuning_work: int = 300_000_000  # the tunings times the jobs squared
    tuning_share: float = 0.12  # of the time, at most
    small_heats: Heats = Heats(1.0, 0.04)  # for the plan that a small plant's proof must beat
    small_work_per_job: int = 1_000
    small_share: float = 0.2  # of the time left, at most
    linked_rounds: int = 10  # with `after`, the proof leans on that plan


class RoundTuning(NamedTuple):
    first_work_per_job: int = 200
    growth: int = 8  # of the work, from round to round
    early_share: float = (
        0.04  # of the work left: early rounds give a plan soon, the last a good one
    )
    last_share: float = 0.98  # the rest trims the changeover
    evolving_work: int = 1_000  # times the jobs squared: from there a population beats one walk
    evolving_work_alone: int = 100  # the same on one machine, whose plans cross better
    trimming_work_per_job: int = 10_000
    trimming_share: float = 0.9  # of the time left, so that its plan is handed in
    bounding_share: float = 0.04  # of the time, for a prover that only bounds
    proving_share: float = 0.7  # for one that comes first, or that finds plans too
    first_turn_seconds: float = 0.3  # of the prover on identical machines, in turns with polishing
    first_turn_work: float = 3e6  # of that polishing
    turn_growth: float = 1.5


class CoolingTuning(NamedTuple):
    work_per_job: int = 20  # in an iteration
    work_per_second: float = 1e7  # roughly; it only sizes the steps and the rounds
    heats: Heats = Heats(3.0, 0.04)  # from where batches melt to where nothing moves
    heats_without_setups: Heats = Heats(0.3, 0.004)  # there are no batches to melt
    list_heats: Heats = Heats(1.0, 0.05)  # on the list of jobs, where there is work enough
    list_work_per_job: int = 400_000  # as `melting_work_per_job`, for each late job on a machine
    least_list_cooling: float = 10.0  # the first heat over the last
    trimming_heats: Heats = Heats(0.3, 0.3 * 0.05)
    melting_work_per_job: int = 3_000  # that it takes to build a plan again, for each unit of heat
    mild_pressure: float = 5.5  # late jobs on a machine, up to which those heats hold
    pressure_per_scale: float = 3.0  # so many more add the first heat once again
    first_ruin_share: float = 0.95  # of the work
    last_ruin_share: float = 0.6  # exchanges are better at the finishing touches
    steps: int = 150  # of temperature
    least_step_work: int = 8_000  # so that the calls from Python take little of the time
    most_step_work: int = 200_000  # so that a stop is heard within some 20 ms
    seconds_between_offers: float = 0.1  # scoring a plan exactly takes as long as many moves


class EvolutionTuning(NamedTuple):
    members: int = 24
    founding_share: float = 0.15  # of the work
    children: int = 1500
    # Of the first and the last heat of a whole annealing: a child must keep its parents' outline.
    child_coolness: Heats = Heats(0.07, 0.7)
    list_children: int = 600  # moves on the list are smaller, so a child needs more and hotter
    list_child_coolness: Heats = Heats(0.3, 1.0)
    same_time: int = 4  # mean processing times within which two plans run a job alike
    first_spacing: float = 0.6  # of the founders' mean distance; it falls to 0


class PolishTuning(NamedTuple):
    most_jobs: int = 500  # a split takes the jobs times the longest of them
    most_steps_per_job: int = 500
    heats: Heats = Heats(0.1, 0.01)
    hopeless_heat: float = 1.1  # a trial that is still so much dearer is given up
    step_work: int = 50_000


START, ROUNDS, COOLING = StartTuning(), RoundTuning(), CoolingTuning()
EVOLUTION, POLISH = EvolutionTuning(), PolishTuning()
