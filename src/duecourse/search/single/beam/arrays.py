"""Small tools for tables of 32-bit floats."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from duecourse.model.instance import TINY, Floats, Ints
from duecourse.runtime.compiling import kernel

Singles: TypeAlias = NDArray[np.float32]


def singles(values: ArrayLike) -> Singles:
    return np.ascontiguousarray(values, np.float32)


def row_dots(left: Singles, right: Singles) -> Singles:
    dots: Singles = np.einsum("ij,ij->i", left, right)
    return dots


def row_means(values: Singles, weights: Singles) -> Singles:
    means: Singles = row_dots(values, weights) / (weights.sum(axis=1) + TINY)
    return means


def smoothed(values: NDArray[Any], radius: int) -> Floats:
    """A moving average under a bell curve."""
    reach = 3 * radius
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / radius) ** 2)
    total, weight = (np.convolve(each, bell) for each in (values, np.ones(len(values))))
    return np.asarray(total / weight)[reach:-reach]


def product(left: NDArray[Any], right: NDArray[Any], negligible: float = 0.0) -> Singles:
    """`left @ right`, for a `left` whose cells are mostly negligible, and never below 0.

    NumPy's own product would visit every cell, on threads that the caller has not granted.
    """
    return product_by_row(left, singles(right)[None], np.zeros(len(left), np.int64), negligible)


def product_by_row(left: NDArray[Any], stack: Singles, chosen: Ints, negligible: float) -> Singles:
    """The same, where each row of `left` chooses its right side from a stack."""
    result = np.zeros((len(left), stack.shape[2]), np.float32)
    _add_product(singles(left), stack, chosen, negligible, result)
    return result


@kernel
def _add_product(
    left: Singles, stack: Singles, chosen: Ints, negligible: float, result: Singles
) -> None:
    for row in range(len(left)):
        right = stack[chosen[row]]
        for inner in range(len(right)):
            factor = left[row, inner]
            if factor > negligible:
                for column in range(result.shape[1]):
                    result[row, column] += factor * right[inner, column]
