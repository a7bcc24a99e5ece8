"""The training texts of the selection models, in a vocabulary that they all share.

For each language, a sample folder holds `in_domain.<lang>`, `general.<lang>` and `second.<lang>`,
to train on, and `vocabulary.<lang>`, a JSON file. The last two texts come from different pairs of
the pool, so each sentence has a general model that has not seen it. The general texts of the two
languages come from different pairs too.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from smtflow.base.config.select import SampleSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import (
    read_json,
    read_lines,
    require_equal_line_counts,
    split_tokens,
    write_json,
    write_lines,
)

RARE = "<rare>"

Bitext = Mapping[str, Path]
"""The file of each of two languages."""


@dataclass(frozen=True)
class CommonVocabulary:
    """Models that knew different words could not be compared (Moore and Lewis 2010)."""

    words: frozenset[str]
    rare_words: int
    """How many distinct in-domain words RARE stands for."""

    @classmethod
    def learn(cls, lines: Iterable[str], min_count: int) -> Self:
        counts = Counter(token for line in lines for token in split_tokens(line))
        words = frozenset(word for word, count in counts.items() if count >= min_count) - {RARE}
        return cls(words, len(counts) - len(words))

    @classmethod
    def read(cls, path: Path) -> Self:
        stored = read_json(path)
        try:
            return cls(frozenset(stored["words"]), int(stored["rare_words"]))
        except (KeyError, TypeError, ValueError):
            raise InputError(
                "is not a selection vocabulary", "Run `smtflow select sample` again.", path
            ) from None

    def write(self, path: Path) -> None:
        write_json(path, {"rare_words": self.rare_words, "words": sorted(self.words)})

    def mask(self, line: str) -> str:
        words = self.words
        return " ".join([token if token in words else RARE for token in split_tokens(line)])


def draw_sample(
    in_domain: Bitext, pool: Bitext, folder: Path, settings: SampleSettings, seed: int = 1
) -> dict[str, Any]:
    """Write a sample folder, which does not depend on the order of the languages."""
    in_domain_pairs = _count_pairs(in_domain, 1)
    pool_pairs = _count_pairs(pool, 2)
    in_domain_size = min(in_domain_pairs, settings.size or in_domain_pairs)
    general_size = min(in_domain_size, pool_pairs // 2)
    random = np.random.default_rng(seed)
    in_domain_ranks = random.permutation(in_domain_pairs)
    pool_samples = random.permutation(pool_pairs) // general_size

    vocabulary_sizes = {}
    folder.mkdir(parents=True, exist_ok=True)
    for side, language in enumerate(sorted(pool)):
        lines = list(_take(in_domain[language], in_domain_ranks < in_domain_size))
        vocabulary = CommonVocabulary.learn(lines, settings.min_word_count)
        vocabulary.write(folder / f"vocabulary.{language}")
        write_lines(folder / f"in_domain.{language}", map(vocabulary.mask, lines))
        for name, part in ("general", side), ("second", 1 - side):
            general = _take(pool[language], pool_samples == part)
            write_lines(folder / f"{name}.{language}", map(vocabulary.mask, general))
        vocabulary_sizes[language] = len(vocabulary.words)
    return {
        "in_domain_sentences": in_domain_size,
        "general_sentences": general_size,
        "pool_pairs": pool_pairs,
        "vocabulary": vocabulary_sizes,
    }


def _count_pairs(bitext: Bitext, least: int) -> int:
    paths = list(bitext.values())
    pairs = require_equal_line_counts(*paths)
    if pairs < least:
        raise InputError(
            f"has too few lines to select with ({pairs})", "Give a larger corpus.", paths[0]
        )
    return pairs


def _take(path: Path, chosen: NDArray[np.bool_]) -> Iterator[str]:
    return compress(read_lines(path), chosen.tobytes())
