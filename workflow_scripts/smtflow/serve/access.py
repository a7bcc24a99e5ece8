"""Who may call what. Translating is open, and whatever stores or reads a user's text is private."""

import ipaddress
from urllib.parse import urlsplit

from starlette.exceptions import HTTPException
from starlette.requests import Request

from smtflow.base.config.serve import ServerSettings


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return f".{host.rstrip('.')}".endswith(".localhost")


def _host_of(request: Request) -> str:
    """A client that names no host is no browser."""
    try:
        return urlsplit(f"//{request.headers.get('host', 'localhost')}").hostname or "?"
    except ValueError:
        return "?"


def _is_foreign(request: Request) -> bool:
    """Whether a page of another origin sent it."""
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("origin")
    return origin is not None and origin.partition("://")[2] != request.headers.get("host")


def check(request: Request, settings: ServerSettings, is_private: bool) -> None:
    """A foreign page could otherwise reach a server on the user's own machine through the browser.

    It could post a form there, or give its own name the loopback address.
    """
    host, origin = _host_of(request), request.headers.get("origin")
    is_local = settings.is_loopback and is_loopback(host)
    is_named = bool({"*", host} & {each.lower() for each in settings.hosts})
    if settings.is_loopback and not (is_local or is_named):
        raise HTTPException(403, "The server does not go by this name; see --allow-host")
    if _is_foreign(request) and (is_private or request.method == "POST"):
        if is_private:
            raise HTTPException(403, "Only the server's own page may do this")
        if settings.is_loopback and not {"*", origin} & set(settings.origins):
            raise HTTPException(403, "Pages of this origin are not let in; see --allow-origin")
    is_forwarded = any(name in request.headers for name in ("forwarded", "x-forwarded-for"))
    if is_private and settings.api_key is None and (is_forwarded or not is_local):
        raise HTTPException(403, "Beyond the loopback address, this needs a server with --api-key")
