"""The JSON API that programs can rely on. docs/page.md describes it."""

from base64 import b64encode
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool

from duecourse.formats.mapping.settings import settings_text, with_mapping
from duecourse.formats.template import template_workbook
from duecourse.model.errors import InputError
from duecourse.model.result import Result
from duecourse.planning.saved import with_table_hours
from duecourse.report.output import renderer_for
from duecourse.web.board import Board
from duecourse.web.boards import Boards
from duecourse.web.display import display_view
from duecourse.web.inspection import inspection
from duecourse.web.reading import stated_options
from duecourse.web.requests import Book, SolveRequest, Work
from duecourse.web.solves import Solve, Solves
from duecourse.web.views import View, result_view

_POLL_SECONDS = 0.3
_EXAMPLE_OPTIONS = {
    "start": "2027-01-04T06:00",
    "shifts": ["Mon-Fri 06:00-22:00"],
    "closed": ["2027-01-06"],
}


async def _boards(request: Request) -> Boards:
    return request.app.state.boards  # type: ignore[no-any-return]


async def _solves(request: Request) -> Solves:
    return request.app.state.solves  # type: ignore[no-any-return]


TheBoards = Annotated[Boards, Depends(_boards)]
TheSolves = Annotated[Solves, Depends(_solves)]


async def _solve(key: str, solves: TheSolves) -> Solve:
    if solve := solves.get(key):
        return solve
    raise HTTPException(404, "that solve is no longer known to the server")


TheSolve = Annotated[Solve, Depends(_solve)]

router = APIRouter(prefix="/api")


@router.get("/example")
def example() -> View:
    """The example order book."""
    # A wheel holds it here; a checkout, at the top.
    places = (Path(__file__).with_name("example"), Path(__file__).parents[3] / "examples")
    folder = next(filter(Path.is_dir, places))
    orders, setups = (
        {"name": name, "data": b64encode((folder / name).read_bytes()).decode()}
        for name in ("orders.csv", "changeovers.csv")
    )
    return {"orders": orders, "setups": setups, "options": _EXAMPLE_OPTIONS}


@router.get("/template")
def template() -> Response:
    """A workbook to fill in."""
    return _download(template_workbook(), "orders.xlsx")


@router.post("/files", status_code=201)
async def add_file(request: Request, boards: TheBoards) -> dict[str, str]:
    """Takes the body as a file, which a book can then name by its id."""
    return {"id": await run_in_threadpool(boards.uploads.add, await request.body())}


@router.post("/inspect")
def inspect(book: Book, boards: TheBoards) -> View:
    """How an order book is understood, and what is wrong with it."""
    return inspection(book, boards)


@router.post("/settings")
def settings(book: Book, boards: TheBoards) -> Response:
    """A book's options as a settings file. The start is left out, since it is soon stale."""
    undated = book.model_copy(update={"options": book.options.model_copy(update={"start": None})})
    options = stated_options(undated, boards.uploads)
    with suppress(InputError):  # of a book that cannot be read yet, the options are kept
        read = boards.order_book(book)
        options = with_mapping(options, read.mapping, read.findings)
    return _download(settings_text(options).encode(), "plant.toml")


@router.post("/evaluate")
def evaluate(work: Work, boards: TheBoards, brief: bool = False) -> View:
    """Times and costs a plan."""
    board = boards.board(work)
    return _plan(board, board.result(), brief)


@router.post("/export/{ending}")
def export(
    ending: Literal["xlsx", "csv", "html", "json"], work: Work, boards: TheBoards
) -> Response:
    """The plan as a file."""
    name, board = f"plan.{ending}", boards.board(work)
    result = with_table_hours(board.result_to_export(), boards.table_hours(board))
    return _download(renderer_for(Path(name))(result), name)


@router.post("/solves", status_code=201)
def start_solve(work: SolveRequest, boards: TheBoards, solves: TheSolves) -> dict[str, str]:
    """Starts a solve from the given plan."""
    return {"id": solves.start(Solve(boards.board(work), work.time_limit))}


@router.get("/solves/{key}")
def watch_solve(solve: TheSolve, seen: str = "", brief: bool = False) -> View:
    """The solve's state after a short wait, with its plan unless that is version `seen`."""
    state, best = awaited(solve)
    return state | {"plan": None if state["version"] == seen else _plan(solve.board, best, brief)}


@router.delete("/solves/{key}", status_code=204)
def stop_solve(solve: TheSolve) -> None:
    """Ends the solve. Its best plan can still be fetched."""
    solve.stop()


def awaited(solve: Solve) -> tuple[View, Result]:
    done = solve.wait(_POLL_SECONDS)
    if solve.failure:
        raise HTTPException(500, solve.failure)
    best = solve.best()
    return {
        "done": done,
        "compiling": solve.progress is not None and solve.progress.compiling,
        "seconds": best.seconds,
        "version": str(hash((best.sequences, best.lower_bound, done))),
    }, best


def _plan(board: Board, result: Result, brief: bool) -> View:
    return result_view(board, result) | ({} if brief else display_view(result))


def _download(content: bytes, name: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type="application/octet-stream", headers=headers)
