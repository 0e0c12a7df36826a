"""The paths that could still beat the best plan, as a network of (job, end time) nodes.

Here a path cannot run a job again after just one other node. Node 0 is the start, the last node is
the end, and every arc leads to a later node. These two and the junctions between families have no
job.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duecourse.bounds.single.labels import NEVER, Label, clear, note, without
from duecourse.model.instance import NO_JOB, Ints
from duecourse.runtime.compiling import kernel
from duecourse.search.records import Int32, Record, Records, at

_BYTES_PER_NODE, _BYTES_PER_ARC = 400, 32  # of the memory, for each one that a network may have


class Node(Record):
    cost: int
    job: Int32
    first_arc: Int32


class Network(NamedTuple):
    """One more node closes the last list of arcs."""

    nodes: Records[Node]
    sources: NDArray[np.int32]  # of each node's incoming arcs
    forward: Records[Label]  # paths from the start up to and with the node, by the job before it
    backward: Records[Label]  # paths from after the node to the end, by the job after it

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(part.nbytes for part in self)

    def trimmed(self, count: int) -> "Network":
        """Gives back the room beyond the first `count` nodes."""
        nodes = self.nodes[: count + 1].copy()
        sources = self.sources[: nodes["first_arc"][-1]].copy()
        return Network(nodes, sources, Label.empty(count), Label.empty(count))


def room_for_network(memory: int) -> Network:
    """The old network, this room and its trimmed copy fit in memory together.

    Pages that are never written take none.
    """
    nodes, arcs = memory // _BYTES_PER_NODE, min(memory // _BYTES_PER_ARC, 2**31 - 1)
    return Network(
        Node.empty(nodes + 1), np.empty(arcs, np.int32), Label.empty(nodes), Label.empty(0)
    )


@kernel
def shortest_path(network: Network, prices: Ints, path: Ints) -> tuple[int, int]:
    """Fills the forward labels. Returns the least value, and how many jobs it put in `path`."""
    nodes, sources, forward = network.nodes, network.sources, network.forward
    clear(forward[0])
    forward[0].best = 0
    for index in range(1, len(forward)):
        node, label = nodes[index], forward[index]
        # `note`, without branches: this is the loop that proofs spend their time in.
        best, second, best_job = NEVER, NEVER, -1
        for arc in range(np.uint64(node.first_arc), np.uint64(nodes[index + 1].first_arc)):
            value = without(at(forward, sources[arc]), node.job)
            job = at(nodes, sources[arc]).job
            second = min(second, NEVER if job == best_job else max(value, best))
            best_job = job if value < best else best_job
            best = min(best, value)
        own = node.cost - prices[node.job]
        label.best = best + own if best < NEVER else NEVER
        label.second = second + own if second < NEVER else NEVER
        label.job = best_job

    index, later_job, length = len(forward) - 1, -2, 0
    least = forward[index].best
    while index > 0 and least < NEVER:
        job, best = nodes[index].job, NEVER
        for arc in range(nodes[index].first_arc, nodes[index + 1].first_arc):
            value = without(forward[sources[arc]], job)
            if value < best and nodes[sources[arc]].job != later_job:
                best, index = value, sources[arc]
        path[length], later_job = nodes[index].job, job if job != NO_JOB else -2
        length += nodes[index].job != NO_JOB
    return least, length


@kernel
def prune(network: Network, prices: Ints, limit: int, new_index: NDArray[np.int32]) -> int:
    """Removes what lies on no path of value `limit` or less, and returns the nodes left.

    It needs the forward labels for these prices, and leaves the backward labels.
    """
    nodes, sources, forward, backward = network
    last = len(forward) - 1
    for label in backward:
        clear(label)
    backward[last].best = 0
    for index in range(last, 0, -1):
        node = nodes[index]
        for arc in range(node.first_arc, nodes[index + 1].first_arc):
            source = sources[arc]
            onward = without(backward[index], at(nodes, source).job) + node.cost - prices[node.job]
            if onward < NEVER // 2 and without(at(forward, source), node.job) + onward <= limit:
                note(at(backward, source), onward, node.job)
            else:
                sources[arc] = -1

    count = arcs = 0
    for index in range(last + 1):
        first, stop, kept_from = nodes[index].first_arc, nodes[index + 1].first_arc, arcs
        for arc in range(first, stop):
            if sources[arc] >= 0 and new_index[sources[arc]] >= 0:
                sources[arcs], arcs = new_index[sources[arc]], arcs + 1
        new_index[index] = -1
        if arcs > kept_from or index == 0 or index == last:
            new_index[index], nodes[count], backward[count] = count, nodes[index], backward[index]
            nodes[count].first_arc = kept_from
            count += 1
    nodes[count].first_arc = arcs
    return count


def pruned(network: Network, prices: Ints, limit: int) -> Network:
    """The same memory, holding less."""
    count = prune(network, prices, limit, np.empty(len(network.forward), np.int32))
    nodes, sources, forward, backward = network
    arcs = nodes["first_arc"][count]
    return Network(nodes[: count + 1], sources[:arcs], forward[:count], backward[:count])
