"""The routes that only the page uses. They change with it, so the schema leaves them out."""

from fastapi import APIRouter, HTTPException
from fastapi.responses import HTMLResponse, JSONResponse

from duecourse.report.daily_load import daily_loads
from duecourse.report.page import run_list_fragment
from duecourse.web import requests, steps
from duecourse.web.differences import export_differences, plan_differences
from duecourse.web.questions import new_order, promise_dates, try_move, why
from duecourse.web.replanning import Replanning
from duecourse.web.routes import TheBoards, TheSolve, TheSolves
from duecourse.web.solves import Solve
from duecourse.web.updating import with_export
from duecourse.web.views import View, book_view, changes_view, plan_view

router = APIRouter(prefix="/api/board", include_in_schema=False)


@router.post("")
def board(asked: requests.BoardRequest, boards: TheBoards) -> JSONResponse:
    now = boards.board(asked.work)
    before = asked.before and boards.board(asked.before)
    blamed = [asked.blamed] if asked.blamed else []
    # A response of its own spares thousands of values a second pass.
    return JSONResponse(
        {
            "book": None if asked.known == now.key else book_view(now),
            "plan": plan_view(now),
            "previous": steps.with_interrupted(now),
            "changes": before and changes_view(before, now, blamed=blamed),
        }
    )


@router.post("/move")
def move(asked: requests.MoveRequest, boards: TheBoards) -> JSONResponse:
    board = boards.board(asked.work)
    return JSONResponse(try_move(board, asked.job, asked.machine, asked.before))


@router.post("/explain")
def explain(asked: requests.OrderRequest, boards: TheBoards) -> View:
    return why(boards.board(asked.work), asked.job)


@router.post("/promise")
def promise(asked: requests.PromiseRequest, boards: TheBoards) -> View:
    work, board = asked.work, boards.board(asked.work)
    order = new_order(board, asked.order, asked.kind) if asked.kind else asked.order
    edits = work.edits.model_copy(update={"added": [*work.edits.added, order]})
    with_order = boards.board(work.model_copy(update={"edits": edits}))
    return promise_dates(board, with_order, order.job) | {
        "order": order.model_dump(exclude_defaults=True)
    }


@router.post("/compare")
def compare(asked: requests.CompareRequest, boards: TheBoards) -> View:
    return plan_differences(boards.board(asked.before), boards.board(asked.work))


@router.post("/mark")
def mark(asked: requests.MarkRequest, boards: TheBoards) -> View:
    return steps.work_view(steps.marked(boards.board(asked.work), asked))


@router.post("/export")
def export(asked: requests.ExportRequest, boards: TheBoards) -> View:
    boards.uploads.require([asked.book.orders, asked.orders])
    book, notes = with_export(asked.book, asked.orders, boards.uploads)
    return {"book": book.model_dump(exclude_unset=True, exclude_none=True), "notes": notes}


@router.post("/differences")
def differences(asked: requests.DayRequest, boards: TheBoards) -> View:
    board = boards.board(asked.work)
    before, after = map(boards.order_book, (asked.work.book, asked.book or asked.work.book))
    found = export_differences(board, before, after, asked.start)
    return found | steps.still_open(board, after, asked.start)


@router.post("/next-day")
def next_day(asked: requests.DayRequest, boards: TheBoards) -> View:
    export = boards.order_book(asked.book) if asked.book else None
    return steps.work_view(steps.next_day(boards.board(asked.work), asked, export))


@router.post("/loads")
def loads(asked: requests.AboutWork, boards: TheBoards) -> list[View]:
    return [load._asdict() for load in daily_loads(boards.board(asked.work).schedule)]


@router.post("/run-list")
def run_list(asked: requests.RunListRequest, boards: TheBoards) -> HTMLResponse:
    board = boards.board(asked.work)
    return HTMLResponse(run_list_fragment(board.schedule, asked.most, board.today.outset))


@router.post("/solves", status_code=201)
def start_search(asked: requests.SearchRequest, boards: TheBoards, solves: TheSolves) -> View:
    board, seconds = boards.board(asked.work), asked.time_limit
    if asked.replan is None:
        return {"id": solves.start(Solve(board, seconds))}
    since = boards.board(asked.replan.since or asked.work)
    return {"id": solves.start(Replanning(board, seconds, asked.replan, since))}


@router.get("/solves/{key}/options")
def replan_options(solve: TheSolve) -> JSONResponse:
    if not (isinstance(solve, Replanning) and solve.finished.is_set()):
        raise HTTPException(404, "that is no finished replan")
    return JSONResponse(solve.options())
