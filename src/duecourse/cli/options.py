"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from duecourse.cli.messages import say
from duecourse.model.errors import InputError

if TYPE_CHECKING:
    from duecourse.formats.mapping.options import BookOptions
    from duecourse.formats.reading import Reading
    from duecourse.model.problem import Problem

_MOST_NOTICES = 4


def text_option(metavar: str, meaning: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=meaning, show_default=False)


def switch(name: str, meaning: str) -> Any:
    return Option(name, help=meaning)


Outputs = Annotated[
    list[Path] | None,
    text_option("OUT", "Write .xlsx, .csv, .html, .json, .png or .svg. Repeats.", "-o", "--output"),
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
TimeLimit = Annotated[float | None, text_option("S", "Seconds to search.  [default for auto: 5]")]
Iterations = Annotated[
    int | None, text_option("N", "A repeatable limit, in the algorithm's steps.")
]
Jobs = Annotated[int | None, text_option("N", "Jobs per problem in an OR-Library file.")]
Scheduler = Annotated[str | None, text_option("ADDRESS", "Run on this Dask scheduler.")]


@dataclass(frozen=True)
class Source:
    """The input file and how to read it."""

    file: Annotated[
        Path, Argument(metavar="FILE", help="Orders (CSV or a workbook), JSON or a benchmark file.")
    ]
    setups: Annotated[Path | None, text_option("FILE", "Changeovers: a grid or a list.")] = None
    start: Annotated[str | None, text_option("WHEN", 'The start: "2027-01-04 06:00".')] = None
    shifts: Annotated[list[str] | None, text_option("TEXT", '"Mon-Fri 06:00-22:00". Repeats.')] = (
        None
    )
    closed: Annotated[list[str] | None, text_option("DAY", "A day or FIRST..LAST. Repeats.")] = None
    unit: Annotated[str | None, text_option("U", "Of durations: s, min, h or d.")] = None
    setup_unit: Annotated[str | None, text_option("U", "Of changeovers, if another.")] = None
    column: Annotated[
        list[str] | None,
        text_option("ROLE=HEADING", 'As in due="Ship by" or machines.rate=Pace. Repeats.'),
    ] = None
    formula: Annotated[
        list[str] | None, text_option("ROLE=FORMULA", "As in 'rate=[Output] * [Crew]'. Repeats.")
    ] = None
    default_setup: Annotated[str | None, text_option("TIME", "For pairs not in the table.")] = None
    initial_family: Annotated[str | None, text_option("NAME", "What is on the machine now.")] = None
    date_order: Annotated[str | None, text_option("dmy|mdy", "How to read 03/04/2027.")] = None
    decimal: Annotated[str | None, text_option(".|,", "The decimal mark.")] = None
    encoding: Annotated[str | None, text_option("NAME", "Of text files, as in cp1250.")] = None
    sheet: Annotated[str | None, text_option("NAME", "The workbook's sheet of orders.")] = None
    where: Annotated[
        list[str] | None, text_option("HEADING=A,B", "Pick rows; != leaves out. Repeats.")
    ] = None
    include_hidden: Annotated[bool, switch("--include-hidden", "Plan hidden rows too.")] = False
    products: Annotated[
        Path | None, text_option("FILE", "By product: rates, families. Or FILE#SHEET.")
    ] = None
    weights: Annotated[str | None, text_option("TEXT", 'Of priorities: "High=5,Low=1".')] = None
    machines: Annotated[str | None, text_option("N|FILE", "A count, a table or A,B,C.")] = None
    free_machines: Annotated[bool, switch("--free-machines", "Choose machines anew.")] = False
    combine_setups: Annotated[
        str | None, text_option("max|sum", "When several attributes change.")
    ] = None
    blank_family: Annotated[
        str | None, text_option("NAME", "For an empty family; none needs no changeover.")
    ] = None
    lateness: Annotated[
        str | None, text_option("RULE", "Which hours count: shifts, calendar or worked.")
    ] = None
    late_fee: Annotated[str | None, text_option("X", "The cost of an order being late at all.")] = (
        None
    )
    setup_price: Annotated[str | None, text_option("X", "The cost of an hour of changeover.")] = (
        None
    )
    setup_costs: Annotated[Path | None, text_option("FILE", "The cost of each changeover.")] = None
    makespan_price: Annotated[
        str | None, text_option("X", "The cost of each hour until the last order ends.")
    ] = None
    timezone: Annotated[str | None, text_option("ZONE", "The plant's: Europe/Berlin.")] = None
    settings: Annotated[Path | None, text_option("FILE", "Take options from this file.")] = None
    save_settings: Annotated[Path | None, text_option("FILE", "Keep these in a .toml.")] = None
    strict: Annotated[bool, switch("--strict", "Exit with 2 on any open doubt.")] = False
    accept: Annotated[
        list[str] | None, text_option("KEY", "A doubt that needs no change. Repeats.")
    ] = None
    instance: Annotated[int | None, text_option("K", "Which problem of the file, from 1.")] = None
    jobs: Jobs = None

    def paths(self) -> list[Path]:
        from duecourse.formats.mapping.settings import table_paths

        return [self.file, *table_paths(self.book_options())]

    def book_options(self) -> "BookOptions":
        from duecourse.formats.findings import Fix
        from duecourse.formats.mapping.options import BookOptions, RoleKey
        from duecourse.formats.mapping.roles import CARRIED

        options = asdict(self)
        for key in ("file", "instance", "jobs", "save_settings"):
            del options[key]
        options["formulas"] = pairs("--formula", options.pop("formula"))
        options["accepted"], columns = options.pop("accept"), options.pop("column") or ()
        aside = [text for text in columns if RoleKey.of(text.partition("=")[0]).role == CARRIED]
        options["columns"] = pairs("--column", (text for text in columns if text not in aside))
        found = BookOptions(**options)
        for text in aside:  # these add up
            found = found.fixed(Fix("columns", pairs("--column", [text]).popitem()))
        return found

    def reading(
        self, now: str | datetime | None = None, more_families: Iterable[str] = (), **edits: Any
    ) -> "Reading":
        """Reads the file, and says how. `now` takes the place of any start."""
        from duecourse.formats.reading import read_all

        options = replace(self.book_options(), more_families=tuple(more_families), **edits)
        options = options if now is None else replace(options, start=now)
        reading = read_all(self.file, self.jobs, options, self.save_settings)
        notices = reading.book.notices if reading.book else ()
        for line in notices[:_MOST_NOTICES]:
            say(line)
        if more := notices[_MOST_NOTICES:]:
            say(f"`duecourse inspect` has {len(more)} more such notes")
        if self.save_settings:
            say(f"The settings are saved in {self.save_settings}")
        self.doubts.extend(reading.doubts)
        return reading

    @functools.cached_property
    def doubts(self) -> list[str]:
        """Of its readings. They are said last, beside the result, where they are seen."""
        return []

    def read(self) -> "Problem":
        return self.reading().choose(self.instance)


def reads_source(command: Callable[..., None]) -> Callable[..., None]:
    """Replaces a command's first parameter, a `Source`, by that class's fields as options."""
    shared = inspect.signature(Source).parameters
    file, *options = shared.values()
    own = list(inspect.signature(command).parameters.values())[1:]

    @functools.wraps(command)
    def with_source(**values: Any) -> None:
        source = Source(**{name: values.pop(name) for name in shared})
        try:
            command(source, **values)
        finally:
            for doubt in dict.fromkeys(source.doubts):
                say(f"Warning: {doubt}")
            if source.doubts:
                say("`duecourse inspect` asks these questions once, and saves your answers.")

    parameters = [file, *own, *options]
    with_source.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_source.__annotations__ = {each.name: each.annotation for each in parameters}
    del with_source.__wrapped__
    return with_source


def pairs(option: str, texts: Iterable[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts or ():
        key, equals, value = map(str.strip, text.partition("="))
        if not equals or not key:
            raise InputError(f"{option} {text}: write it as KEY=VALUE")
        if key in found:
            raise InputError(f"{option} gives {key} twice")
        found[key] = value
    return found
