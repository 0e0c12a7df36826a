"""When each machine works, from when it is free, and what it is set up for."""

import re
from collections.abc import Iterable
from datetime import date, datetime

from duecourse.formats.build.layout import Layout
from duecourse.formats.findings import bad_option, some
from duecourse.formats.mapping.fleet import Fleet
from duecourse.formats.mapping.typed import closed_text
from duecourse.formats.tables.moments import needs_start, read_times, working_times
from duecourse.formats.tables.sheets import cell_text
from duecourse.formats.tables.values import ValueReader
from duecourse.model.calendar import Calendar
from duecourse.model.errors import InputError
from duecourse.model.shifts import Shift, parse_shifts
from duecourse.model.weekdays import WEEKDAYS

# Between shifts in one cell: not "8-12; 13-17", which is one shift with a break.
_NEXT_SHIFT = re.compile(r"\s*\n\s*|(?<=[\dmh])\s*[;,|]\s*(?=[^\W\d]|\d{4}-|\d+\.\d+\.\d)")
_NEXT_CLOSURE = re.compile(r"\s*[;|\n]\s*|(?<=\d),\s*(?=\d+[-./]\d)")


def machine_calendars(
    start: datetime | None, layout: Layout, reader: ValueReader
) -> list[Calendar]:
    """A machine's own weekly shifts replace the plant's. Extra shifts and closed times add up."""
    options, fleet, table = layout.options, layout.fleet, layout.machines
    if start is None:
        if table and any([*table.shifts(""), *table.texts("closed")]):
            raise needs_start(f"{table.table.label} has shifts or closed times")
        return []
    shifts, own_shifts = _by_machine("shifts", options.shifts, fleet)
    closed, own_closed = _by_machine("closed", options.closed, fleet)
    none: list[list[str]] = [[]] * len(fleet)
    columns = (table.shifts(_weekdays(shifts)), table.texts("closed")) if table else (none, none)
    listed = zip(*columns, strict=True)
    calendars: dict[tuple[tuple[str, ...], ...], Calendar] = {}
    found = []
    for machine, (shift_cells, closed_cells) in enumerate(listed):
        try:
            layers = (shifts, shift_cells, own_shifts[machine])
            hours = _layered([_parts(layer, _NEXT_SHIFT) for layer in layers])
            periods = _parts([*closed, *closed_cells, *own_closed[machine]], _NEXT_CLOSURE)
            key = hours, tuple(closed_text(period, reader) for period in periods)
            if key not in calendars:
                calendars[key] = Calendar(start, str(reader.unit), *key)
        except InputError as error:
            if not table or not (shift_cells or closed_cells):
                raise
            label = table.table.sheet.label
            raise InputError(f"{label}, {fleet.names[machine]}: {error}") from None
        found.append(calendars[key])
    for text in (doubt for calendar in calendars.values() for doubt in calendar.doubts()):
        layout.findings.doubt("calendar", text)
    if any(each.shifts for each in found) and (
        always := [name for name, each in zip(fleet.names, found, strict=True) if not each.shifts]
    ):
        layout.findings.doubt(
            "no-shifts", f"{some(always)}: no shifts are given, so work never stops"
        )
    return found


def free_times(layout: Layout, reader: ValueReader) -> list[float] | None:
    table = layout.machines.table if layout.machines else None
    if table is None or (cells := table.cells("free_from")) is None:
        return None
    moments = read_times(
        cells,
        reader.of(cells.sheet),
        is_end=False,
        clocks=table.cells("free_time"),
    )
    times = [max(time or 0, 0) for time in working_times(moments, reader)]
    return times if any(times) else None


def current_families(layout: Layout) -> list[str | None]:
    """Each machine's. The option is for all that have none, or like 'Line 1=Red; Line 2=Blue'."""
    fleet, given = layout.fleet, layout.options.initial_family
    cells = layout.machines.texts("current") if layout.machines else [[]] * len(fleet)
    listed, text = (
        [next(iter(texts), None) for texts in cells],
        "" if given is None else cell_text(given),
    )
    if "=" not in text or len(fleet) == 1:
        return [own or text or None for own in listed]
    _, stated = _by_machine("initial_family", re.split(r"[;,](?=[^;,]*=)", text), fleet)
    return [texts[-1] if texts else own for texts, own in zip(stated, listed, strict=True)]


def _by_machine(
    option: str, entries: Iterable[str | date], fleet: Fleet
) -> tuple[list[str], list[list[str]]]:
    """The entries for all machines, and for each one those like 'Line 2=...'."""
    shared: list[str] = []
    own: list[list[str]] = [[] for _ in fleet.names]
    for entry in entries:
        names, equals, text = str(entry).rpartition("=")
        try:
            for each in [own[at] for at in fleet.listed_in(names)] if equals else [shared]:
                each.append(text.strip() if equals else text)
        except ValueError as error:
            raise bad_option(option, f"{entry}: {error}") from None
        if equals and not names.strip():
            raise bad_option(option, f"{entry}: name a machine before the =")
    return shared, own


def _layered(layers: list[list[str]]) -> tuple[str, ...]:
    """The weekly shifts of the last layer that has any, and the extra shifts of all."""
    kept: list[Shift] = []
    for layer in layers:
        shifts = parse_shifts(layer)
        if not all(shift.dated for shift in shifts):
            kept = [shift for shift in kept if shift.dated]
        kept += shifts
    return tuple(shift.text for shift in kept)


def _weekdays(shifts: list[str]) -> str:
    """Those on which any of these shifts starts."""
    weekly = (shift for shift in parse_shifts(_parts(shifts, _NEXT_SHIFT)) if not shift.dated)
    days = sorted({day for shift in weekly for day in shift.days})
    return ",".join(WEEKDAYS["en"][day][:3].title() for day in days)


def _parts(cells: list[str], separator: re.Pattern[str]) -> list[str]:
    return [part for cell in cells for part in separator.split(cell) if part]
