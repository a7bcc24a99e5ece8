"""Scoring translations with the joint model, and its file.

The file, of kind "joint-model" and version 1, has the network's arrays, the `properties` of words,
and the aligner's `pairs`, `counts` and `jumps`. Its metadata are the network's, `all_words` and
`affixes`. Version 2 is for a network that scores in 8-bit integers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.formats.model_file import checked, interpreting, read_model, require, write_model
from smtflow.base.io.numbered import BOUNDARY
from smtflow.stages.joint.context import Numbers, Properties
from smtflow.stages.rnnlm.network import Network, network_of, stored_form
from smtflow.stages.rnnlm.vocabulary import UNKNOWN

KIND = "joint-model"
VERSION = 2
_JUMP_WEIGHT = 0.5


@dataclass(frozen=True)
class Lexicon:
    """What the hidden Markov model of native/joint/affiliation.hpp is made of."""

    pairs: NDArray[np.uint64]
    counts: NDArray[np.float32]
    jumps: NDArray[np.float32]

    def aligner(self, words: int) -> Any:
        return _native.joint.Hmm(self.pairs, self.counts, words, self.jumps)


@dataclass(frozen=True)
class JointModel:
    """Several threads may share one. Scores are natural logs."""

    words: list[str]
    """The words of both languages. The boundary is first."""
    lexicon: Lexicon
    properties: Properties
    network: Network

    @classmethod
    def load(cls, path: Path) -> Self:
        stored = read_model(path, KIND, VERSION)
        arrays, metadata = dict(stored.arrays), stored.metadata
        with interpreting(path):
            lexicon = Lexicon(
                checked(arrays.pop("pairs"), np.uint64),
                checked(arrays.pop("counts"), np.float32),
                checked(arrays.pop("jumps"), np.float32),
            )
            require((lexicon.counts > 0).all() and (lexicon.jumps > 1e-12).all())
            properties = Properties(arrays.pop("properties"), metadata["affixes"])
            properties.check(len(metadata["all_words"]))
            network = network_of(metadata, arrays, properties.rows)
            model = cls(metadata["all_words"], lexicon, properties, network)
            require(model.words[BOUNDARY] == "")
            require(model._aligner and model._scorer and len(model._output_numbers))
        return model

    def save(self, path: Path) -> None:
        metadata, arrays = stored_form(self.network)
        metadata |= {"all_words": self.words, "affixes": self.properties.affixes}
        arrays |= {"properties": self.properties.table, **vars(self.lexicon)}
        write_model(path, KIND, VERSION if self.network.int8 else 1, metadata, arrays)

    def score_pairs(self, sources: Sequence[str], targets: Sequence[str]) -> NDArray[np.float64]:
        """ln P(target | source, alignment) of tokenised lines, and a share of ln P(alignment).

        A start that pairs have in common is computed once.
        """
        if not targets:
            return np.zeros(0)
        source, target, new = self._numbers.number(sources, targets, self.network.reverse)
        words, jumps = self.score_words(source, target, new)
        starts = np.append(0, np.flatnonzero(target == BOUNDARY)[:-1] + 1)
        return np.add.reduceat(words + _JUMP_WEIGHT * jumps, starts, dtype=np.float64)

    def score_words(
        self, source: Numbers, target: Numbers, new_words: Sequence[str] = ()
    ) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Scores each target word and sentence end, and the jump to it."""
        positions, moves, jumps = self._aligner.align(source, target)
        contexts = self.properties.contexts(source, target, positions, moves, new_words)
        words = self._output_numbers.take(target, mode="clip")
        scores = self._scorer.score_in_context(words, contexts)
        scores[words == UNKNOWN] -= math.log(self.network.vocabulary.unknown_words)
        return scores, jumps

    @cached_property
    def _numbers(self) -> Any:
        return _native.joint.Words(self.words)

    @cached_property
    def _output_numbers(self) -> Numbers:
        """The network's number of each word, and lastly of all new ones."""
        known = np.delete(self._numbers.find(self.network.vocabulary.words), UNKNOWN)
        numbers = np.full(len(self.words) + 1, UNKNOWN, np.uint32)
        numbers[known] = np.delete(np.arange(len(known) + 1), UNKNOWN)
        return numbers

    @cached_property
    def _aligner(self) -> Any:
        return self.lexicon.aligner(len(self.words))

    @cached_property
    def _scorer(self) -> Any:
        network = self.network
        offsets = network.vocabulary.class_offsets
        return _native.rnnlm.Scorer(network.weights, offsets, [], network.int8)
