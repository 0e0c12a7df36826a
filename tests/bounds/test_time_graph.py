import numpy as np
import pytest

from duecourse.bounds.single import time_graph
from duecourse.bounds.single.arcs import Vertices, new_arcs
from duecourse.bounds.single.labels import NEVER
from duecourse.bounds.single.time_graph import TimeGraph

COUNT, HORIZON = 7, 150


def random_graph(seed):
    """Rich in arcs that are shorter than a vector, and that lead back."""
    random = np.random.default_rng(seed)
    source, target = random.integers([[0], [1]], [[COUNT - 1], [COUNT]], (2, 30))
    delay = random.integers(source >= target, random.choice([3, 12, 80], 30))
    first, last = np.sort(random.integers(delay, HORIZON, (2, 30)), axis=0)
    inner = np.r_[0, np.ones(COUNT - 2, int), 0]
    weight, due, prices = random.integers(0, [[3], [HORIZON], [60]], (3, COUNT)) * inner
    vertices = Vertices(np.arange(COUNT), weight, due)
    return vertices, new_arcs(source, target, delay, first, last), prices


def plain_sweeps(vertices, arcs, prices):
    job, weight, due = (column[:, None] for column in vertices)
    own = weight * np.maximum(np.arange(HORIZON) - due, 0) - prices[job]
    steps = sorted(
        (time, target, source, time - delay)
        for source, target, delay, first, last in zip(*arcs, strict=True)
        for time in range(first, last + 1)
    )
    before, after = np.full((2, COUNT, HORIZON), np.inf)
    before[0] = after[-1] = 0
    for time, target, source, then in steps:
        before[target, time] = min(before[target, time], before[source, then] + own[target, time])
    for time, target, source, then in reversed(steps):
        after[source, then] = min(after[source, then], after[target, time] + own[target, time])
    return own, before, after


def finish(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


@pytest.mark.parametrize("most_entries", [2**20, 8])
def test_sweeps_agree_with_plain_dynamic_programming(most_entries, monkeypatch):
    monkeypatch.setattr(time_graph, "_MOST_ENTRIES", most_entries)
    for seed in range(60):
        vertices, arcs, prices = random_graph(seed)
        own, before, after = plain_sweeps(vertices, arcs, prices)
        graph, least = TimeGraph(vertices, arcs), before[-1].min()
        assert TimeGraph(vertices, arcs, is_exact=False).sweep(prices) == least
        assert finish(graph.exact_sweep(prices)) == min(least, NEVER)
        if least < np.inf:
            assert own[graph.best_path()].sum() == least
            core = TimeGraph(vertices, finish(graph.sweep_back(least + 20)))
            vertex, time = np.nonzero(before + after <= least + 20)
            assert np.array_equal(
                graph.cells_up_to(least + 20), (vertex, time, after[vertex, time])
            )
            first, last = graph.spans_up_to(least + 20)
            assert (first[vertex] <= time).all() and (time <= last[vertex]).all()
            assert core.sweep(prices) == least
