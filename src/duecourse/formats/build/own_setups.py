"""Each order's own setup time, from its row or else from its product's."""

import numpy as np

from duecourse.formats.build.formulas import computed
from duecourse.formats.build.layout import Layout, Mask
from duecourse.formats.findings import Fix, some
from duecourse.formats.mapping.mapping import Column, MappedTable
from duecourse.formats.tables.durations import Duration
from duecourse.formats.tables.units import checked_unit
from duecourse.formats.tables.values import ValueReader
from duecourse.model.instance import Floats


def read_own_setups(layout: Layout, can_run: Mask, reader: ValueReader) -> Floats | None:
    tables = [(layout.orders, "")]
    if layout.products:
        by_machine = layout.products.timed_tables()
        tables += [(by_machine[name], name) for name in sorted(by_machine, reverse=True)]
    times = np.full(can_run.shape, np.nan)
    for table, name in tables:
        if columns := table.all("setup"):
            own = np.full(can_run.shape, np.nan)
            parts = np.array([_times(table, column, reader) for column in columns], np.float64)
            total = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
            own.T[layout.fleet.called(name) if name else slice(None)] = total
            times = np.where(np.isnan(times), own, times)
    if "setup" in layout.mapping.formulas:
        unit = checked_unit("setup_unit", layout.options.setup_unit)
        scale = reader.in_plan_unit(Duration(1, None), unit)
        times = computed(layout, "setup", reader, can_run) * scale
    times = np.nan_to_num(times, posinf=0)
    longest: Floats = np.max(times, axis=1, where=can_run, initial=0)
    if differ := np.flatnonzero((can_run & (times != longest[:, None])).any(axis=1)).tolist():
        names = some(layout.orders.called(layout.orders.rows[order] for order in differ))
        layout.findings.doubt(
            "setup-by-machine",
            f"the setup time of {names} depends on the machine, and the longest is used",
            Fix("setups", when="you have a list of changeovers with a column of machines"),
        )
    return longest if longest.any() else None


def _times(table: MappedTable, column: Column, reader: ValueReader) -> list[float | None]:
    rows = list(dict.fromkeys(table.rows))  # a product's row serves many orders
    paces = table.keeping(rows).amounts(column, reader).paces("whole", column.unit)
    by_row = dict(zip(rows, paces, strict=True))
    return [pace and pace.time for pace in map(by_row.get, table.rows)]
