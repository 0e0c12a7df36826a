"""Records, which kernels read by attribute and pass around as one pointer.

A subclass of `Record` lists the fields. Numba sees only its `dtype`, and mypy only its annotations.
No instance is ever made: the values are NumPy's, so Python reads them by key.
"""

from collections.abc import Iterable, Iterator
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Generic,
    Self,
    TypeAlias,
    TypeVar,
    get_type_hints,
    overload,
)

import numpy as np
from numpy.typing import NDArray

from duecourse.runtime.compiling import inlined

# A field has 64 bits, unless it is annotated with another NumPy type.
_KINDS = {int: "i8", bool: "i8", float: "f8"}
Int32: TypeAlias = Annotated[int, "i4"]
Float32: TypeAlias = Annotated[float, "f4"]


def _numpy_type(hint: Any) -> Any:
    return hint.__metadata__[0] if hasattr(hint, "__metadata__") else _KINDS.get(hint, hint)


class Record:
    dtype: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        hints = get_type_hints(cls, include_extras=True)  # inherited fields come first
        fields = [(name, _numpy_type(hint)) for name, hint in hints.items() if name != "dtype"]
        cls.dtype = np.dtype(fields, align=True)

    @classmethod
    def zeros(cls, length: int) -> "Records[Self]":
        return np.zeros(length, cls.dtype)  # type: ignore[return-value]

    @classmethod
    def rows(cls, count: int, length: int) -> "RecordRows[Self]":
        return np.zeros((count, length), cls.dtype)  # type: ignore[return-value]

    @classmethod
    def empty(cls, length: int) -> "Records[Self]":
        return np.empty(length, cls.dtype)  # type: ignore[return-value]

    @classmethod
    def from_columns(cls, **columns: NDArray[Any]) -> "Records[Self]":
        """Zero but for the columns, which all have one length."""
        records = cls.zeros(len(next(iter(columns.values()))))
        for name, column in columns.items():
            records[name] = column
        return records

    @classmethod
    def array(cls, rows: Iterable[tuple[float, ...]]) -> "Records[Self]":
        return np.array(list(rows), cls.dtype)  # type: ignore[return-value]

    @classmethod
    def of(cls, **values: float) -> Self:
        """One record, zero but for `values`."""
        record = cls.zeros(1)[0]
        for name, value in values.items():
            record[name] = value
        return record

    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any: ...
        def __setitem__(self, field: str, value: Any) -> None: ...
        def copy(self) -> Self: ...


Fields = TypeVar("Fields", bound=Record)
_Index = int | np.integer[Any]


class Records(Generic[Fields]):
    """The type of a NumPy array of such records."""

    if TYPE_CHECKING:
        shape: tuple[int, ...]
        nbytes: int

        @overload
        def __getitem__(self, at: _Index) -> Fields: ...
        @overload
        def __getitem__(self, at: slice | NDArray[Any]) -> Self: ...
        @overload
        def __getitem__(self, at: str | list[str]) -> NDArray[Any]: ...
        def __getitem__(self, at: Any) -> Any: ...
        def __setitem__(self, at: Any, value: Any) -> None: ...
        def __iter__(self) -> Iterator[Fields]: ...
        def __len__(self) -> int: ...
        def copy(self) -> Self: ...
        def view(self, kind: type[np.generic]) -> NDArray[Any]: ...


@inlined
def at(records: Records[Fields], index: int) -> Fields:
    """`records[index]`, without the test for a negative index."""
    return records[np.uint64(index)]


class RecordRows(Generic[Fields]):
    """The type of such an array with two dimensions."""

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, at: tuple[_Index, _Index]) -> Fields: ...
        @overload
        def __getitem__(self, at: _Index) -> Records[Fields]: ...
        @overload
        def __getitem__(self, at: str) -> NDArray[Any]: ...
        def __getitem__(self, at: Any) -> Any: ...
        def __setitem__(self, at: Any, value: Any) -> None: ...
        def __len__(self) -> int: ...
