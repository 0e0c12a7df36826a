"""The application, and its server on loopback."""

import gc
import mimetypes
import os
import socket
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from duecourse import __version__
from duecourse.model.errors import InputError
from duecourse.report.page import render
from duecourse.web import board_routes, routes
from duecourse.web.boards import Boards
from duecourse.web.guard import Guard
from duecourse.web.keeping import routes as keeping
from duecourse.web.keeping.database import Unusable
from duecourse.web.keeping.plans import OutOfDate, Plans, UnknownPlan
from duecourse.web.messages import error_words
from duecourse.web.solves import Solves, TooManySolves
from duecourse.web.uploads import UnknownFiles

_HERE = Path(__file__).parent
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_OF_PLANS: dict[type[Exception], tuple[int, str]] = {
    UnknownPlan: (404, "this plan has been deleted"),
    OutOfDate: (412, "this plan has been changed in another tab or browser"),
    Unusable: (507, ""),
}


def create_app(plans: Plans | None = None, secret: str | None = None) -> FastAPI:
    """Without plans and a secret, it keeps nothing."""
    # Windows' registry may call these plain text, which a browser refuses to run.
    for ending, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)
    # The interactive API pages would load their scripts from the internet.
    app = FastAPI(title="duecourse", version=__version__, docs_url=None, redoc_url=None)
    app.state.solves = Solves()
    app.state.boards = Boards()
    app.state.plans = plans
    app.add_middleware(Guard, secret=secret if plans else None)
    app.include_router(routes.router)
    app.include_router(board_routes.router)
    app.include_router(keeping.router)
    app.mount("/static", StaticFiles(directory=_HERE / "static"))
    for kind in (
        InputError,
        UnknownFiles,
        TooManySolves,
        RequestValidationError,
        HTTPException,
        *_OF_PLANS,
    ):
        app.add_exception_handler(kind, _error)

    @app.get("/", include_in_schema=False)
    def page() -> HTMLResponse:
        return HTMLResponse((_HERE / "page.html").read_text(encoding="utf-8"))

    @app.get("/report.css", include_in_schema=False)
    def report_style() -> Response:
        return Response(render("style.css"), media_type="text/css")

    return app


def listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(
            f"port {port} cannot be used ({cause}): give another with --port"
        ) from None
    # Otherwise the body of each answer waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def run_server(listener: socket.socket, app: FastAPI | None = None) -> None:
    config = uvicorn.Config(app or create_app(), log_level="warning", timeout_graceful_shutdown=2)
    gc.freeze()  # a collection that walks all imported modules would hold up a drag
    uvicorn.Server(config).run([listener])


def _error(_: Request, error: Exception) -> JSONResponse:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code)
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"][1:])) or "the request"
        return JSONResponse({"error": f"{place}: {first['msg']}"}, 422)
    if type(error) in _OF_PLANS:
        status, text = _OF_PLANS[type(error)]
        return JSONResponse({"error": text or str(error)}, status)
    if isinstance(error, UnknownFiles):
        return JSONResponse({"error": "send these files again", "files": error.ids}, 409)
    return JSONResponse(
        {"error": error_words(error)}, 429 if isinstance(error, TooManySolves) else 400
    )
