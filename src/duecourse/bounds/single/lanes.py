"""Eight floats as one value, for kernels.

LLVM would not vectorise loops as short as these by itself. It lowers the type to whatever the
processor has. A mask is a byte, with a bit for each lane.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 8
Lanes: TypeAlias = Any  # mypy cannot follow what Numba sees

_primitive: Callable[[Callable[..., Any]], Any] = intrinsic


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        element = manager.lookup(lanes.element).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, LANES))


@_primitive
def load(_: Any, cells: Any, first: Any) -> Any:
    """`cells[first : first + LANES]`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, given), align=4)

    return _LanesType(cells.dtype)(cells, types.int64), emit


@_primitive
def store(_: Any, cells: Any, first: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> None:
        builder.store(given[2], _pointer(context, builder, signature, given), align=4)

    return types.void(cells, types.int64, lanes), emit


@_primitive
def spread(_: Any, cells: Any, value: Any) -> Any:
    """The value in every lane, as the kind of float that `cells` holds."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        empty = context.get_value_type(signature.return_type)(None)
        one = builder.insert_element(empty, given[1], ir.IntType(32)(0))
        return builder.shuffle_vector(one, empty, ir.VectorType(ir.IntType(32), LANES)(None))

    return _LanesType(cells.dtype)(cells, cells.dtype), emit


@_primitive
def plus(_: Any, one: Any, other: Any) -> Any:
    return one(one, other), lambda _, builder, __, given: builder.fadd(*given)


@_primitive
def cost_of_lateness(_: Any, weight: Any, lateness: Any) -> Any:
    """The weighted tardiness, if each lane is one step later than the lane before."""

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        vector = given[0].type
        late = builder.fadd(given[1], vector([float(lane) for lane in range(LANES)]))
        is_late = builder.fcmp_ordered(">", late, vector(None))
        return builder.fmul(given[0], builder.select(is_late, late, vector(None)))

    return weight(weight, lateness), emit


@_primitive
def lowered(_: Any, old: Any, new: Any, mask: Any) -> Any:
    """The lesser of the two in the mask's lanes, and the old value in the others."""

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        old, new, mask = given
        lesser = builder.select(builder.fcmp_ordered("<", new, old), new, old)
        return builder.select(
            builder.bitcast(mask, ir.VectorType(ir.IntType(1), LANES)), lesser, old
        )

    return old(old, new, types.uint8), emit


@_primitive
def below(_: Any, one: Any, other: Any) -> Any:
    """The mask of the lanes in which the first is less."""

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        return builder.bitcast(builder.fcmp_ordered("<", *given), ir.IntType(LANES))

    return types.uint8(one, other), emit


def _pointer(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    cells = context.make_array(signature.args[0])(context, builder, given[0]).data
    vector = context.get_value_type(_LanesType(signature.args[0].dtype))
    return builder.bitcast(builder.gep(cells, [given[1]]), vector.as_pointer())
