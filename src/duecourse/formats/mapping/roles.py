"""The roles that a column can have, by table. A new role or table is a row here."""

from enum import Enum, auto
from typing import NamedTuple


class Holds(Enum):
    LABEL = auto()
    TIME = auto()  # a duration, a time per piece or a rate
    AMOUNT = auto()
    MOMENT = auto()
    OTHER = auto()


class Role(NamedTuple):
    name: str
    title: str
    holds: Holds = Holds.OTHER
    several: bool = False  # it may take several columns, as in "A+B"
    by_machine: bool = False  # it may have a column for each machine
    formula: bool = False  # a formula may compute it
    absorbed: bool = False  # a plan shows it in a column of its own, so it is not carried


CARRIED = "carried"  # in place of a role
CHANGEOVERS = "changeovers"  # the role of a column, such as a colour, that a table of them goes by
WORK_ROLES = ("processing", "cycle", "rate")  # any of these tells how long an order takes
MOMENT_ROLES = ("due", "release", "deadline")
LOT_ROLES = ("base_quantity", "batch_size")

_ALL = (
    Role("job", "Order", Holds.LABEL, several=True, absorbed=True),
    Role("processing", "Duration", Holds.TIME, by_machine=True, formula=True, absorbed=True),
    Role("due", "Due", Holds.MOMENT, several=True, formula=True, absorbed=True),
    Role("weight", "Weight", formula=True, absorbed=True),
    Role("family", "Family", Holds.LABEL, formula=True),
    Role("release", "Release", Holds.MOMENT, formula=True, absorbed=True),
    Role("deadline", "Deadline", Holds.MOMENT, formula=True, absorbed=True),
    Role("after", "After", absorbed=True),
    Role("pinned", "Pinned", absorbed=True),
    Role("product", "Product", Holds.LABEL),
    Role("quantity", "Quantity", Holds.AMOUNT, formula=True),
    Role("rate", "Rate", Holds.TIME, by_machine=True, formula=True),
    Role("cycle", "Time per piece", Holds.TIME, by_machine=True, formula=True),
    Role("setup", "Setup", Holds.TIME, several=True, formula=True, absorbed=True),
    Role("unit", "Unit", Holds.LABEL, several=True),
    Role("status", "Status", Holds.LABEL, several=True),
    Role("remaining", "Remaining", Holds.AMOUNT),
    Role("machine", "Machine", Holds.LABEL, several=True, by_machine=True),
    Role("produced", "Produced", Holds.AMOUNT),
    Role("late_fee", "Late fee", formula=True),
    Role("done", "Done", several=True),
    Role("fixed_time", "Fixed time", Holds.TIME),
    Role("base_quantity", "Base quantity", Holds.AMOUNT),
    Role("batch_size", "Batch size", Holds.AMOUNT),
    Role("due_time", "Due time"),
    Role("release_time", "Release time"),
    Role("deadline_time", "Deadline time"),
    Role(CHANGEOVERS, "Decides changeovers", several=True),
    Role("fits", "Fits", formula=True),
    # Of the table of machines.
    Role("work_center", "Work centre", Holds.LABEL),
    Role("speed", "Speed"),
    Role("families", "Families"),
    Role("current", "Current family"),
    Role("shifts", "Shifts"),
    Role("shift_start", "Shift start"),
    Role("shift_end", "Shift end"),
    Role("days", "Days"),
    Role("closed", "Closed"),
    Role("free_from", "Free from"),
    Role("free_time", "Free from time"),
    # Of a list of changeovers.
    Role("from", "From"),
    Role("to", "To"),
    Role("time", "Time"),
    Role("cost", "Cost"),
    Role("attribute", "Attribute"),
    Role("both_ways", "Both ways"),
    Role("allowed", "Allowed"),
    Role("forbidden", "Forbidden"),
    Role("active", "Active"),
)
ROLES = {role.name: role for role in _ALL}

_LIST = "from to machine attribute both_ways active"
# Each table's roles, in the order in which they choose their columns.
TABLE_ROLES = {
    table: tuple(names.split())
    for table, names in {
        "orders": "job processing due weight family release deadline after pinned product quantity "
        "rate cycle setup unit status remaining machine produced late_fee done fixed_time "
        "base_quantity batch_size due_time release_time deadline_time changeovers",
        "products": "product family processing cycle rate setup unit machine fixed_time "
        "base_quantity batch_size changeovers",
        "machines": "machine work_center speed current families shifts closed free_from "
        "free_time status "
        "shift_start shift_end days rate cycle unit base_quantity batch_size",
        "setups": f"{_LIST} time unit allowed forbidden",
        "setup_costs": f"{_LIST} cost",
    }.items()
}
# The options that give a table besides the orders.
TABLES = tuple(table for table in TABLE_ROLES if table != "orders")


def table_and_rest(text: str) -> tuple[str | None, str]:
    """Parts "machines.Pace". Without a table's name before it, a dot is part of the rest."""
    table, dot, rest = text.partition(".")
    name = table.strip().lower().replace("-", "_")
    return (name, rest.strip()) if dot and name in TABLE_ROLES else (None, text.strip())
