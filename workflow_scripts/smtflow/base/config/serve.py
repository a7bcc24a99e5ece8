"""What a server allows."""

from dataclasses import dataclass
from pathlib import Path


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
    hosts: tuple[str, ...] = ()
    """The names, other than the loopback's own, by which a server there may be called."""
    is_loopback: bool = True
    idle_seconds: float = 10
    upload_bytes: int = 20_000_000
    documents: Path | None = None
    """The file in which uploads are kept. By default it is among the user's application data."""
    learns: bool = False
