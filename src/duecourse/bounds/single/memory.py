"""Gives paths a short memory of the jobs that they have run, just where they would repeat one.

A state is a copy of a vertex for a span of time, with a set of jobs that are ruled out there. A
path rules out each job that it runs, and the jobs that come before that one. An arc leads to the
state with the largest set that the path has ruled out, which at worst is the empty one. So no plan
is ever cut off, whatever states there are.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.single.arcs import Arcs, Vertices
from duecourse.bounds.single.dominance import Relation
from duecourse.bounds.single.tuning import GRAPH
from duecourse.model.instance import NO_JOB, Ints
from duecourse.runtime.compiling import inlined, kernel
from duecourse.search.records import Record, Records

_WORD = 64


class _Span(Record):
    first: int
    last: int


class _States(NamedTuple):
    """By vertex, and the largest sets first. A set is a row of words."""

    spans: Records[_Span]
    first_of_vertex: Ints
    job_of_vertex: Ints
    ruled_out: NDArray[np.uint64]  # on arriving
    after_job: NDArray[np.uint64]  # on leaving


class Memory:
    def __init__(self, vertices: Vertices, precedes: Relation, reach: int) -> None:
        """A state lasts for `reach` before and after the time of the path that asked for it."""
        self._vertices, self._reach, jobs = vertices, reach, len(precedes)
        self._rules_out = precedes.T | np.eye(jobs, dtype=bool)
        # The last row and the last bit stand for no job.
        padded = np.pad(self._rules_out, ((0, 1), (0, _WORD - jobs % _WORD)))
        self._as_words = np.packbits(padded, axis=1, bitorder="little").view(np.uint64)
        self._spans: dict[tuple[int, int], tuple[int, int]] = {}  # by vertex and set, as bits
        self._keys: list[tuple[int, int]] = []
        self.origin = np.arange(len(vertices.job))  # by state: the vertex that it is a copy of

    def applied(self, arcs: Arcs) -> tuple[Vertices, Arcs]:
        """The graph of the states. Until the next call, they go by its numbers."""
        count, always = len(self._vertices.job), (0, int(arcs.last.max(initial=0)))
        spans = self._spans | {(vertex, 0): always for vertex in range(count)}
        self._keys = keys = sorted(spans, key=lambda key: (key[0], -key[1].bit_count()))
        self.origin = origin = np.array([vertex for vertex, _ in keys])
        if not self._spans:
            return self._vertices, arcs
        first, last = np.array([spans[key] for key in keys]).T
        size = self._as_words[0].nbytes
        as_bytes = bytearray().join(jobs.to_bytes(size, "little") for _, jobs in keys)
        ruled_out = np.frombuffer(as_bytes, np.uint64).reshape(len(keys), -1)
        states = _States(
            _Span.from_columns(first=first, last=last),
            np.searchsorted(origin, np.arange(count + 1)),
            self._vertices.job % (8 * size),
            ruled_out,
            ruled_out | self._as_words[self._vertices.job[origin]],
        )
        room, made = len(arcs.source) + 16 * len(keys), -1  # a guess, doubled until it is enough
        while made < 0:
            room *= 2
            columns = np.empty((len(arcs), room), np.int64)
            made = _connect(states, np.column_stack(arcs), columns, np.empty_like(origin))
        return Vertices(*(column[origin] for column in self._vertices)), Arcs(*columns[:, :made])

    def learn(self, path: Ints, times: Ints) -> None:
        """Adds the states that keep this path from running a job soon after ruling it out."""
        job = self._vertices.job[self.origin[path]]
        places = np.flatnonzero(job != NO_JOB)
        jobs, is_met, wanted = job[places], np.zeros(len(places), bool), dict[int, int]()
        for gap in range(1, GRAPH.longest_cycle + 1):
            clashes = self._rules_out[jobs[:-gap], jobs[gap:]] & ~is_met[gap:]
            is_met[gap:] |= clashes
            for earlier in np.flatnonzero(clashes).tolist():
                for place in range(places[earlier] + 1, places[earlier + gap]):
                    wanted[place] = wanted.get(place, 0) | 1 << int(jobs[earlier + gap])
        for place, more in wanted.items():
            (vertex, ruled_out), time = self._keys[path[place]], int(times[place])
            first, last = self._spans.get(key := (vertex, ruled_out | more), (time, time))
            self._spans[key] = min(first, time - self._reach), max(last, time + self._reach)

    def forget(self, states: Ints) -> None:
        for state in states.tolist():
            self._spans.pop(self._keys[state], None)


@kernel
def _connect(states: _States, arcs: Ints, columns: Ints, fitting: Ints) -> int:
    """Copies each arc for each state of its source. Returns how many, or -1 for lack of room."""
    spans, first_of_vertex, count = states.spans, states.first_of_vertex, 0
    for arc in range(len(arcs)):
        tail, head, delay = arcs[arc, 0], arcs[arc, 1], arcs[arc, 2]
        job = states.job_of_vertex[head]
        for source in range(first_of_vertex[tail], first_of_vertex[tail + 1]):
            time = max(arcs[arc, 3], spans[source].first + delay)
            until = min(arcs[arc, 4], spans[source].last + delay)
            if time > until or np.int64(states.after_job[source, job // _WORD]) >> job % _WORD & 1:
                continue
            fits = 0
            for target in range(first_of_vertex[head], first_of_vertex[head + 1]):
                span = spans[target]
                if span.first <= until and span.last >= time and _may_enter(states, source, target):
                    fitting[fits], fits = target, fits + 1
            while time <= until:
                # The first state that holds now serves until it ends, or a better one begins.
                last, target = until, 0
                for place in range(fits):
                    target = fitting[place]
                    if spans[target].first > time:
                        last = min(last, spans[target].first - 1)
                    elif spans[target].last >= time:
                        last = min(last, spans[target].last)
                        break
                if count == columns.shape[1]:
                    return -1
                columns[0, count], columns[1, count] = source, target
                columns[2, count], columns[3, count], columns[4, count] = delay, time, last
                count, time = count + 1, last + 1
    return count


@inlined
def _may_enter(states: _States, source: int, target: int) -> bool:
    unknown = np.uint64(0)
    for word in range(states.ruled_out.shape[1]):
        unknown |= states.ruled_out[target, word] & ~states.after_job[source, word]
    return not unknown
