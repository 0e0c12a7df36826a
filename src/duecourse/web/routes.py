"""The JSON API, which docs/page.md describes."""

from base64 import b64encode
from pathlib import Path
from typing import Any, Literal

from fastapi import APIRouter, HTTPException, Request, Response

from duecourse.report.output import renderer_for
from duecourse.web.requests import Book, SolveRequest, Work
from duecourse.web.solves import MAX_RUNNING, Solve, TooManySolves
from duecourse.web.views import book_view, plan_view
from duecourse.web.workspace import result_of

_POLL_SECONDS = 0.3
_EXAMPLE_OPTIONS = {
    "start": "2027-01-04T06:00",
    "shifts": ["Mon-Fri 06:00-22:00"],
    "closed": ["2027-01-06"],
}

router = APIRouter(prefix="/api")


@router.get("/example")
def example() -> dict[str, Any]:
    """The example order book."""
    # A wheel holds it here; a checkout, at the top.
    places = (Path(__file__).with_name("example"), Path(__file__).parents[3] / "examples")
    folder = next(filter(Path.is_dir, places))
    orders, setups = (
        {"name": name, "data": b64encode((folder / name).read_bytes()).decode()}
        for name in ("orders.csv", "changeovers.csv")
    )
    return {"orders": orders, "setups": setups, "options": _EXAMPLE_OPTIONS}


@router.post("/inspect")
def inspect(book: Book) -> dict[str, Any]:
    """How an order book is understood, and what is wrong with it."""
    return book_view(book)


@router.post("/evaluate")
def evaluate(work: Work) -> dict[str, Any]:
    """Times and costs a plan."""
    return plan_view(result_of(work))


@router.post("/export/{ending}")
def export(ending: Literal["xlsx", "csv", "html"], work: Work) -> Response:
    """The plan as a file."""
    content = renderer_for(Path(f"plan.{ending}"))(result_of(work))
    headers = {"Content-Disposition": f'attachment; filename="plan.{ending}"'}
    return Response(content, media_type="application/octet-stream", headers=headers)


@router.post("/solves", status_code=201)
def start_solve(work: SolveRequest, request: Request) -> dict[str, str]:
    """Starts a solve from the given plan."""
    try:
        return {"id": request.app.state.solves.start(result_of(work), work.time_limit)}
    except TooManySolves:
        raise HTTPException(429, f"{MAX_RUNNING} solves are running: wait for one") from None


@router.get("/solves/{key}")
def watch_solve(key: str, request: Request, seen: str = "") -> dict[str, Any]:
    """The solve's state after a short wait, with its plan unless that is version `seen`."""
    solve = _find(request, key)
    done = solve.wait(_POLL_SECONDS)
    if solve.failure:
        raise HTTPException(500, solve.failure)
    best = solve.best()
    version = str(hash((best.sequence, best.lower_bound, done)))
    return {
        "done": done,
        "compiling": solve.progress is not None and solve.progress.compiling,
        "seconds": best.seconds,
        "version": version,
        "plan": None if version == seen else plan_view(best),
    }


@router.delete("/solves/{key}", status_code=204)
def stop_solve(key: str, request: Request) -> None:
    """Ends the solve. Its best plan can still be fetched."""
    _find(request, key).stop()


def _find(request: Request, key: str) -> Solve:
    solve: Solve | None = request.app.state.solves.get(key)
    if solve is None:
        raise HTTPException(404, "that solve is no longer known to the server")
    return solve
