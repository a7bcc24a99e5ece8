"""Known words that can stand for an unknown one: another inflection, or its parts."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import permutations

_LONGEST_ENDING = 3
_SHORTEST_STEM = 5
_LEAST_STEMS = 20
"""Two endings alternate if so many stems have both."""
_LONGEST_WORD = 100

Splitter = Callable[[str], list[str]]


class BackOff:
    def __init__(self, counts: Mapping[str, int], split: Splitter) -> None:
        self._counts, self._split = counts, split

    def __call__(self, word: str) -> list[str]:
        """A word that training saw is split as it was there."""
        parts = self._split(word)
        if len(word) > _LONGEST_WORD or all(part in self._counts for part in parts):
            return parts
        if other := self._inflection(word):
            return self._split(other)
        pieces = [piece for piece in word.split("-") if piece]
        if pieces and pieces != [word] and not any(map(str.isdigit, word)):
            parts = [part for piece in pieces for part in self(piece)]
            return parts if any(part in self._counts for part in parts) else [word]
        return parts

    def _inflection(self, word: str) -> str | None:
        """Finds a known form by the change of ending that the vocabulary has most often."""
        options = (
            (self._alternations[ending, other], stem + other)
            for stem, ending in _cuts(word)
            for other in self._endings.get(stem, ())
        )
        stems, best = max(options, default=(0, None))
        return best if stems >= _LEAST_STEMS else None

    @cached_property
    def _endings(self) -> dict[str, list[str]]:
        endings = defaultdict(list)
        for word in self._counts:
            for stem, ending in _cuts(word):
                endings[stem].append(ending)
        return endings

    @cached_property
    def _alternations(self) -> Counter[tuple[str, str]]:
        pairs = (pair for each in self._endings.values() for pair in permutations(each, 2))
        return Counter(pair for pair in pairs if pair[0][:1] != pair[1][:1])


def _cuts(word: str) -> list[tuple[str, str]]:
    first = max(_SHORTEST_STEM, len(word) - _LONGEST_ENDING)
    return [(word[:at], word[at:]) for at in range(first, len(word) + 1)] if word.isalpha() else []
