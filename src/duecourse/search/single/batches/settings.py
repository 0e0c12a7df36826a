"""What the annealer tells a sweep."""

from duecourse.search.records import Record


class SweepSettings(Record):
    far_moves: int  # how many jobs try one before the sweep
    mean_time: float
    mean_weight: float
    typical_setup: float
    width: float  # of a typical window, in jobs
    cooled: float  # from 0, at the first temperature, to 1
    looseness: float  # the share of a window's tail that is priced, and not costed exactly
    price_rate: float  # the share of the way that the prices move after the sweep
