"""The routes, and the server's life from its first request to its last."""

import logging
import signal
import socket
import traceback
from collections.abc import Awaitable, Callable
from importlib.resources import files

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from smtflow.base.errors import InputError, ModelError, ProgramError, StorageError
from smtflow.serve import libre, moses
from smtflow.serve.service import Service

logger = logging.getLogger(__name__)

Handler = Callable[[Service, Request], Awaitable[Response]]

_PAGE = {
    "/": ("index.html", "text/html"),
    "/page.js": ("page.js", "text/javascript"),
    "/page.css": ("page.css", "text/css"),
}
_NOTHING_FROM_ELSEWHERE = {"Content-Security-Policy": "default-src 'self'; img-src data:"}


async def _page(service: Service, request: Request) -> Response:
    name, kind = _PAGE[request.scope["path"]]
    content = (files(__package__) / "page" / name).read_bytes()
    return Response(content, headers=_NOTHING_FROM_ELSEWHERE, media_type=kind)


async def _health(service: Service, request: Request) -> Response:
    return JSONResponse({"status": "ok"})


async def _refusal(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    return JSONResponse({"error": error.detail}, error.status_code, error.headers)


def build_app(service: Service) -> Starlette:
    def route(path: str, handler: Handler, *methods: str) -> Route:
        async def endpoint(request: Request) -> Response:
            try:
                return await handler(service, request)
            except HTTPException:
                raise
            except ClientDisconnect:
                return Response(status_code=400)
            except (ModelError, ProgramError, StorageError) as error:
                logger.error("error: %s", error)
            except InputError as error:
                raise HTTPException(400, str(error)) from None
            except Exception as error:  # Its message might quote the text.
                place = "".join(traceback.format_tb(error.__traceback__))
                logger.error("error: a request failed with %s\n%s", type(error).__name__, place)
            raise HTTPException(500, "Cannot translate the text; see the server's log")

        return Route(path, endpoint, methods=methods)

    routes = [
        route("/translate", libre.translate, "POST"),
        route("/detect", libre.detect_language, "POST"),
        route("/languages", libre.languages, "GET", "POST"),
        route("/RPC2", moses.call, "POST"),
        route("/health", _health, "GET"),
        *(route(path, _page, "GET") for path in _PAGE),
    ]
    sharing = Middleware(
        CORSMiddleware,
        allow_origins=service.settings.origins,
        allow_methods=["GET", "POST"],
        allow_headers=["Authorization"],
    )
    return Starlette(
        routes=routes,
        middleware=[sharing] if service.settings.origins else [],
        exception_handlers={HTTPException: _refusal},
    )


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0][0]
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        problem = f"cannot be listened on ({error.strerror})"
        raise InputError(problem, "Give another --host or --port.", f"{host}:{port}") from None
    # Connections inherit this. Without it, an answer's body waits for its head to be confirmed.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(service: Service, listener: socket.socket) -> None:
    """Until SIGTERM or SIGINT, and then until the requests in hand are answered."""
    server = uvicorn.Server(
        uvicorn.Config(build_app(service), access_log=False, log_level="error", ws="none")
    )
    # uvicorn takes these over while it runs, and afterwards raises the signal again.
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, server.handle_exit)
    host, port = listener.getsockname()[:2]
    logger.info("Serving on http://%s:%d", f"[{host}]" if ":" in host else host, port)
    server.run([listener])
