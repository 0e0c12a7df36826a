"""What a user may say about an order book."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any

from duecourse.model.errors import InputError


@dataclass(frozen=True)
class BookOptions:
    setups: Any = None  # a path, a File or a DataFrame
    start: str | date | None = None
    shifts: Sequence[str] = ()
    closed: Sequence[str | date] = ()
    unit: str | None = None
    setup_unit: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    default_setup: str | float | None = None
    initial_family: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name in ("shifts", "closed"):
            value = getattr(self, name)
            self.__dict__[name] = (value,) if isinstance(value, str | date) else tuple(value or ())
        self.__dict__["columns"] = dict(self.columns or {})
        if self.date_order not in (None, "dmy", "mdy"):
            raise InputError(f"--date-order is {self.date_order!r}: it must be dmy or mdy")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal is {self.decimal!r}: it must be '.' or ','")

    def given(self) -> list[str]:
        values = ((option.name, getattr(self, option.name)) for option in fields(self))
        return [
            name
            for name, value in values
            if value is not None and not (isinstance(value, tuple | dict) and not value)
        ]

    def refuse_for(self, source: str) -> None:
        """Options that would be ignored are an error."""
        if given := [name for name in self.given() if name != "encoding"]:
            option = "--" + given[0].replace("_", "-").replace("columns", "column")
            raise InputError(f"{source} is not a table of orders, so {option} does not apply")
