"""How an algorithm declares itself and its parameters."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from duecourse.model.errors import InputError
from duecourse.model.features import ANY_MACHINES, Feature, Features, features

if TYPE_CHECKING:
    from duecourse.runtime.run import Run

Params = TypeVar("Params")
Value = TypeVar("Value", bool, int, float, str)

_SWITCH_WORDS = dict.fromkeys(("true", "on", "yes", "1"), True) | dict.fromkeys(
    ("false", "off", "no", "0"), False
)


def parameter(
    default: Value,
    meaning: str,
    *,
    least: float = 0,
    most: float = math.inf,
    choices: tuple[str, ...] = (),
) -> Value:
    """A field of a parameter dataclass. The default's type is the parameter's type."""
    limits = {"meaning": meaning, "least": least, "most": most, "choices": choices}
    return dataclasses.field(default=default, metadata=limits)


@dataclass(frozen=True)
class NoParams:
    pass


@dataclass(frozen=True)
class Algorithm(Generic[Params]):
    """`search(run, params)` does the work. Pinned jobs never reach it, so all honour them."""

    name: str
    summary: str
    search: Callable[["Run", Params], None]
    defaults: Params  # a frozen dataclass of `parameter` fields
    rules: Features = frozenset()  # the features that it honours, beyond the classic problem's
    time_limit: float | None = None  # used where the caller gives neither a limit nor iterations
    search_machines: Callable[["Run", Params], None] | None = None  # for several machines

    @property
    def supports(self) -> Features:
        """Under a lateness clock, any may plan by working time. The cost is the true one."""
        machines = ANY_MACHINES if self.search_machines else ()
        return features(Feature.SETUPS, Feature.LATENESS_CLOCK, machines, self.rules)

    def parameters(self) -> dict[str, dataclasses.Field[Any]]:
        return {field.name: field for field in dataclasses.fields(self.defaults)}  # type: ignore[arg-type]

    def configure(self, params: Mapping[str, object]) -> Params:
        """The defaults with `params` checked and applied. Values may be text, as typed."""
        known = self.parameters()
        values = {}
        for name, value in params.items():
            if name not in known:
                offer = f"it has {', '.join(known)}" if known else "it has none"
                raise InputError(f"{self.name} has no parameter {name!r}: {offer}")
            values[name] = _checked(known[name], value)
        return dataclasses.replace(self.defaults, **values)  # type: ignore[type-var]


def _checked(field: dataclasses.Field[Any], value: object) -> object:
    kind: type = type(field.default)
    limits = field.metadata
    if kind is bool:
        if (word := str(value).strip().lower()) in _SWITCH_WORDS:
            return _SWITCH_WORDS[word]
        needed = "true or false"
    elif kind is str:
        if value in limits["choices"]:
            return value
        needed = f"one of {', '.join(limits['choices'])}"
    else:
        least, most = limits["least"], min(limits["most"], 2**53)
        number = _number(value)
        if least <= number <= most and (kind is float or number.is_integer()):
            return kind(number)
        span = f"from {least:g} to {most:g}" if most < 2**53 else f"of at least {least:g}"
        needed = f"a {'whole ' if kind is int else ''}number {span}"
    raise InputError(f"parameter {field.name} is {value!r}: it must be {needed}")


def _number(value: object) -> float:
    try:
        return float(value) if isinstance(value, Real | str) else math.nan
    except (ValueError, OverflowError):
        return math.nan
