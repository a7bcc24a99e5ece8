"""A user's own scorer: a program that reads a source, a tab and a hypothesis on each line, and
prints a number for each."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from smtflow.base.errors import ProgramError
from smtflow.base.formats.model_file import LARGEST_SCORE
from smtflow.base.running.filters import run_filter
from smtflow.stages.rescore.scorers import Scores, SourcedList, by_list, groups_of

_BATCH_LINES = 500_000
_REMEDY = "Check the scorer's `command`: it must print one number for each line that it reads."


@dataclass(frozen=True)
class CommandScorer:
    command: Sequence[str]

    def score_lists(self, lists: Iterable[SourcedList], threads: int = 1) -> Iterator[Scores]:
        """The program is started once for many lists, since it may be slow to load."""
        for group in groups_of(lists, _BATCH_LINES):
            lines = [
                f"{_field(source)}\t{_field(text)}" for source, texts in group for text in texts
            ]
            yield from by_list(self._run(lines), group)

    def _run(self, lines: list[str]) -> Scores:
        scores = np.empty(len(lines))
        for index, answer in enumerate(run_filter(self.command, lines, _REMEDY)):
            try:
                scores[index] = float(answer)
            except ValueError:
                scores[index] = math.nan
            if not abs(scores[index]) <= LARGEST_SCORE:
                problem = f"is {answer[:40]!r}, not a number within ±{LARGEST_SCORE:,.0f}"
                raise ProgramError(problem, _REMEDY, f"the output of {self.command[0]}", index + 1)
        return scores


def _field(text: str) -> str:
    return " ".join(text.split())
