"""The commands that make problem files: `template`, `generate` and `convert`."""

from collections.abc import Callable
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from duecourse.cli.messages import put, say
from duecourse.cli.options import Source, reads_source, text_option
from duecourse.model.errors import InputError

if TYPE_CHECKING:
    from duecourse.model.problem import Problem

Destination = Annotated[Path | None, Argument(metavar="[OUT]", help="The same as -o OUT.")]
Output = Annotated[Path | None, text_option("OUT", "The file to write.", "-o", "--output")]
Format = Annotated[
    str | None,
    text_option("FORMAT", "json, cicirello, orlib, geiger or pessoa.  [default: by OUT's ending]"),
]


def template(destination: Destination = None, output: Output = None) -> None:
    """Write a workbook to fill in.

    It is named orders.xlsx, unless OUT is given.
    """
    from duecourse.formats.io.files import check_destination, save
    from duecourse.formats.template import template_workbook

    path = _one_path(destination, output) or Path("orders.xlsx")
    check_destination(path)
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook, so its name must end in .xlsx")
    if path.exists():
        raise InputError(f"{path} exists and may hold your orders: choose another name")
    save(path, template_workbook())
    say(f"Wrote {path}. Fill it in, then run: duecourse solve {path} -o plan.xlsx")


def generate(
    destination: Destination = None,
    jobs: Annotated[int, Option("--jobs", "-n", metavar="N", help="How many jobs.")] = 60,
    machines: Annotated[int, Option(metavar="N", help="How many machines.")] = 1,
    plant: Annotated[
        bool, Option("--plant", help="An order book for machines of unlike speed and range.")
    ] = False,
    tf: Annotated[float | None, text_option("X", "No setups: tardiness factor.  [0.6]")] = None,
    rdd: Annotated[float | None, text_option("X", "No setups: due date range.  [0.6]")] = None,
    tau: Annotated[
        float | None, text_option("X", "Setups: due date tightness.  [0.6; for --plant 0.4]")
    ] = None,
    r: Annotated[
        float | None, text_option("X", "Setups: due date range.  [0.25]", "--r", "--R")
    ] = None,
    eta: Annotated[float | None, text_option("X", "Setups: their severity.  [0.25]")] = None,
    families: Annotated[int | None, text_option("N", "Setups by family, not by job.")] = None,
    seed: Annotated[int, Option(metavar="N", help="For the random numbers.")] = 0,
    output: Output = None,
    to: Format = None,
) -> None:
    """Make a random problem.

    --tf and --rdd choose the recipe of Potts and Van Wassenhove, and --plant an order book.
    Otherwise the recipe is that of Lee, Bhaskaran and Pinedo. Without OUT, the problem is printed.
    """
    from duecourse.model.generate import lee_bhaskaran_pinedo, potts_van_wassenhove, random_plant

    options = {"tf": tf, "rdd": rdd, "tau": tau, "r": r, "eta": eta, "families": families}
    given = {name: value for name, value in options.items() if value is not None}
    recipe: Callable[..., Problem] = lee_bhaskaran_pinedo
    if plant:
        recipe, chosen_by = random_plant, "--plant"
    elif given.keys() & {"tf", "rdd"}:
        recipe, chosen_by = potts_van_wassenhove, "--tf and --rdd"
    if foreign := [name for name in given if name not in signature(recipe).parameters]:
        raise InputError(f"--{foreign[0]} belongs to another recipe than {chosen_by}")
    problem = recipe(jobs, seed=seed, machines=machines, **given)
    _put(problem, _one_path(destination, output), to, inputs=[])


@reads_source
def convert(
    source: Source, destination: Destination = None, output: Output = None, to: Format = None
) -> None:
    """Write a problem in another format.

    Without OUT, the problem is printed.
    """
    _put(source.read(), _one_path(destination, output), to, source.paths())


def _one_path(destination: Path | None, output: Path | None) -> Path | None:
    if destination and output:
        raise InputError(f"both {destination} and -o {output} name the output: give one")
    return destination or output


def _put(problem: "Problem", path: Path | None, to: str | None, inputs: list[Path]) -> None:
    from duecourse.formats.io.files import check_destination, save
    from duecourse.formats.writing import problem_text

    if path is None:
        put(problem_text(problem, None, to))
        return
    check_destination(path, inputs)
    save(path, problem_text(problem, path, to).encode())
    machines = f" on {len(problem.machines):,} machines" if len(problem.machines) > 1 else ""
    say(f"Wrote {path}: {len(problem):,} jobs{machines}")
