"""Keeps other sites and oversized requests out, and notes who knows the secret."""

import re
from hmac import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse, RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_BODY_BYTES = 5 * 2**20
MAX_FILE_BYTES = 50 * 2**20
KNOWS_SECRET = "duecourse.knows_secret"  # a key of the request's scope

# Every route is also below the secret, so the page needs no cookie, which a browser may refuse.
_BELOW_SECRET = re.compile(r"/key/([^/]*)(/.*)?", re.S)
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?", re.I)
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def path_with(secret: str) -> str:
    return f"/key/{secret}/"


class Guard:
    def __init__(self, app: ASGIApp, secret: str | None) -> None:
        self._app, self._secret = app, secret

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        scope = {**scope, KNOWS_SECRET: False}
        if below := _BELOW_SECRET.fullmatch(scope["path"]):
            given, scope["path"] = below[1].encode(errors="replace"), below[2] or "/"
            scope[KNOWS_SECRET] = bool(
                self._secret and compare_digest(given, self._secret.encode())
            )
        # A plan comes with its last steps.
        is_large = scope["path"] == "/api/files" or (
            scope[KNOWS_SECRET] and scope["path"].startswith("/api/plans")
        )
        limit = MAX_FILE_BYTES if is_large else MAX_BODY_BYTES
        app = RedirectResponse(path_with(below[1])) if below and not below[2] else self._app
        await (_refusal(Headers(scope=scope), limit) or app)(scope, receive, send_guarded)


def _refusal(headers: Headers, limit: int) -> JSONResponse | None:
    host = headers.get("host", "")
    if not _OWN_HOST.fullmatch(host) or headers.get("origin", f"http://{host}") != f"http://{host}":
        return JSONResponse({"error": "this server answers only its own page"}, 403)
    # The server holds a body to its stated length, so only one without a length could be longer.
    if "transfer-encoding" in headers:
        return JSONResponse({"error": "the request must state its length"}, 411)
    if int(headers.get("content-length", 0)) > limit:
        return JSONResponse({"error": f"the request is over {limit // 2**20} MB"}, 413)
    return None
