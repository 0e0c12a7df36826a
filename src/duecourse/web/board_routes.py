"""The routes that only the page uses. They change with it, so the schema leaves them out."""

from fastapi import APIRouter, HTTPException
from fastapi.responses import HTMLResponse, JSONResponse

from duecourse.report.page import run_list_fragment
from duecourse.web import requests
from duecourse.web.differences import export_differences, plan_differences
from duecourse.web.questions import promise_dates, try_move, why
from duecourse.web.replanning import Replanning
from duecourse.web.routes import TheBoards, TheSolve, TheSolves
from duecourse.web.solves import Solve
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
            "changes": before and changes_view(before.schedule, now.schedule, blamed),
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
    work = asked.work
    edits = work.edits.model_copy(update={"added": [*work.edits.added, asked.order]})
    with_order = boards.board(work.model_copy(update={"edits": edits}))
    return promise_dates(boards.board(work), with_order, asked.order.job)


@router.post("/compare")
def compare(asked: requests.CompareRequest, boards: TheBoards) -> View:
    return plan_differences(*(boards.board(w).schedule for w in (asked.before, asked.work)))


@router.post("/differences")
def differences(asked: requests.DifferencesRequest, boards: TheBoards) -> View:
    return export_differences(*map(boards.order_book, (asked.before, asked.book)))


@router.post("/run-list")
def run_list(asked: requests.RunListRequest, boards: TheBoards) -> HTMLResponse:
    return HTMLResponse(run_list_fragment(boards.board(asked.work).schedule, asked.most))


@router.post("/solves", status_code=201)
def start_search(asked: requests.SearchRequest, boards: TheBoards, solves: TheSolves) -> View:
    board, seconds = boards.board(asked.work), asked.time_limit
    if asked.replan is None:
        return {"id": solves.start(Solve(board, seconds))}
    since = boards.board(asked.replan.since or asked.work).schedule
    return {"id": solves.start(Replanning(board, seconds, asked.replan, since))}


@router.get("/solves/{key}/options")
def replan_options(solve: TheSolve) -> JSONResponse:
    if not (isinstance(solve, Replanning) and solve.finished.is_set()):
        raise HTTPException(404, "that is no finished replan")
    return JSONResponse(solve.options())
