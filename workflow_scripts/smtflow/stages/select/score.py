"""NTT-NAIST's Eq. 1, the bilingual cross-entropy difference, in bits a word. Lower is better."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import compress, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from smtflow.base.formats.model_file import binary_kind
from smtflow.base.io.files import read_lines, read_parallel
from smtflow.stages.lm.kenlm_binary import open_ngrams
from smtflow.stages.select.sample import RARE, Bitext, CommonVocabulary

_BATCH_PAIRS = 10_000

Bits = Callable[[list[str]], NDArray[np.float64]]
"""Each sentence's negative log2 probability."""


@dataclass(frozen=True)
class SideScores:
    scores: NDArray[np.float64]
    seen: NDArray[np.bool_]
    """The general model was trained on the sentence, and so rates it too well."""


class SideScorer:
    """One language's term of Eq. 1, or only its in-domain cross-entropy (section 4.3)."""

    def __init__(
        self,
        sample: Path | None,
        language: str,
        in_domain: Path,
        general: Path | None,
        threads: int,
        second: Path | None = None,
    ) -> None:
        """`second` scores the sentences that `general` was trained on. Without a `sample`, the
        models are the user's own, and read the text as it is."""
        self._vocabulary = sample and CommonVocabulary.read(sample / f"vocabulary.{language}")
        self._in_domain = _load(in_domain, threads)
        self._general = _load(general, threads) if general else None
        self._second = _load(second, threads) if second else None
        self._seen = frozenset(
            read_lines(sample / f"general.{language}") if general and sample else ()
        )

    def score(self, lines: list[str]) -> SideScores:
        masked = list(map(self._vocabulary.mask, lines)) if self._vocabulary else lines
        tokens = np.array([line.count(" ") + 2 if line else 1 for line in masked])
        bits = self._in_domain(masked)
        seen = np.array([line in self._seen for line in masked])
        if self._general and self._second:
            for model, its_own in (self._general, ~seen), (self._second, seen):
                bits[its_own] -= model(list(compress(masked, its_own)))
            seen[:] = False
        elif self._general:
            bits -= self._general(masked)
        elif self._vocabulary:
            # RARE is a likely word, but each word that it stands for is not. In a difference
            # this cost would cancel.
            rare = np.array([line.split(" ").count(RARE) for line in masked])
            bits += rare * math.log2(max(self._vocabulary.rare_words, 1))
        return SideScores(bits / tokens, seen)


def combine_sides(first: SideScores, second: SideScores) -> NDArray[np.float64]:
    """The sum of the sides. Where the general models saw just one, the other counts twice."""
    shift = second.seen.astype(np.int8) - first.seen
    return (1 + shift) * first.scores + (1 - shift) * second.scores


def score_pool(
    pool: Bitext,
    sample: Path | None,
    in_domain_models: Mapping[str, Path],
    general_models: Mapping[str, Path] | None = None,
    threads: int = 1,
    second_models: Mapping[str, Path] | None = None,
) -> Iterator[float]:
    """Stream a score for each pair of a pool, or of any part of it."""
    general, others = general_models or {}, second_models or {}
    first, second = (
        SideScorer(
            sample, side, in_domain_models[side], general.get(side), threads, others.get(side)
        )
        for side in pool
    )
    pairs = read_parallel(*pool.values())
    while batch := list(islice(pairs, _BATCH_PAIRS)):
        yield from combine_sides(
            first.score([pair[0] for pair in batch]), second.score([pair[1] for pair in batch])
        ).tolist()


def _load(path: Path, threads: int) -> Bits:
    if binary_kind(path) in ("ngram", None):
        ngrams = open_ngrams(path)
        return lambda lines: ngrams.sentence_scores(lines) / -math.log10(2)
    from smtflow.stages.rnnlm.model import RnnLanguageModel

    network = RnnLanguageModel(path)
    return lambda lines: network.score_sentences(lines, threads) / -math.log(2)
