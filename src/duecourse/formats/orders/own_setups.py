"""Each order's own setup time, from its row or else from its product's."""

import numpy as np

from duecourse.formats.findings import some
from duecourse.formats.orders.amounts import TimeColumn
from duecourse.formats.orders.fleet import Eligibility
from duecourse.formats.orders.layout import Layout
from duecourse.formats.orders.table import Table
from duecourse.formats.tables.headings import parse_heading
from duecourse.formats.tables.units import checked_unit
from duecourse.formats.tables.values import ValueReader
from duecourse.model.errors import InputError
from duecourse.model.instance import Floats


def read_own_setups(layout: Layout, can_run: Eligibility, reader: ValueReader) -> Floats | None:
    products = layout.products
    tables = [(layout.orders, "")]
    if products:
        by_machine = products.timed_tables()
        tables += [(by_machine[name], name) for name in sorted(by_machine, reverse=True)]
    times = np.full(can_run.shape, np.nan)
    for table, name in tables:
        machine = layout.fleet.find(name) if name else slice(None)
        if "setup" in table and machine is not None:
            own = np.full(can_run.shape, np.nan)
            columns = table.header.columns_of("setup")
            parts = np.array([_times(layout, table, at, reader) for at in columns], np.float64)
            own.T[machine] = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
            times = np.where(np.isnan(times), own, times)
    times = np.nan_to_num(times, posinf=0)
    longest: Floats = np.max(times, axis=1, where=can_run, initial=0)
    if differ := np.flatnonzero((can_run & (times != longest[:, None])).any(axis=1)).tolist():
        names = some(layout.orders.called(layout.orders.rows[order] for order in differ))
        layout.findings.doubts.append(
            f"the setup time of {names} depends on the machine, and the longest is used. For "
            "setups by machine, give --setups a list with a column of machines"
        )
    return longest if longest.any() else None


def _times(layout: Layout, table: Table, at: int, reader: ValueReader) -> list[float | None]:
    column = TimeColumn(table, at, "setup")
    table.used.setdefault(column.column, "setup")
    reader = layout.reader_of(table, reader)
    unit = checked_unit("--setup-unit", layout.options.setup_unit)
    stated, bracket = column.unit(unit), parse_heading(column.heading).unknown_bracket
    if stated is None and None in column.units_in_rows(reader) and reader.unit:
        if bracket or reader.unit in ("s", "d"):
            raise InputError(
                f"{table.sheet.label}: which unit is {column.heading!r} in? Give --setup-unit min "
                "or --setup-unit h"
            )
        unit, other = reader.unit, "h" if reader.unit == "min" else "min"
        layout.findings.doubts.append(
            f"{column.heading!r} names no unit, and is read in {unit}; if it is in {other}, give "
            f"--setup-unit {other}"
        )
    elif stated:
        layout.findings.notes.append(f"{column.heading!r} is in {stated}")
    return [pace and pace.time for pace in column.paces(reader, unit)]
