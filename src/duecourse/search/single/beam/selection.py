"""Finds the least of many distinct integers."""

from duecourse.model.instance import Ints
from duecourse.runtime.compiling import subroutine


@subroutine
def keep_least(values: Ints, count: int, keep: int) -> int:
    """Moves the least `keep` of the first `count` values to the front. Returns the next least."""
    low, high = 0, count - 1
    while True:
        middle = (low + high) >> 1
        pivot: int = values[middle]
        values[middle] = values[high]
        split = low
        for index in range(low, high):
            # Swapped either way, which spares a branch that could not be predicted.
            value = values[index]
            values[index], values[split] = values[split], value
            split += value < pivot
        values[high], values[split] = values[split], pivot
        if split == keep:
            return pivot
        low, high = (split + 1, high) if split < keep else (low, split - 1)
