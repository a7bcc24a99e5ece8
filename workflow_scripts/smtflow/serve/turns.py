"""Sharing the cores among requests: each runs in a thread, a few sentences at a turn."""

import asyncio
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from smtflow.runtime.translator import Pause

Result = TypeVar("Result")
_PATIENCE_SECONDS = 0.04


class _Gate:
    """A semaphore that admits in the order of arrival.

    Some work cannot pause, such as reading a large document. If no place has come free for a
    moment, the first in line therefore goes in beside it.
    """

    def __init__(self, places: int) -> None:
        self._free = places
        self._lock = threading.Lock()
        self._waiting: deque[threading.Event] = deque()
        self._last_entry = 0.0

    def enter(self) -> None:
        turn = threading.Event()
        with self._lock:
            self._waiting.append(turn)
            self._admit()
        while not turn.wait(_PATIENCE_SECONDS / 2):
            with self._lock:
                self._admit(time.monotonic() - self._last_entry > _PATIENCE_SECONDS)

    def leave(self) -> None:
        with self._lock:
            self._free += 1
            self._admit()

    def _admit(self, anyway: bool = False) -> None:
        if self._waiting and (self._free > 0 or anyway):
            self._free, self._last_entry = self._free - 1, time.monotonic()
            self._waiting.popleft().set()


class Turns:
    def __init__(self, threads: int, queue: int) -> None:
        self._gate = _Gate(threads)
        self._pool = ThreadPoolExecutor(queue)
        self._room = queue

    @contextmanager
    def admitted(self) -> Iterator[None]:
        """Around each request's wait and work."""
        if not self._room:
            raise HTTPException(429, "Too many requests are waiting", {"Retry-After": "1"})
        self._room -= 1
        try:
            yield
        finally:
            self._room += 1

    async def run(
        self, work: Callable[[Pause], Result], is_gone: Callable[[], bool] = lambda: False
    ) -> Result:
        """The work ends at its next pause once its client `is_gone`."""
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._pool, self._in_turns, work, is_gone)

    def _in_turns(self, work: Callable[[Pause], Result], is_gone: Callable[[], bool]) -> Result:
        def wait() -> None:
            self._gate.enter()
            if is_gone():
                raise ClientDisconnect

        def pause() -> None:
            self._gate.leave()
            wait()

        try:
            wait()
            return work(pause)
        finally:
            self._gate.leave()
