"""Translations with their scores and word links, in terms of the raw text."""

import heapq
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from smtflow.base.io.files import split_tokens
from smtflow.language.protect.lines import Line
from smtflow.language.protect.restore import unmask
from smtflow.language.segments import Code
from smtflow.language.tokens.offsets import Span, locate
from smtflow.systems.components.interface import Candidate, Links

if TYPE_CHECKING:
    from smtflow.files.memory.store import Pair


@dataclass(frozen=True)
class Match:
    """A pair of the memory, and how near its source is to a text."""

    source: str
    target: str
    similarity: float
    """One less the share of words that differ. It is 1 where only case or accelerators do."""
    context: str = ""
    origin: str = ""
    is_correction: bool = False
    is_exact: bool = False

    @classmethod
    def of(
        cls, pair: "Pair", similarity: float, is_correction: bool, is_exact: bool = False
    ) -> "Match":
        flags = is_correction, is_exact
        return cls(pair.source, pair.target, similarity, pair.context, pair.origin, *flags)


@dataclass(frozen=True)
class Translation:
    text: str
    score: float
    """Higher is better. It compares only the translations of one line."""
    source_words: list[Span] = field(default_factory=list)
    """Where each word starts and ends in the line, as a slice would have it."""
    target_words: list[Span] = field(default_factory=list)
    """The same in `text`."""
    links: Links = field(default_factory=list)
    """Pairs of indices into those two lists."""
    codes: list[Code] = field(default_factory=list)
    """If the source was a segment with inline codes, these are those of the stand-ins in `text`."""
    confidence: float = 0
    """An estimate of how much of it is right, from 0 to 1."""
    unknown_words: list[str] = field(default_factory=list)
    """The source's words that the model has never seen."""
    doubtful_words: list[str] = field(default_factory=list)
    """The words of `text` that are most likely wrong."""
    match: Match | None = None
    """The memory's nearest pair."""

    def source_of(self, line: str, start: int, end: int) -> str:
        """The stretch of the line that is linked to `text[start:end]`."""
        sources = [
            self.source_words[source]
            for source, target in self.links
            if start < self.target_words[target][1] and self.target_words[target][0] < end
        ]
        return line[min(sources)[0] : max(sources)[1]] if sources else ""


Scored = TypeVar("Scored", Candidate, Translation)
_Choice = tuple[float, tuple[tuple[int, int], ...]]
"""A loss against the best, and each list and rank where it departs from that."""


def _departures(choices: list[_Choice], index: int, losses: list[float]) -> list[_Choice]:
    """Each choice with each later rank of one more list."""
    return [
        (loss + extra, (*earlier, (index, rank)))
        for loss, earlier in choices
        for rank, extra in enumerate(losses, 1)
    ]


def best_choices(lists: Sequence[Sequence[Scored]], size: int) -> list[list[Scored]]:
    """The best ways to take one of each list, which is sorted."""
    best: list[_Choice] = [(0.0, ())]
    for index, candidates in enumerate(lists):
        losses = [candidates[0].score - each.score for each in candidates[1:size]]
        departures = _departures(best, index, losses)
        best = heapq.nsmallest(size, best + departures)
    chosen = (dict(ranks) for _, ranks in best)
    return [[each[ranks.get(index, 0)] for index, each in enumerate(lists)] for ranks in chosen]


def linked(raw: str, line: Line, choice: Sequence[Candidate], text: str) -> Translation:
    """`text` is what became of the candidates for the pieces of `line`, which was `raw`."""
    sources: list[str] = []
    targets: list[str] = []
    links: Links = []

    def add_copied(part: str) -> None:
        for word in part.split():
            links.append((len(sources), len(targets)))
            sources.append(word)
            targets.append(word)

    candidates = iter(choice)
    for cell in line:
        add_copied(cell.before)
        for sentence in cell.sentences:
            tokens = iter(split_tokens(sentence.cased))
            arguments = {w.token: w.cased for w in sentence.words if w.term in w.written}
            for piece, candidate in zip(sentence.pieces, candidates, strict=False):
                links += [(len(sources) + s, len(targets) + t) for s, t in candidate.links]
                words = islice(tokens, len(split_tokens(piece)))
                sources += (unmask(word, cell.kept) for word in words)
                targets += (
                    unmask(arguments.get(word, word), cell.kept)
                    for word in split_tokens(candidate.text)
                )
        add_copied(cell.after)
    (source_words, source_at), (target_words, target_at) = _seen(sources, raw), _seen(targets, text)
    pairs = {(source_at[s], target_at[t]) for s, t in links if s in source_at and t in target_at}
    score = sum(candidate.score for candidate in choice)
    return Translation(text, score, source_words, target_words, sorted(pairs))


def joined(
    lists: Sequence[Sequence[Translation]], parts: Sequence[str], size: int
) -> list[Translation]:
    """Joins the translations of a text whose `parts` are its lines and their gaps in turn."""
    if len(lists) == 1:
        return list(lists[0])
    results = []
    for choice in best_choices(lists, size):
        whole, texts, source_at, target_at = Translation("", 0), [], 0, 0
        for each, line, gap in zip(choice, parts[::2], [*parts[1::2], ""], strict=True):
            sources, targets = len(whole.source_words), len(whole.target_words)
            whole.links.extend((s + sources, t + targets) for s, t in each.links)
            whole.source_words.extend((a + source_at, b + source_at) for a, b in each.source_words)
            whole.target_words.extend((a + target_at, b + target_at) for a, b in each.target_words)
            texts.append(each.text + gap)
            source_at, target_at = source_at + len(line + gap), target_at + len(texts[-1])
        results.append(replace(whole, text="".join(texts), score=sum(e.score for e in choice)))
    return results


def _seen(tokens: Sequence[str], text: str) -> tuple[list[Span], dict[int, int]]:
    """The spans that are not empty, and the place among them of each such token."""
    spans = {at: span for at, span in enumerate(locate(tokens, text)) if span[0] < span[1]}
    return list(spans.values()), {at: place for place, at in enumerate(spans)}


def in_proportion(source: str, translation: Translation) -> Translation:
    """Links words by their places alone, for a decoder that tells no links."""
    ours, theirs = (
        [word.span() for word in re.finditer(r"\w+|\S", text)]
        for text in (source, translation.text)
    )
    links = [(at * len(ours) // len(theirs), at) for at in range(len(theirs)) if ours]
    return replace(translation, source_words=ours, target_words=theirs, links=links)
