"""What a language's commonest words tell about a word of the input."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

import regex

MOST_WORDS = 20_000
WORD = regex.compile(r"\p{L}[\p{L}\p{M}]*+")
_COMMON_RANK = 2000
# A word is typical of a language if it ranks so many times higher there than in the other.
_TYPICAL = math.log(20)


def commonest_words(tokens: Mapping[str, int], least_count: int) -> list[str]:
    counts: Counter[str] = Counter()
    for token, count in tokens.items():
        for word in WORD.findall(token.lower()) if "⟪" not in token else ():
            counts[word] += count
    return [word for word, count in counts.most_common(MOST_WORDS) if count >= least_count]


class Vocabulary:
    def __init__(self, words: Sequence[str] = ()) -> None:
        """The words are lowercased, and the commonest is first."""
        self._ranks = dict(zip(words, range(len(words)), strict=True))

    def __bool__(self) -> bool:
        return bool(self._ranks)

    def knows(self, word: str) -> bool:
        return word.lower() in self._ranks

    def knows_any(self, *words: str) -> bool:
        return any(len(word) > 3 and self.knows(word) for word in words)

    def is_common(self, word: str) -> bool:
        return self._ranks.get(word.lower(), _COMMON_RANK) < _COMMON_RANK

    @cached_property
    def letters(self) -> frozenset[str]:
        """The alphabet, short of the letters that only a few foreign names bring."""
        counts = Counter("".join(self._ranks))
        return frozenset(letter for letter, n in counts.items() if 1000 * n > len(self._ranks))

    def _surprise(self, word: str) -> float:
        return math.log(10 + self._ranks.get(word, 4 * len(self._ranks)))

    def is_language_of(self, text: str, other: "Vocabulary", fewest_words: int) -> bool:
        """Whether the text is in this language and not in the other, beyond reasonable doubt."""
        words = WORD.findall(text.lower())
        if len(words) < fewest_words or not (self and other):
            return False
        leads = [other._surprise(word) - self._surprise(word) for word in words]
        strangers = sum(not self.knows(word) and other.knows(word) for word in words)
        typical = sum(
            lead > _TYPICAL and len(word) > 1 for lead, word in zip(leads, words, strict=True)
        )
        if all(map(self.knows, words)):
            return typical > 0 and (sum(leads) > 0 or (len(words) < 4 and text.istitle()))
        return typical > 2 * strangers + 1 and sum(leads) > len(words)
