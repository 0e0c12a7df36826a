"""The exact change in a shifted block's cost, in vector instructions.

Most blocks are shorter than the loop that LLVM would vectorise by itself, and would run in its
scalar remainder. So this loop is spelt out: whole vectors only, the last one masked. LLVM lowers
the 512-bit type to whatever the processor has.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload
from numpy.typing import NDArray

from duecourse.runtime.compiling import INLINED_OVERLOAD

LANES = 16  # this many cells must follow the last one in use


def cost_of_shift(table: NDArray[np.int32], first: int, stop: int, shift: int) -> int:
    """For a table whose rows are lateness and weight. Every sum must fit in 32 bits."""
    lateness, weight = table[:, first:stop]
    return int(weight @ (np.maximum(lateness + shift, 0) - np.maximum(lateness, 0)))


@intrinsic  # type: ignore[untyped-decorator]
def _vector_sum(typing_context: Any, table: Any, first: Any, stop: Any, shift: Any) -> Any:
    cell = ir.IntType(32)
    vector = ir.VectorType(cell, LANES)
    zeros, lane = vector([0] * LANES), vector(list(range(LANES)))

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(table)(context, builder, arguments[0])
        since, until, by = arguments[1:]

        def spread(value: Any) -> Any:
            one = builder.insert_element(zeros, builder.trunc(value, cell), cell(0))
            return builder.shuffle_vector(one, zeros, zeros)

        def load(at: Any) -> Any:
            pointer = builder.bitcast(builder.gep(array.data, [at]), vector.as_pointer())
            return builder.load(pointer, align=4)

        def positive(values: Any) -> Any:
            return builder.select(builder.icmp_signed(">", values, zeros), values, zeros)

        total = cgutils.alloca_once_value(builder, zeros)
        with cgutils.for_range_slice(builder, since, until, since.type(LANES)) as (at, _):
            lateness = load(at)
            weight = load(builder.add(at, builder.extract_value(array.shape, 1)))
            delay = builder.sub(positive(builder.add(lateness, spread(by))), positive(lateness))
            inside = builder.icmp_signed("<", lane, spread(builder.sub(until, at)))
            cost = builder.mul(builder.select(inside, delay, zeros), weight)
            builder.store(builder.add(builder.load(total), cost), total)
        add_lanes = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(cell, [vector]), f"llvm.vector.reduce.add.v{LANES}i32"
        )
        return builder.sext(builder.call(add_lanes, [builder.load(total)]), since.type)

    return types.int64(table, types.int64, types.int64, types.int64), emit


@overload(cost_of_shift, jit_options=INLINED_OVERLOAD, strict=False)  # type: ignore[untyped-decorator]
def _compiled_cost_of_shift(table: Any, first: Any, stop: Any, shift: Any) -> Any:
    return lambda table, first, stop, shift: _vector_sum(table, first, stop, shift)
