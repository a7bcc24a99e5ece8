"""The exchange algorithm (Kneser and Ney 1993): the classes of the likeliest class bigram model."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.config.classes import WordClassSettings
from smtflow.base.io.numbered import number_words
from smtflow.base.io.sampling import Sample


def likely_bytes(text: Sample) -> float:
    """What numbering and clustering its words takes."""
    return 30 * text.words + 300 * text.likely_word_types


def learn_classes(
    lines: Iterable[str], settings: WordClassSettings, seed: int = 1, threads: int = 1
) -> dict[str, int]:
    """The class of every word of the tokenised lines, frequent words first."""
    text = number_words(lines)
    classes = cluster(text.tokens, len(text.words), settings, seed, threads)
    return dict(zip(text.words[1:], classes[1:].tolist(), strict=True))


def cluster(
    tokens: NDArray[np.uint32],
    vocabulary_size: int,
    settings: WordClassSettings,
    seed: int,
    threads: int,
) -> NDArray[np.uint32]:
    """The class of each word of a `NumberedText`. The boundary gets the extra, last class."""
    pairs, counts = np.unique(
        np.roll(tokens, 1).astype(np.uint64) << np.uint64(32) | tokens, return_counts=True
    )
    initial = np.random.default_rng(seed).integers(
        settings.classes, size=vocabulary_size, dtype=np.uint32
    )
    most_frequent = initial[1 : settings.classes + 1]
    most_frequent[:] = np.arange(len(most_frequent))
    return _native.classes.exchange(
        (pairs >> np.uint64(32)).astype(np.uint32),
        pairs.astype(np.uint32),
        counts.astype(np.int64),
        initial,
        settings.classes,
        settings.passes,
        threads,
    )
