"""Querying an n-gram model. Scores are log10; a sentence is a line of space-separated tokens."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow.base.errors import InputError
from smtflow.stages.lm.opening import open_model

_BATCH_SENTENCES = 10_000


@dataclass(frozen=True)
class TextScores:
    """The scores of each word of some sentences, and of the end of each sentence."""

    log10: NDArray[np.float32]
    unknown: NDArray[np.bool_]
    starts: NDArray[np.int64]
    """Where each sentence begins in the other arrays."""


@dataclass(frozen=True)
class Perplexity:
    perplexity: float
    perplexity_of_known_words: float
    tokens: int
    """Words and sentence ends."""
    unknown_words: int


class LanguageModel:
    """A binary store, mapped; or an ARPA file, which is first converted to a temporary one."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        self.native: Any = open_model(self.path)
        """What the C++ decoders take."""

    @property
    def order(self) -> int:
        return self.native.order

    @property
    def counts(self) -> list[int]:
        """The number of n-grams of each order."""
        return self.native.counts

    def text_scores(self, sentences: Iterable[str]) -> TextScores:
        log10, unknown, starts = self.native.score_sentences(list(sentences))
        return TextScores(log10, unknown.view(np.bool_), starts)

    def word_scores(self, sentence: str) -> NDArray[np.float32]:
        """One score for each word, and a last one for the end of the sentence."""
        return self.text_scores([sentence]).log10

    def sentence_scores(self, sentences: Iterable[str]) -> NDArray[np.float64]:
        """Each sentence's log10 probability, with its boundaries."""
        totals = [
            np.add.reduceat(scores.log10, scores.starts, dtype=np.float64)
            for scores in self._score_batches(sentences)
        ]
        return np.concatenate(totals) if totals else np.zeros(0)

    def perplexity(self, sentences: Iterable[str]) -> Perplexity:
        total = known_total = 0.0
        tokens = unknown_words = 0
        for scores in self._score_batches(sentences):
            total += float(scores.log10.sum(dtype=np.float64))
            known_total += float(scores.log10[~scores.unknown].sum(dtype=np.float64))
            tokens += len(scores.log10)
            unknown_words += int(scores.unknown.sum())
        if tokens == 0:
            raise InputError("the text to score is empty", "Give at least one sentence.")
        return Perplexity(
            10 ** (-total / tokens),
            10 ** (-known_total / (tokens - unknown_words)),
            tokens,
            unknown_words,
        )

    def _score_batches(self, sentences: Iterable[str]) -> Iterator[TextScores]:
        sentences = iter(sentences)
        while batch := list(islice(sentences, _BATCH_SENTENCES)):
            yield self.text_scores(batch)
