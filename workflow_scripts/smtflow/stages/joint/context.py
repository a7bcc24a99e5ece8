"""What the network is told of the source before each target word."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.formats.model_file import checked, require
from smtflow.base.io.numbered import BOUNDARY

Numbers = NDArray[np.uint32]

WORD, COMMON_WORD, CLASS, PREFIX, SUFFIX = range(5)
"""A word's properties. Each is 0 for the boundary, and 1 where the value is too rare to learn."""
_RARE = 1
_LEAST_COUNTS = {WORD: 2, COMMON_WORD: 15, PREFIX: 5, SUFFIX: 5}
_AFFIXES = {PREFIX: slice(5), SUFFIX: slice(-3, None)}

# The slots are part of the model format: a change to one needs a new format version.
_SOURCE_SLOTS = (
    *((0, kind) for kind in (WORD, CLASS, PREFIX, SUFFIX)),
    *((offset, kind) for offset in (-1, 1) for kind in (COMMON_WORD, CLASS, SUFFIX)),
    *((offset, kind) for offset in (-2, 2) for kind in (COMMON_WORD, CLASS)),
    *((offset, CLASS) for offset in (-4, -3, 3, 4)),
)
"""A distance from the aligned source word, and a property of the word there."""
SIZE = len(_SOURCE_SLOTS) + 2
"""The last two are the previous target word's ending, and the move that reached the source word."""


@dataclass(frozen=True)
class Properties:
    table: Numbers
    """A row for each property, and a column for each word of either language."""
    affixes: list[list[str]]
    """The prefixes and the suffixes, from the value 2 on."""

    @classmethod
    def learn(
        cls, words: Sequence[str], source: Numbers, target: Numbers, classes: Numbers
    ) -> Self:
        """`classes` has one for each word."""
        counts = np.bincount(source, minlength=len(words))
        table = np.full((SUFFIX + 1, len(words)), _RARE, np.uint32)
        for kind in WORD, COMMON_WORD:
            kept = counts >= _LEAST_COUNTS[kind]
            table[kind, kept] = 2 + np.arange(kept.sum())
        table[CLASS, counts > 0] = 2 + classes[counts > 0]
        affixes = []
        for kind, part in _AFFIXES.items():
            uses = counts + (kind == SUFFIX) * np.bincount(target, minlength=len(words))
            totals: Counter[str] = Counter()
            for word, count in zip(words, uses.tolist(), strict=True):
                totals[word[part]] += count
            affixes.append([text for text, n in totals.items() if n >= _LEAST_COUNTS[kind]])
        table[PREFIX:] = cls(table, affixes).of_new_words(words)[PREFIX:]
        table[:, BOUNDARY] = 0
        return cls(table, affixes)

    def check(self, words: int) -> None:
        require(checked(self.table, np.uint32, 2).shape == (SUFFIX + 1, words))
        require(len(self._affix_numbers) == len(_AFFIXES))

    def of_new_words(self, words: Sequence[str]) -> Numbers:
        table = np.full((SUFFIX + 1, len(words)), _RARE, np.uint32)
        for (kind, part), numbers in zip(_AFFIXES.items(), self._affix_numbers, strict=True):
            table[kind] = [numbers.get(word[part], _RARE) for word in words]
        return table

    @property
    def rows(self) -> int:
        """The number of rows of the network's `context_input`, in which each slot has its own."""
        return int(self._starts[-1]) + _native.joint.MOVES

    def contexts(
        self,
        source: Numbers,
        target: Numbers,
        positions: Numbers,
        moves: Numbers,
        new_words: Sequence[str] = (),
    ) -> Numbers:
        """SIZE rows of `context_input` for each target word. New words follow the known ones."""
        added, known = self.of_new_words(new_words), self.table.shape[1]

        def values(words: Numbers) -> Numbers:
            found, is_new = self.table.take(words, axis=1, mode="clip"), words >= known
            found[:, is_new] = added[:, words[is_new] - known]
            return found

        of_source, places = values(source), positions.astype(np.int32)
        ends = np.flatnonzero(source == BOUNDARY).astype(np.int32)
        sentences = ends.searchsorted(places)
        before, after = np.append(np.int32(-1), ends)[sentences], ends[sentences]
        contexts = np.empty((len(target), SIZE), np.uint32)
        for slot, (offset, kind) in enumerate(_SOURCE_SLOTS):
            contexts[:, slot] = of_source[kind][
                np.minimum(np.maximum(places + offset, before), after)
            ]
        contexts[:, -2], contexts[:, -1] = np.roll(values(target)[SUFFIX], 1), moves
        contexts += self._starts
        return contexts

    @cached_property
    def _affix_numbers(self) -> list[dict[str, int]]:
        return [{text: number for number, text in enumerate(each, 2)} for each in self.affixes]

    @cached_property
    def _starts(self) -> Numbers:
        sizes = [max(int(largest), _RARE) + 1 for largest in self.table.max(axis=1)]
        for kind, affixes in zip(_AFFIXES, self.affixes, strict=True):
            sizes[kind] = max(sizes[kind], len(affixes) + 2)
        slots = [*(sizes[kind] for _, kind in _SOURCE_SLOTS), sizes[SUFFIX]]
        return np.cumsum([0, *slots]).astype(np.uint32)
