"""The cheapest way to give each row its own column, kept up to date by shortest paths.

This is the Hungarian method. Prices on rows and columns leave no cell below 0, and the matched
cells at 0.
"""

from typing import NamedTuple

import numpy as np

from duecourse.model.instance import Ints
from duecourse.runtime.compiling import subroutine

# The rows of a matching. FREE stands for no partner.
ROW_PRICE, COLUMN_PRICE, ROW_OF, COLUMN_OF = range(4)
FREE = -1


class Table(NamedTuple):
    cost: Ints
    is_open: Ints  # by column: 0 once it has left the problem
    # Scratch, by column.
    distance: Ints
    reached_from: Ints
    is_settled: Ints


def new_table(cost: Ints) -> Table:
    return Table(cost, *(np.ones(len(cost), np.int64) for _ in Table._fields[1:]))


def empty_matchings(count: int, size: int) -> Ints:
    matchings = np.zeros((count, 4, size), np.int64)
    matchings[:, [ROW_OF, COLUMN_OF]] = FREE
    return matchings


@subroutine
def match_row(table: Table, matching: Ints, free_row: int, most: int) -> int:
    """Returns what matching one more row adds to the cost.

    If that is above `most`, it returns `most` + 1 and changes nothing.
    """
    cost, is_open, distance, reached_from, is_settled = table
    row_price, column_price = matching[ROW_PRICE], matching[COLUMN_PRICE]
    for column in range(len(cost)):
        distance[column], is_settled[column] = most + 1, 1 - is_open[column]
    row, so_far, nearest = free_row, 0, 0
    while row != FREE:
        offset, costs, so_far = so_far - row_price[row], cost[row], most + 1
        for column in range(len(cost)):
            if not is_settled[column]:
                through_row = offset + costs[column] - column_price[column]
                if through_row < distance[column]:
                    distance[column], reached_from[column] = through_row, row
                if distance[column] < so_far:
                    so_far, nearest = distance[column], column
        if so_far > most:
            return so_far
        is_settled[nearest], row = 1, matching[ROW_OF, nearest]

    row_price[free_row] += so_far
    for column in range(len(cost)):
        if is_settled[column] and is_open[column] and column != nearest:
            column_price[column] -= so_far - distance[column]
            row_price[matching[ROW_OF, column]] += so_far - distance[column]
    while row != free_row:
        row = matching[ROW_OF, nearest] = reached_from[nearest]
        matching[COLUMN_OF, row], nearest = nearest, matching[COLUMN_OF, row]
    return so_far
