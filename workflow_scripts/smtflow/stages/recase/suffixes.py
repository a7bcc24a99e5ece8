"""Guessing from a word's ending whether it takes a capital."""

from bisect import bisect_left
from collections.abc import Mapping
from itertools import accumulate
from pathlib import Path
from typing import Self

import numpy as np

from smtflow.base.formats.model_file import checked, interpreting, read_model, require, write_model

_KIND = "recaser-suffixes"
_VERSION = 1
_PRIOR_WORDS = 1.0  # How many words the estimate from the shorter suffix counts for.


def _key(word: str) -> str:
    """The tab marks the start of the word, so that the whole word is its own longest suffix."""
    return f"{word[::-1]}\t"


class SuffixModel:
    """Each longer known suffix refines the estimate of the one before (as in Brants 2000).

    The file holds `words`, the UTF-8 of the sorted keys of the words with spaces between, and
    `shares`, the share of each word's occurrences that had a capital.
    """

    def __init__(self, reversed_words: list[str], shares: list[float]) -> None:
        self._words = reversed_words
        self._shares = shares
        self._shares_before = list(accumulate(shares, initial=0.0))

    @classmethod
    def train(cls, capital_shares: Mapping[str, float]) -> Self:
        ordered = sorted((_key(word), share) for word, share in capital_shares.items())
        return cls([word for word, _ in ordered], [share for _, share in ordered])

    @classmethod
    def load(cls, path: Path) -> Self:
        arrays = read_model(path, _KIND, _VERSION).arrays
        with interpreting(path):
            text = arrays["words"].tobytes().decode()
            words, shares = text.split(" ") if text else [], checked(arrays["shares"], np.float64)
            require(len(words) == len(shares))
            return cls(words, shares.tolist())

    def save(self, path: Path) -> None:
        words = np.frombuffer(" ".join(self._words).encode(), np.uint8)
        write_model(path, _KIND, _VERSION, {}, {"words": words, "shares": np.array(self._shares)})

    def __contains__(self, word: str) -> bool:
        index = bisect_left(self._words, _key(word))
        return self._words[index : index + 1] == [_key(word)]

    def capital_probability(self, word: str, own_share: float | None = None) -> float:
        """Given `own_share`, it estimates as if this training word had not been seen."""
        key = _key(word)
        own_words, own_capitals = (0, 0.0) if own_share is None else (1, own_share)
        probability = 0.5
        low, high = 0, len(self._words)
        for length in range(len(key) + 1):
            low = bisect_left(self._words, key[:length], low, high)
            high = bisect_left(self._words, key[:length] + "\U0010ffff", low, high)
            words = high - low - own_words
            if words <= 0:
                break
            capitals = self._shares_before[high] - self._shares_before[low] - own_capitals
            probability = (capitals + _PRIOR_WORDS * probability) / (words + _PRIOR_WORDS)
        return probability
