"""Adds back the rule that some jobs run exactly once, by splitting nodes on which have run."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.single.building import NO_ROOM
from duecourse.bounds.single.dominance import Relation
from duecourse.bounds.single.labels import clear, note, without
from duecourse.bounds.single.network import Network
from duecourse.model.instance import Ints
from duecourse.runtime.compiling import kernel
from duecourse.search.records import at
from duecourse.search.stopping import is_raised

MOST_AT_ONCE = 8  # a set of the added jobs is one byte


class _Scratch(NamedTuple):
    bit: Ints  # by job; 0 for the jobs that are not being added
    earlier: Ints  # by job: the added jobs that come before it
    later: Ints
    ahead: NDArray[np.uint8]  # by old node: the added jobs that can still follow it
    first_copy: NDArray[np.int32]  # by old node
    done: NDArray[np.uint8]  # by new node: the added jobs that have run
    arcs_with: Ints  # by such a set: how many arcs come in, and then where the next one goes
    copy_with: Ints
    sets: Ints  # the sets met at the node in hand


def sublimate(
    old: Network,
    new: Network,
    jobs: list[int],
    precedes: Relation,
    prices: Ints,
    limit: int,
    stop_flag: Ints,
) -> int:
    """Needs the old backward labels for these prices. Returns the number of new nodes."""
    bit = np.zeros(len(prices), np.int64)
    bit[jobs] = 1 << np.arange(len(jobs))
    precedes = np.pad(precedes, (0, 1))
    scratch = _Scratch(
        bit,
        bit @ precedes,
        precedes @ bit,
        np.zeros(len(old.forward), np.uint8),
        np.zeros(len(old.forward) + 1, np.int32),
        np.zeros(len(new.forward), np.uint8),
        *np.zeros((3, 2**MOST_AT_ONCE), np.int64),
    )
    return _split(old, new, scratch, prices, limit, stop_flag)


@kernel
def _split(
    old: Network, new: Network, scratch: _Scratch, prices: Ints, limit: int, stop_flag: Ints
) -> int:
    bit, earlier, later, ahead, first_copy, done, arcs_with, copy_with, sets = scratch
    for index in range(len(ahead) - 1, 0, -1):
        for arc in range(old.nodes[index].first_arc, old.nodes[index + 1].first_arc):
            ahead[old.sources[arc]] |= ahead[index] | bit[old.nodes[index].job]
    everything = 0
    for job in range(len(bit)):
        everything |= bit[job]

    new.nodes[0] = old.nodes[0]
    clear(new.forward[0])
    new.forward[0].best, first_copy[1] = 0, 1
    count, arcs = 1, 0
    for index in range(1, len(ahead)):
        node, met = old.nodes[index], 0
        own, own_bit = node.cost - prices[node.job], bit[node.job]
        needed = everything & ~(ahead[index] | own_bit) | earlier[node.job]
        barred = own_bit | later[node.job]
        # First count the arcs of each copy, then lay them out.
        for lays_out in range(2):
            for arc in range(node.first_arc, old.nodes[index + 1].first_arc):
                source = np.uint64(old.sources[arc])
                job = old.nodes[source].job
                slack = limit - own - without(old.backward[index], job)
                for copy in range(first_copy[source], first_copy[source + np.uint64(1)]):
                    ran = done[np.uint64(copy)]
                    value = without(at(new.forward, copy), node.job)
                    if value <= slack and ran & barred == 0 and ran & needed == needed:
                        if lays_out:
                            new.sources[arcs_with[ran]] = copy
                            note(new.forward[copy_with[ran]], value + own, job)
                        elif arcs_with[ran] == 0:
                            sets[met], met = ran, met + 1
                        arcs_with[ran] += 1
            for number in range(met):
                ran = sets[number]
                if lays_out:
                    arcs_with[ran] = 0
                    continue
                if count >= len(done) - 1 or arcs + arcs_with[ran] > len(new.sources):
                    return NO_ROOM
                new.nodes[count], done[count], copy_with[ran] = node, ran | own_bit, count
                clear(new.forward[count])
                new.nodes[count].first_arc = arcs
                arcs_with[ran], arcs, count = arcs, arcs + int(arcs_with[ran]), count + 1
        first_copy[index + 1] = count
        if is_raised(stop_flag):
            return NO_ROOM
    if first_copy[len(ahead) - 1] == count:  # no path is left: keep an end without arcs
        new.nodes[count] = old.nodes[len(ahead) - 1]
        new.nodes[count].first_arc, count = arcs, count + 1
    new.nodes[count].first_arc = arcs
    return count
