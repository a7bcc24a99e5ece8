"""The words that a network knows, numbered class by class."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from smtflow.base.config.classes import WordClassSettings
from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.io.numbered import NumberedText
from smtflow.stages.classes.exchange import cluster

UNKNOWN = 1
RESERVED = ["", " "]
"""The boundary and the unknown word, spelt as no token can be. Each has a class to itself."""


@dataclass(frozen=True)
class Vocabulary:
    words: list[str]
    class_offsets: NDArray[np.uint32]
    """The number of each class's first word, and lastly the number of words."""
    unknown_words: int
    """How many words share the unknown word's probability."""


def build_vocabulary(
    text: NumberedText,
    settings: RnnlmSettings,
    given_classes: Mapping[str, int] | None,
    seed: int,
    threads: int,
) -> tuple[Vocabulary, NDArray[np.uint32]]:
    """Also returns the text's tokens in the new numbering."""
    counts = np.bincount(text.tokens)[1:]
    kept = min(int((counts >= settings.min_count).sum()), settings.max_vocabulary)
    words = text.words[1 : kept + 1]
    tokens = np.minimum(text.tokens, kept + 1)  # The unknown word comes last for now.
    class_count = settings.classes - len(RESERVED)
    if given_classes is not None:
        classes = np.array([given_classes.get(word, -1) for word in words], dtype=np.int64)
    elif settings.class_method == "frequency":
        classes = _frequency_bins(counts[:kept], class_count)
    else:
        exchange = WordClassSettings(classes=class_count, passes=settings.class_passes)
        classes = cluster(tokens, kept + 2, exchange, seed, threads)[1:-1].astype(np.int64)

    order = np.argsort(classes, kind="stable")
    sizes = np.unique(classes, return_counts=True)[1]
    numbers = np.concatenate([[0], len(RESERVED) + order.argsort(), [UNKNOWN]]).astype(np.uint32)
    # Beside the words left out, count as many unseen words as were seen once. An unknown word is
    # then less likely than any known one, which keeps rescoring from favouring it.
    unknown_words = max(1, len(counts) - kept + int((counts == 1).sum()))
    vocabulary = Vocabulary(
        RESERVED + [words[index] for index in order],
        np.cumsum([0, 1, 1, *sizes]).astype(np.uint32),
        unknown_words,
    )
    return vocabulary, numbers[tokens]


def _frequency_bins(counts: NDArray[np.int64], class_count: int) -> NDArray[np.int64]:
    """Equal shares of the counts' square roots, which keeps the rare words' classes small."""
    roots = np.sqrt(counts)
    return ((np.cumsum(roots) - roots) * class_count / roots.sum()).astype(np.int64)
