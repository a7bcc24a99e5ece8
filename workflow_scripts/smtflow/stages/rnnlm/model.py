"""Scoring with a trained network. Lines are tokenised; scores are natural logarithms."""

import math
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.io.numbered import BOUNDARY
from smtflow.base.running.workers import in_order
from smtflow.stages.rnnlm.network import Network, read_network
from smtflow.stages.rnnlm.vocabulary import RESERVED, UNKNOWN


def reversed_line(line: str) -> str:
    return " ".join(line.split(" ")[::-1])


class RnnLanguageModel:
    """Several threads may share one. A call's result never depends on `threads`, though a line's
    last digits can depend on the other lines of the call."""

    def __init__(self, model: Path | Network) -> None:
        network = model if isinstance(model, Network) else read_network(Path(model))
        vocabulary = network.vocabulary
        self.reverse = network.reverse
        """Whether it reads from right to left."""
        self.words = frozenset(vocabulary.words[len(RESERVED) :])
        self.unknown_words = vocabulary.unknown_words
        """Each word outside `words` gets the unknown word's probability divided by this."""
        self._scorer = _native.rnnlm.Scorer(
            network.weights, vocabulary.class_offsets, vocabulary.words, network.int8
        )

    def score_sentences(self, lines: Sequence[str], threads: int = 1) -> NDArray[np.float64]:
        """The log probability of each line with its end, every line computed whole."""
        return self._sum_by_line(*self._score(lines, False, threads))

    def score_nbest(self, hypotheses: Sequence[str], threads: int = 1) -> NDArray[np.float64]:
        """Gives what `score_sentences` does, but computes a shared prefix only once."""
        return self._sum_by_line(*self._score(hypotheses, True, threads))

    def score_lists(
        self, lists: Iterable[Sequence[str]], threads: int = 1
    ) -> Iterator[NDArray[np.float64]]:
        """`score_nbest` of each list. One has too little work to share, so each has a thread."""
        with ThreadPoolExecutor(threads) as pool:
            yield from in_order(pool, self.score_nbest, lists, 2 * threads)

    def score_words(self, lines: Sequence[str], threads: int = 1) -> list[NDArray[np.float32]]:
        """Gives each line the log probability of every word as read, and then of the end."""
        scores, ends = self._score(lines, True, threads)
        return np.split(scores, ends)[:-1]

    def perplexity(self, lines: Sequence[str], threads: int = 1) -> float:
        """Over all words, known or not, and line ends."""
        scores, _ = self._score(lines, True, threads)
        with np.errstate(over="ignore"):
            return float(np.exp(-scores.mean(dtype=np.float64)))

    def _score(
        self, lines: Sequence[str], share_prefixes: bool, threads: int
    ) -> tuple[NDArray[np.float32], NDArray[np.intp]]:
        if self.reverse:
            lines = list(map(reversed_line, lines))
        words, scores = self._scorer.score(lines, share_prefixes, threads)
        scores[words == UNKNOWN] -= math.log(self.unknown_words)
        return scores, np.flatnonzero(words == BOUNDARY) + 1

    @staticmethod
    def _sum_by_line(scores: NDArray[np.float32], ends: NDArray[np.intp]) -> NDArray[np.float64]:
        return np.add.reduceat(scores, np.append(0, ends)[:-1], dtype=np.float64)
