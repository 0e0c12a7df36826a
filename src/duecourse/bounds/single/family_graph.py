"""The relaxation as a time graph, for jobs in families.

A path runs jobs from time 0 to a possible end, and may skip and repeat them. Within a family it
goes from job to job by the dominance rules. Between families it passes an exit and an entry, so
that it takes one arc for each pair of families and not for each pair of jobs.
"""

import numpy as np

from duecourse.bounds.single.arcs import Arcs, Vertices, joined, new_arcs
from duecourse.bounds.single.dominance import neighbours, successions
from duecourse.bounds.single.lanes import LANES
from duecourse.bounds.single.relaxation import Relaxation
from duecourse.model.instance import NO_JOB, Instance, Ints


def family_graph(relaxation: Relaxation, scale: int) -> tuple[Vertices, Arcs]:
    instance, (earliest_end, horizon) = relaxation.instance, relaxation.ends
    processing, family, setup = instance.processing, instance.family, instance.setup
    jobs, families = len(processing), len(setup)
    # In this order of the vertices, only the short jobs read cells that are not yet final.
    vertex = 1 + np.argsort(np.argsort(processing < LANES, kind="stable"))
    exits, entries, waits = 1 + jobs + np.arange(3 * families).reshape(3, families)
    end = 1 + jobs + 3 * families

    alike = neighbours(relaxation.precedes) & (family[:, None] == family)
    within = successions(instance, alike, horizon)
    first_end = np.maximum(instance.first_setup, instance.release) + processing
    old, new = np.nonzero(~np.eye(families, dtype=bool))
    arcs = joined(
        new_arcs(0, vertex, first_end, first_end, first_end),
        within._replace(source=vertex[within.source], target=vertex[within.target]),
        new_arcs(vertex, exits[family], 0, 0, horizon),
        new_arcs(exits[old], entries[new], setup[old, new], 0, horizon),
        new_arcs(entries[family], vertex, processing, 0, horizon),
        _waiting_arcs(instance, vertex, exits, entries, waits),
        new_arcs(exits, end, 0, earliest_end, horizon),
    )

    vertices = Vertices(np.full(end + 1, NO_JOB), *np.zeros((2, end + 1), np.int64))
    vertices.job[vertex], vertices.due[vertex] = np.arange(jobs), instance.due
    vertices.weight[vertex] = instance.weight * scale
    first, last = np.zeros(end + 1, np.int64), np.full(end + 1, horizon)
    first[vertex], last[vertex] = relaxation.windows
    return vertices, arcs.within(first, last)


def _waiting_arcs(
    instance: Instance, vertex: Ints, exits: Ints, entries: Ints, waits: Ints
) -> Arcs:
    """The machine may wait, but only to start a job at its release.

    It waits in whole vectors of times, and the arcs to the job make up the remainder.
    """
    released = np.flatnonzero(instance.release)
    family, processing = instance.family[released], instance.processing[released]
    until = np.full(len(waits), -1)
    np.maximum.at(until, family, instance.release[released])
    end, remainder = instance.release[released] + processing, np.arange(LANES)[:, None]
    return joined(
        new_arcs(exits, waits, instance.setup.diagonal(), 0, until),
        new_arcs(entries, waits, 0, 0, until),
        new_arcs(waits, waits, LANES, 0, until),
        new_arcs(waits[family], vertex[released], processing + remainder, end, end),
    )
