"""Problems from files and folders, with their reference values and classes."""

import re
from collections.abc import Sequence
from pathlib import Path

from duecourse.algorithms.dispatch.scales import due_date_factors, mean_setup
from duecourse.bench.campaign import Case
from duecourse.formats.findings import Findings, some
from duecourse.formats.io.files import load
from duecourse.formats.mapping.options import BookOptions
from duecourse.formats.reading import read_all
from duecourse.formats.tables.numbers import NumberReader
from duecourse.formats.tables.rows import data_rows
from duecourse.formats.tables.sheets import Cells, Sheet, cell_text, load_sheets
from duecourse.formats.tables.values import parse_each
from duecourse.model.errors import InputError
from duecourse.model.plant import CANNOT_RUN
from duecourse.model.problem import Problem

_PROBLEM_SUFFIXES = (".instance", ".txt", ".json")


def load_cases(
    paths: Sequence[Path],
    references: Sequence[Path] = (),
    column: str | None = None,
    jobs: int | None = None,
) -> list[Case]:
    """A reference file is a table by problem name, or bare values in the problems' order."""
    files = [file for path in paths for file in _files(path)]
    problems = [each for file in files for each in read_all(file, jobs, BookOptions()).problems]
    names = [problem.name for problem in problems]
    values: dict[str, float] = {}
    groups: dict[str, str] = {}
    bare: list[float] = []
    for path in references:
        sheet = load_sheets(load(path), None)[0]
        words = [word for row in sheet.rows for cell in row for word in cell_text(cell).split()]
        if all(re.fullmatch(r"\d+(\.\d+)?", word) for word in words):
            if any(len(row) > 1 for row in sheet.rows):
                raise InputError(
                    f"{path}: a table of references needs a header: instance,reference"
                )
            bare += map(float, words)
        else:
            _read_table(sheet, column, values, groups)
    unnamed = [name for name in names if name not in values]
    if bare and len(bare) != len(unnamed):
        raise InputError(
            f"{references[-1]}: {len(bare)} reference values for {len(unnamed)} problems"
        )
    values |= zip(unnamed, bare, strict=False)
    if references and values.keys().isdisjoint(names):
        raise InputError(f"{references[0]}: it has no value for {some(names)}")
    return [
        Case(each, groups.get(each.name) or measured_group(each), values.get(each.name))
        for each in problems
    ]


def measured_group(problem: Problem) -> str:
    """The size, and how tight the due dates are, in steps that keep the published classes apart."""
    if len(problem) == 0:
        return "n=0"
    durations, machines = problem.plant.processing, len(problem.machines)
    shortest = durations.min(axis=0, where=durations != CANNOT_RUN, initial=durations.max())
    in_one_queue = problem.instance._replace(processing=shortest)
    tau = 1 - machines * (1 - due_date_factors(in_one_queue, mean_setup(in_one_queue))[0])
    size = f"n={len(problem)}" + (f" m={machines}" if machines > 1 else "")
    return f"{size} {'loose' if tau < 0.46 else 'medium' if tau < 0.72 else 'tight'}"


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = [file for file in path.iterdir() if file.suffix in _PROBLEM_SUFFIXES]
    if not files:
        raise InputError(f"{path}: no file here ends in {', '.join(_PROBLEM_SUFFIXES)}")
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(12), file.name))


def _read_table(
    sheet: Sheet, wanted: str | None, values: dict[str, float], groups: dict[str, str]
) -> None:
    findings = Findings()
    header = next((n for n, row in enumerate(sheet.rows) if sum(map(bool, row)) > 1), 0)
    headings = [cell_text(cell).lower() for cell in sheet.rows[header]]
    choices = [heading for heading in headings[1:] if heading and heading != "class"]
    heading = wanted.lower() if wanted else next(iter(choices), "")
    if heading not in choices:
        raise InputError(f"{sheet.label}: no column {wanted or 'of values'} among {some(headings)}")
    rows = data_rows(sheet, header, findings)

    def cells(name: str) -> Cells:
        return Cells(sheet, name, [(row, headings.index(name)) for row in rows], findings)

    names = [re.sub(r"\.(instance|txt|json)$", "", text) for text in cells(headings[0]).texts()]
    number = NumberReader(cells(heading).values(), sheet.delimiter, None, set())
    given = parse_each(cells(heading), number, required=False)
    for index, (name, value) in enumerate(zip(names, given, strict=True)):
        if value is not None and values.setdefault(name, value) != value:
            cells(heading).reject(index, f"{name} has another value already")
    findings.raise_bad_cells()
    if "class" in headings:
        groups |= zip(names, cells("class").texts(), strict=True)
