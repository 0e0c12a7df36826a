"""The order of least weighted completion time."""

import math
from fractions import Fraction

from duecourse.model.instance import Ints


def wspt_order(lengths: Ints, weights: Ints) -> list[int]:
    """In exact fractions, since a bound rests on this order."""
    ratios = [
        Fraction(length, weight) if weight else math.inf
        for length, weight in zip(lengths.tolist(), weights.tolist(), strict=True)
    ]
    return sorted(range(len(ratios)), key=ratios.__getitem__)
