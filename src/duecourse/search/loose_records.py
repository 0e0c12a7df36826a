"""Records of integers, which kernels read by attribute and pass around as one pointer."""

from typing import Any, TypeAlias

import numpy as np

# What Numba sees of these is typed by the dtype; mypy cannot follow that.
Record: TypeAlias = Any
Records: TypeAlias = Any


def record_type(*integers: str, reals: tuple[str, ...] = ()) -> np.dtype[np.void]:
    fields = [(name, "i8") for name in integers] + [(name, "f8") for name in reals]
    return np.dtype(fields, align=True)


def new_record(dtype: np.dtype[np.void], **values: float) -> Record:
    """One record, zero but for `values`. Python reads it by key."""
    record = np.zeros(1, dtype)[0]
    for name, value in values.items():
        record[name] = value
    return record
