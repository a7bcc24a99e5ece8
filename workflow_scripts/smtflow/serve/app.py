"""The routes, and the server's life from its first request to its last."""

import logging
import signal
import socket
import sys
import traceback
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.resources import files
from logging.handlers import BufferingHandler

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from smtflow.base.errors import InputError, ModelError, ProgramError, StorageError
from smtflow.serve import access, deepl, description, libre, moses, uploads
from smtflow.serve.connections import impatient_protocol, room_for_connections
from smtflow.serve.editor import routes as editor
from smtflow.serve.service import Service

logger = logging.getLogger(__name__)

Handler = Callable[[Service, Request], Awaitable[Response]]

_KINDS = {"html": "text/html", "js": "text/javascript", "css": "text/css"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_PRIVATE_HEADERS = {"Cache-Control": "no-store"}


async def _page(service: Service, request: Request) -> Response:
    name = request.scope["path"][1:] or "index.html"
    content = (files(__package__) / "page" / name).read_bytes()
    return Response(content, media_type=_KINDS[name.rpartition(".")[2]])


async def _health(service: Service, request: Request) -> Response:
    return JSONResponse({"status": "ok"})


async def _refusal(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    key = "message" if request.scope["path"].startswith("/v2/") else "error"  # As DeepL has it.
    return JSONResponse({key: error.detail}, error.status_code, error.headers)


def build_app(service: Service) -> Starlette:
    def route(path: str, handler: Handler, *methods: str, is_private: bool = False) -> Route:
        async def endpoint(request: Request) -> Response:
            try:
                access.check(request, service.settings, is_private)
                response = await handler(service, request)
                response.headers.update(_HEADERS | _PRIVATE_HEADERS if is_private else _HEADERS)
                return response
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
            raise HTTPException(500, "The request failed; see the server's log")

        return Route(path, endpoint, methods=methods)

    routes = [
        route("/translate", libre.translate, "POST"),
        route("/detect", libre.detect_language, "POST"),
        route("/languages", libre.languages, "GET", "POST"),
        route("/RPC2", moses.call, "POST"),
        route("/health", _health, "GET"),
        route("/frontend/settings", description.settings, "GET"),
        route("/spec", description.specification, "GET"),
        route("/v2/translate", deepl.translate, "POST"),
        route("/v2/languages", deepl.languages, "GET", "POST"),
        route("/v2/glossary-language-pairs", deepl.glossary_languages, "GET"),
        route("/suggest", libre.suggest, "POST", is_private=True),
        route("/translate_file", uploads.translate_file, "POST", is_private=True),
        route("/download_file/{address}", uploads.download_file, "GET", is_private=True),
        route("/documents", editor.upload, "POST", is_private=True),
        *(
            route(f"/documents/{{address}}/{name}", handler, "POST", is_private=True)
            for name, handler in editor.ACTIONS.items()
        ),
        route("/", _page, "GET"),
        *(route(f"/{e.name}", _page, "GET") for e in (files(__package__) / "page").iterdir()),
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


@contextmanager
def holding_notes() -> Iterator[list[logging.LogRecord]]:
    """Programs read the server's address from its first line, so other messages must wait."""
    held, ours = BufferingHandler(sys.maxsize), logging.getLogger("smtflow")
    ours.addHandler(held)
    ours.propagate = False
    try:
        yield held.buffer
    finally:
        ours.removeHandler(held)
        ours.propagate = True


def serve(
    service: Service, listener: socket.socket, notes: Sequence[logging.LogRecord] = ()
) -> None:
    """Until SIGTERM or SIGINT, and then until the requests in hand are answered."""
    # A burst of connections is accepted before any idle one is closed, so that needs room too.
    room = room_for_connections()
    config = uvicorn.Config(
        build_app(service),
        http=impatient_protocol(service.settings.idle_seconds, room // 2),
        backlog=room // 8,
        access_log=False,
        log_level="error",
        ws="none",
    )
    server = uvicorn.Server(config)
    # A short request needs the interpreter many times, and waits this long for it each time.
    sys.setswitchinterval(0.0005)
    # uvicorn takes these over while it runs, and afterwards raises the signal again.
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, server.handle_exit)
    host, port = listener.getsockname()[:2]
    logger.info("Serving on http://%s:%d", f"[{host}]" if ":" in host else host, port)
    for note in notes:
        logger.handle(note)
    server.run([listener])
