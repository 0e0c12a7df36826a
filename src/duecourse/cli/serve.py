"""The `serve` command."""

import os
import threading
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Option

from duecourse.cli.messages import say
from duecourse.cli.options import text_option
from duecourse.model.errors import InputError, require


def serve(
    port: Annotated[
        int, Option(metavar="N", min=0, max=65535, help="0 takes any free one.")
    ] = 8000,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open the page.")] = False,
    data: Annotated[
        Path | None, text_option("FOLDER", "Where plans are kept.  [default: your data folder]")
    ] = None,
) -> None:
    """Open the page for planners, on this computer only."""
    for module in ("fastapi", "uvicorn"):
        require(module, "web", "the page")
    import webbrowser

    from duecourse.algorithms.rehearsals import compiling_in_background
    from duecourse.web.guard import path_with
    from duecourse.web.keeping.database import Unusable
    from duecourse.web.keeping.folder import new_secret, secret_of, usual_folder
    from duecourse.web.keeping.plans import Plans
    from duecourse.web.server import create_app, listen, run_server

    folder = (data or usual_folder()).expanduser().absolute()
    if os.path.isfile(folder):  # noqa: PTH113, since Path raises where it may not look
        raise InputError(f"--data {folder}: this is a file: name a folder")
    with listen(port) as listener:
        plans, secret = Plans(folder), new_secret()
        with suppress(OSError):  # the database will say what is wrong with the folder
            secret = secret_of(folder)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}{path_with(secret)}"
        say(f"The page is at {address} until you press Ctrl-C.")
        try:
            plans.listed()
            say(f"Plans are kept in {plans.database.path}. Whoever has the address can open them.")
        except Unusable as error:
            say(f"Warning: no plan can be kept. {error}")
        if not no_browser:
            # Some browsers return only when they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with compiling_in_background():
            run_server(listener, create_app(plans, secret))
