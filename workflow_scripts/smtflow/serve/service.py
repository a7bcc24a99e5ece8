"""What all protocols share: the limits, the key, and a request's way to a translator."""

import asyncio
import base64
import hmac
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request

from smtflow.base.config.serve import ServerSettings
from smtflow.base.errors import StorageError
from smtflow.runtime.results import Translation, joined
from smtflow.runtime.translator import Pause, Translator
from smtflow.serve.batches import Batches
from smtflow.serve.models import Models
from smtflow.serve.shelf import Shelf
from smtflow.serve.turns import Result, Turns


class Service:
    def __init__(self, models: Models, settings: ServerSettings) -> None:
        self.models, self.settings = models, settings
        self._turns = Turns(settings.threads, settings.queue)
        self._batches = Batches(self._turns, settings.threads)

    @cached_property
    def shelf(self) -> Shelf:
        """It is made on first use, and only its owner may read it."""
        data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
        path = self.settings.documents or data / "smtflow" / "documents.sqlite"
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if not path.exists():
                path.touch(0o600)
        except OSError as error:
            raise StorageError(str(error.strerror), "Name another --documents.", path) from None
        return Shelf(path)

    async def body(self, request: Request, limit: int | None = None) -> bytes:
        limit = limit or self.settings.body_bytes
        too_large = HTTPException(413, f"The request is larger than {limit} bytes")
        if int(request.headers.get("content-length", 0)) > limit:
            raise too_large
        body = bytearray()
        try:
            async with asyncio.timeout(self.settings.body_seconds):
                async for chunk in request.stream():
                    body += chunk
                    if len(body) > limit:
                        raise too_large
        except TimeoutError:
            raise HTTPException(408, "The request took too long to arrive") from None
        return bytes(body)

    def require_key(self, request: Request, given: object) -> None:
        """The key may come as a field, a bearer token, or the password of basic authentication."""
        if (key := self.settings.api_key) is None:
            return
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        offered = [given.encode(errors="replace") if isinstance(given, str) else b""]
        if scheme.lower() == "basic":
            with suppress(ValueError):
                offered.append(base64.b64decode(token).partition(b":")[2])
        else:
            offered.append(token.encode("latin-1"))
        if not any(hmac.compare_digest(each, key.encode()) for each in offered):
            raise HTTPException(403, "Invalid API key")

    async def run(self, request: Request, work: Callable[[Pause], Result]) -> Result:
        """After the body has been read, all that a client can still send is its leaving."""
        with self._turns.admitted():
            leaving = asyncio.ensure_future(request.receive())
            try:
                return await self._turns.run(work, leaving.done)
            finally:
                leaving.cancel()

    async def translate_short_line(self, translator: Translator, line: str) -> str:
        with self._turns.admitted():
            return await self._batches.translate(translator, line)


def is_weblates_probe(models: Models, texts: list[str], source: str, target: str) -> bool:
    """Weblate saves a service's settings only once it has translated this, whatever it serves."""
    is_probe = (texts, source.lower(), target.lower()) == (["test"], "en", "de")
    return is_probe and not models.serves(source, target)


def translate_text(
    translator: Translator, text: str, size: int, links: bool, pause: Pause
) -> list[Translation]:
    """Its line ends stay."""
    parts = re.split(r"(\r\n?|\n)", text)
    if len(parts) > 1 and size == 1 and not links and (known := translator.exact_match(text)):
        return [Translation(known, 0)]
    lists = translator.nbest(parts[::2], size, links=links, pause=pause)
    return joined(lists, parts, size)
