"""Turns what a caller passes into arrays, or says which value is wrong."""

import reprlib
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from duecourse.model.errors import InputError
from duecourse.model.instance import Ints

Numbers: TypeAlias = NDArray[Any]  # int64 or float64

MAX_JOBS = 200_000
MAX_SETUP_ROWS = 5_000
MAX_MACHINES = 1_000
MAX_PAIRS = 10_000_000  # of a job and a machine
MAX_VALUE = 10**15  # every integer up to here is exact as a float too


def length(name: str, values: Any) -> int:
    """How many entries a list-like argument has."""
    if not isinstance(values, str | bytes | dict | set):
        try:
            return len(values)
        except TypeError:
            pass
    raise InputError(f"{name} must be a list or an array, not {type(values).__name__}")


def dimensions(values: Any) -> int:
    """How deeply lists are nested, going by their first entries."""
    if isinstance(values, list | tuple | range):
        return 1 + (dimensions(values[0]) if len(values) else 0)
    return int(getattr(values, "ndim", 0))


def last_length(name: str, values: Any) -> int:
    """How many entries the innermost lists have, going by the first."""
    while isinstance(values, list | tuple) and dimensions(values) > 1:
        values = values[0]
    return int(values.shape[-1]) if dimensions(values) > 1 else length(name, values)


def one_each(name: str, values: Any, count: int) -> tuple[Any, ...]:
    if length(name, values) != count:
        raise InputError(f"{name} has {len(values)} entries, but {count} are needed")
    return tuple(values)


def numbers(name: str, values: Any, shape: tuple[int, ...], *, signed: bool = False) -> Numbers:
    """A new array of finite numbers of this shape."""
    if length(name, values) != shape[0]:
        raise InputError(f"{name} has {len(values)} entries, but {shape[0]} are needed")
    if shape[0] == 0:
        return np.zeros(shape, np.int64)
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; every entry needs a value")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must have shape {shape}, but its rows differ") from None
    if array.shape != shape:
        raise InputError(f"{name} must have shape {shape}, not {array.shape}")
    if array.dtype.kind not in "iuf":
        array = _from_objects(name, np.asarray(values, dtype=object), array.dtype)
    elif array.dtype.kind == "f" and array.itemsize < 8:
        # A float32 0.1 means 0.1, not the 0.10000000149 that widening it gives.
        distinct, where = np.unique(array, return_inverse=True)
        array = distinct.astype(str).astype(np.float64)[where].reshape(shape)
    least, most = array.min().item(), array.max().item()
    if not (np.isfinite(least) and np.isfinite(most)):
        refuse(name, array, ~np.isfinite(array), "it must be a finite number")
    if least < 0 and not signed:
        refuse(name, array, array < 0, "it must not be negative")
    if max(-least, most) > MAX_VALUE:
        too_large = (array > MAX_VALUE) | (array < -MAX_VALUE)
        refuse(name, array, too_large, f"the limit is {MAX_VALUE:.0e}")
    return array.astype(np.float64 if array.dtype.kind == "f" else np.int64, order="C")


def number(name: str, value: Any) -> Numbers:
    """One finite number from 0 up, as an array without dimensions."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{name} is {reprlib.repr(value)}: it must be one number")
    try:
        return numbers(name, [value], (1,)).reshape(())
    except InputError as error:
        raise InputError(str(error).replace("[0]", "", 1)) from None


def indices(name: str, values: Any, count: int, kind: str = "job") -> Ints:
    """A new array of whole numbers from 0 to `count` - 1."""
    array = numbers(name, values, (length(name, values),), signed=True)
    wrong = (array != np.rint(array)) | (array < 0) | (array >= count)
    if wrong.any():
        refuse(name, array, wrong, f"it must be a {kind} index from 0 to {count - 1}")
    return array.astype(np.int64)


def refuse(name: str, array: Numbers, wrong: NDArray[np.bool_], cause: str) -> None:
    """Raises an error about the first wrong entry."""
    at = np.unravel_index(wrong.argmax(), wrong.shape)
    raise InputError(f"{_entry(name, at)} is {array[at]}: {cause}")


def _from_objects(name: str, array: NDArray[np.object_], seen_as: np.dtype[Any]) -> Numbers:
    if seen_as.kind in "mM":
        raise InputError(f"{name} holds {seen_as} values: it must hold plain numbers")
    for at, value in np.ndenumerate(array):
        if not isinstance(value, Real | Decimal):
            raise InputError(f"{_entry(name, at)} is {value!r}: it must be a number")
        if isinstance(value, int) and abs(value) > MAX_VALUE:
            raise InputError(f"{_entry(name, at)} is too large: the limit is {MAX_VALUE:.0e}")
    return array.astype(np.float64)


def _entry(name: str, at: tuple[Any, ...]) -> str:
    return name + "".join(f"[{index}]" for index in at)
