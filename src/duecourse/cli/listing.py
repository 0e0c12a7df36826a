"""The `algorithms` command."""

from textwrap import fill
from typing import Annotated

from typer import Argument

from duecourse.cli.messages import put


def algorithms(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Show its parameters.")] = None,
) -> None:
    """List the algorithms, or one's parameters."""
    from duecourse.algorithms.registry import NAMES, find
    from duecourse.report.columns import terminal_width, wrapped

    if name is None:
        put(wrapped([(each, find(each).summary) for each in NAMES]))
        put("\nFor the parameters of one: duecourse algorithms NAME")
        return
    algorithm = find(name)
    put(fill(f"{name}: {algorithm.summary}", terminal_width()))
    put(f"Honours: {', '.join([*sorted(algorithm.supports), 'pinned'])}")
    rows = []
    for key, field in algorithm.parameters().items():
        choices = field.metadata["choices"]
        meaning = field.metadata["meaning"] + (f" One of {', '.join(choices)}." if choices else "")
        rows.append((key, str(getattr(algorithm.defaults, key)).lower(), meaning))
    if rows:
        put("\n" + wrapped([("parameter", "default", ""), *rows]))
