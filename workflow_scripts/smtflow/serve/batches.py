"""Short lines of different requests that wait at the same time are translated together."""

import asyncio
from collections import deque
from dataclasses import dataclass

from smtflow.runtime.translator import Translator
from smtflow.serve.turns import Turns

_MOST_LINES = 8
_LONGEST_LINE = 500


def is_short_line(text: str) -> bool:
    return len(text) <= _LONGEST_LINE and "\n" not in text and "\r" not in text


@dataclass(frozen=True)
class _Waiting:
    translator: Translator
    line: str
    answer: asyncio.Future[str]


class Batches:
    def __init__(self, turns: Turns, threads: int) -> None:
        self._turns, self._threads = turns, threads
        self._waiting: deque[_Waiting] = deque()
        self._runners: set[asyncio.Task[None]] = set()

    async def translate(self, translator: Translator, line: str) -> str:
        answer: asyncio.Future[str] = asyncio.get_running_loop().create_future()
        self._waiting.append(_Waiting(translator, line, answer))
        self._runners = {runner for runner in self._runners if not runner.done()}
        if len(self._runners) < self._threads:
            self._runners.add(asyncio.create_task(self._run()))
        return await asyncio.shield(answer)

    async def _run(self) -> None:
        while self._waiting:
            translator = self._waiting[0].translator
            # The other threads get their share.
            size = min(_MOST_LINES, -(-len(self._waiting) // self._threads))
            batch = [each for each in self._waiting if each.translator is translator][:size]
            for each in batch:
                self._waiting.remove(each)
            await self._answer(translator, batch)

    async def _answer(self, translator: Translator, batch: list[_Waiting]) -> None:
        lines = [each.line for each in batch]
        try:
            translations = await self._turns.run(lambda _: translator.translate(lines))
        except Exception as error:  # It is raised in the one request that causes it.
            if len(batch) == 1:
                batch[0].answer.set_exception(error)
                return
            for each in batch:
                await self._answer(translator, [each])
            return
        for each, translation in zip(batch, translations, strict=True):
            each.answer.set_result(translation)
