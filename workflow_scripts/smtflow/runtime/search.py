"""From prepared lines to each sentence's candidates, with the help of the memory."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

from smtflow.language.protect.lines import Line, pieces_of
from smtflow.runtime.ensemble import Ensemble
from smtflow.systems.components.interface import Candidate

if TYPE_CHECKING:
    from smtflow.runtime.memory.confidence import Signs
    from smtflow.runtime.memory.memory import Memory
    from smtflow.runtime.memory.recall import Recall
    from smtflow.stages.recase.forms import Forms

STEP = 4
Item = TypeVar("Item")
Pause = Callable[[], None]
"""Is called every few sentences. It may wait, or raise to end the work."""


def in_steps(items: list[Item], size: int, pause: Pause | None) -> Iterator[list[Item]]:
    for start in range(0, len(items), size):
        if pause and start:
            pause()
        yield items[start : start + size]


@dataclass(frozen=True)
class Outcome:
    sentence: str
    candidates: list[Candidate]
    recall: "Recall | None" = None
    forms: "Forms | None" = None


@dataclass(frozen=True)
class Search:
    ensemble: Ensemble
    memory: "Memory"

    def run(
        self,
        lines: Sequence[Line],
        size: int,
        threads: int = 1,
        links: bool = False,
        pause: Pause | None = None,
    ) -> Iterator[Outcome]:
        """Yields an outcome for each piece of the lines."""
        sentences = [piece for line in lines for piece in pieces_of(line)]
        for step in in_steps(sentences, STEP if pause else len(sentences) + 1, pause):
            yield from self.outcomes(step, size, threads, links)

    def outcomes(
        self, sentences: Sequence[str], size: int, threads: int = 1, links: bool = False
    ) -> Iterator[Outcome]:
        recalled = self.memory.recall(sentences)
        lists = self.ensemble.candidates(sentences, size, threads, links, recalled)
        if recalled is None:
            pairs = zip(sentences, lists, strict=True)
            yield from (Outcome(line, own, None, own[0].forms) for line, own in pairs)
            return
        lower = self.memory.tokenising.target.casing.lower
        for sentence, candidates, recall in zip(sentences, lists, recalled, strict=True):
            candidates = recall.relinked(candidates) if links else candidates
            if whole := recall.whole(lower):
                first = replace(candidates[0], text=whole.text, links=whole.links)
                candidates = [first, *(e for e in candidates if e.text != whole.text)][:size]
            yield Outcome(
                sentence, candidates, recall, {**candidates[0].forms, **recall.forms(lower)}
            )

    def signs(self, outcome: Outcome, chosen: Candidate) -> "Signs":
        from smtflow.runtime.memory.confidence import signs_of

        lexicon = self.memory.lexicon
        return signs_of(outcome.sentence, chosen, outcome.candidates, lexicon, outcome.recall)
