"""What the memory has for one sentence on its way through the decoders."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from smtflow import _native
from smtflow.base.config.learning import LearntWeights
from smtflow.base.io.files import split_tokens
from smtflow.language.constraints import ARGUMENT, ORDERED, meets_constraints, without_constraints
from smtflow.runtime.memory.bank import Index
from smtflow.stages.memory.lexicon import ANY, Lexicon, unpacked
from smtflow.stages.recase.capitals import initial_positions
from smtflow.stages.recase.forms import IF_UNKNOWN, START, Forms
from smtflow.systems.components.interface import Candidate

_MATCHES, _LEAST_SIMILARITY, _CLOSE = 4, 0.3, 0.8
# Of several pairs with the sentence's very tokens, so many vote.
_VOTES = 20
# A shorter label's words occur in many of the model's own pairs, and the decoder knows them all.
_LEAST_WHOLE = 4


@dataclass
class Found:
    index: Index
    are_corrections: bool
    matches: list[tuple[int, float]]
    """Each one's place in the index and its similarity, the best first."""
    is_telling: bool = True
    """Whether its matches may change the translation."""
    used: list[int] = field(default_factory=list)
    """The places of further pairs that gave rules."""

    @property
    def useful(self) -> list[tuple[int, float]]:
        """The tables have learnt the model's own pairs, so only a close one has more to say."""
        matches = self.matches[: _MATCHES * self.is_telling]
        return [e for e in matches if self.are_corrections or e[1] >= _CLOSE]


@dataclass
class Recall:
    line: str
    """The decoder's input, with its constraints."""
    words: str
    lexicon: Lexicon
    found: list[Found]
    """The corrections come first."""
    weights: LearntWeights

    @classmethod
    def of(
        cls,
        line: str,
        lexicon: Lexicon,
        indexes: Sequence[tuple[Index, bool]],
        weights: LearntWeights,
    ) -> "Recall":
        words = without_constraints(line)
        is_long, found = len(split_tokens(words)) >= _LEAST_WHOLE, []
        for index, are_corrections in indexes:
            matches = index.bitext.nearest(words, _VOTES, _LEAST_SIMILARITY)
            found.append(Found(index, are_corrections, matches, are_corrections or is_long))
        return cls(line, words, lexicon, found, weights)

    def hints(self, weights: Sequence[float], places: Sequence[int], splitter: Any) -> Any:
        caches = (e.index.cache(self.lexicon, splitter) for e in self.found if e.are_corrections)
        hints = _native.memory.Hints(weights, next(caches, None))
        for each in self.found:
            own = self.words, places, splitter, each.useful, each.are_corrections
            each.used = hints.add(self.lexicon.native, each.index.bitext, *own)
        return hints

    def nearest(self) -> tuple[Found, int, float] | None:
        firsts = [(each, *each.matches[0]) for each in self.found if each.matches]
        return max(firsts, key=lambda first: first[2], default=None)

    def whole(self, lower: Callable[[str], str]) -> Candidate | None:
        """The translation of a pair with the same tokens, if it meets the constraints."""
        arrange: Any = list if ORDERED in self.line else sorted
        wanted = arrange(ARGUMENT.findall(self.words))
        for each in (each for each in self.found if each.is_telling):
            equal = [each.index.tokens[place] for place, share in each.matches if share == 1]
            equal = [own for own in equal if arrange(ARGUMENT.findall(own.target)) == wanted]
            equal = [own for own in equal if meets_constraints(self.line, lower(own.target))]
            texts = [lower(own.target) for own in equal]
            if texts:
                text = texts[0] if each.are_corrections else max(texts, key=texts.count)
                return Candidate(text, 0, unpacked(equal[texts.index(text)].links))
        return None

    def learnt_words(self) -> tuple[set[str], set[str]]:
        """The source words and the target words of the corrections that gave rules."""
        pairs = [each.index.tokens[place] for each in self.found for place in each.used]
        sources, targets = " ".join(e.source for e in pairs), " ".join(e.target for e in pairs)
        return set(split_tokens(sources)), set(split_tokens(targets.lower()))

    def relinked(self, candidates: list[Candidate]) -> list[Candidate]:
        """A learnt phrase has no links of its own, so a text with a new word is aligned afresh."""
        learnt = self.learnt_words()[1] if self.lexicon.is_complete else set()
        new = {word for word in learnt if not self.lexicon.native.count(ANY, word)}
        return [
            each
            if new.isdisjoint(split_tokens(each.text))
            else replace(each, links=self.lexicon.constrained_links(self.line, each.text))
            for each in candidates
        ]

    def forms(self, lower: Callable[[str], str]) -> Forms:
        """Corrections tell the case of their words. The recaser knows the model's own pairs."""
        forms = {}
        for target in self._targets():
            tokens, words = split_tokens(target), split_tokens(lower(target))
            initial = set(initial_positions(tokens))
            for at, pair in enumerate(pairwise([START, *words])):
                if at not in initial or any(map(str.isupper, tokens[at][1:])):
                    forms[pair] = forms[IF_UNKNOWN, pair[1]] = tokens[at]
        return forms

    def _targets(self) -> Iterator[str]:
        """Yields the most telling one last."""
        for each in (each for each in self.found if each.are_corrections):
            near = [place for place, share in each.useful if share >= 0.5]
            for place in [*sorted(set(each.used)), *reversed(near)]:
                if not (target := each.index.tokens[place].target).isupper():
                    yield target
