"""Sharing the cores among requests: each runs in a thread, a few sentences at a turn."""

import asyncio
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from smtflow.runtime.translator import Pause

Result = TypeVar("Result")


class _Gate:
    """A semaphore that admits in the order of arrival."""

    def __init__(self, places: int) -> None:
        self._free = places
        self._lock = threading.Lock()
        self._waiting: deque[threading.Event] = deque()

    def enter(self) -> None:
        with self._lock:
            if self._free:
                self._free -= 1
                return
            self._waiting.append(turn := threading.Event())
        turn.wait()

    def leave(self) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.popleft().set()
            else:
                self._free += 1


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
