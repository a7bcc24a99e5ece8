"""Closing the connections that send no request, so that they cannot use up the server's files."""

import asyncio
import resource
from contextlib import suppress
from typing import Any

from uvicorn.protocols.http.h11_impl import H11Protocol

_MOST_FILES = 16_384
_OTHER_FILES = 100


def room_for_connections() -> int:
    """Raises the process's limit of open files, and returns how many may be connections."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST_FILES if hard == resource.RLIM_INFINITY else min(hard, _MOST_FILES)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))
    return max(16, min(resource.getrlimit(resource.RLIMIT_NOFILE)[0], _MOST_FILES) - _OTHER_FILES)


def impatient_protocol(seconds: float, most_idle: int) -> type[H11Protocol]:
    """uvicorn's own time limit starts only after an answer, and ends at the next byte."""
    waiting: dict[Any, asyncio.TimerHandle] = {}

    class Impatient(H11Protocol):
        def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
            super().connection_made(transport)
            self._wait()
            if len(waiting) > most_idle:
                next(iter(waiting))._give_up()

        def on_response_complete(self) -> None:
            self._wait()
            super().on_response_complete()

        def connection_lost(self, exc: Exception | None) -> None:
            self._stop_waiting()
            super().connection_lost(exc)

        def _wait(self) -> None:
            self._stop_waiting()
            waiting[self] = self.loop.call_later(seconds, self._give_up)

        def _stop_waiting(self) -> None:
            if timer := waiting.pop(self, None):
                timer.cancel()

        def _give_up(self) -> None:
            self._stop_waiting()
            if self.cycle is None or self.cycle.response_complete:
                self.transport.close()

    return Impatient
