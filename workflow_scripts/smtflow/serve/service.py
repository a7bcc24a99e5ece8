"""What both protocols share: the limits, the key, and a request's way to a translator."""

import asyncio
import base64
import hmac
import re
from collections.abc import Callable
from contextlib import suppress

from starlette.exceptions import HTTPException
from starlette.requests import Request

from smtflow.base.config.serve import ServerSettings
from smtflow.runtime.results import Translation, joined
from smtflow.runtime.translator import Pause, Translator
from smtflow.serve.batches import Batches
from smtflow.serve.models import Models
from smtflow.serve.turns import Result, Turns


class Service:
    def __init__(self, models: Models, settings: ServerSettings) -> None:
        self.models, self.settings = models, settings
        self._turns = Turns(settings.threads, settings.queue)
        self._batches = Batches(self._turns, settings.threads)

    async def body(self, request: Request) -> bytes:
        limit = self.settings.body_bytes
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


def translate_text(
    translator: Translator, text: str, size: int, links: bool, pause: Pause
) -> list[Translation]:
    """Its line ends stay."""
    parts = re.split(r"(\r\n?|\n)", text)
    lists = translator.nbest(parts[::2], size, links=links, pause=pause)
    return joined(lists, parts, size)
