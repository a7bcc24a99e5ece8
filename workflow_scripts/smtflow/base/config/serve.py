"""What a server allows."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ServerSettings:
    threads: int = 1
    api_key: str | None = None
    body_bytes: int = 1_000_000
    batch: int = 100
    """Texts in one request."""
    queue: int = 64
    """Requests in hand, running or waiting."""
    alternatives: int = 100
    body_seconds: float = 30
    origins: tuple[str, ...] = ()
    """The origins of the web pages that may call the server."""
