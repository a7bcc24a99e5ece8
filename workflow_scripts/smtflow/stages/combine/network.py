"""Combination by confusion networks; native/combine/network.hpp defines the features.

Its folder holds `weights.json`, and a model file of the kind "confusion-network" whose metadata are
the fields of `Voting`.
"""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.formats.features import weight_vector
from smtflow.base.formats.model_file import interpreting, is_score, read_model, require, write_model
from smtflow.base.formats.nbest import NBestList
from smtflow.base.formats.weights import read_weights
from smtflow.base.io.files import atomic_output, remove, write_json
from smtflow.base.io.folders import require_replaceable

KIND = "confusion-network"
VERSION = 1
VOTING_FILE = "voting.bin"
WEIGHTS_FILE = "weights.json"
_TENTH_LOG_ODDS = 4.0

Ranked = tuple[Sequence[str], Sequence[float]]
"""One system's texts of a sentence, best first, and their scores."""


@dataclass(frozen=True)
class Voting:
    top_k: int
    aligned: int
    scales: Sequence[float]
    """What turns each system's scores into log posteriors."""

    @classmethod
    def fit(cls, dev: Sequence[Sequence[Ranked]], top_k: int, aligned: int) -> Self:
        """Scores have no unit, so each system's tenth entry is made equally unlikely on average."""
        gaps = np.mean(
            [[scores[0] - scores[:10][-1] for _, scores in each] for each in dev], axis=0
        )
        return cls(
            top_k, aligned, [_TENTH_LOG_ODDS / gap if gap > 1e-6 else 0.0 for gap in gaps.tolist()]
        )

    @property
    def default_weights(self) -> dict[str, float]:
        systems = range(len(self.scales))
        return {
            **{f"votes{system}": 0.6 / len(systems) for system in systems},
            **{f"skeleton{system}": 0.0 for system in systems},
            **{f"consensus{order}": 0.1 for order in (1, 2, 3, 4)},
            **{"unseen2": -0.3, "unseen3": -0.1, "unseen4": -0.05, "length": -0.3},
        }

    def networks(self, lists: Sequence[Ranked]) -> Any:
        if len(lists) != len(self.scales):
            raise InputError(
                f"the combination is of {len(self.scales)} systems, not {len(lists)}",
                "Give the lists of the systems that it was trained on, in the same order.",
            )
        posteriors = []
        for (_, scores), scale in zip(lists, self.scales, strict=True):
            values = scale * np.array(scores[: self.top_k], np.float64)
            odds = np.exp(values - values.max())
            posteriors.append((odds / odds.sum()).tolist())
        texts = [list(texts[: self.top_k]) for texts, _ in lists]
        return _native.combine.ConfusionNetworks(texts, posteriors, self.aligned)


@dataclass(frozen=True)
class NetworkCombination:
    voting: Voting
    weights: dict[str, float]

    @classmethod
    def load(cls, folder: Path) -> Self:
        metadata = read_model(folder / VOTING_FILE, KIND, VERSION).metadata
        with interpreting(folder / VOTING_FILE):
            voting = Voting(**metadata)
            require(all(size in range(1, 10_001) for size in (voting.top_k, voting.aligned)))
            require(isinstance(voting.top_k + voting.aligned, int))
            require(voting.scales and all(map(is_score, voting.scales)))
        return cls(voting, read_weights(folder / WEIGHTS_FILE, list(voting.default_weights)))

    def save(self, output: Path) -> None:
        require_replaceable(output, VOTING_FILE, "confusion network")
        with atomic_output(output) as folder:
            write_model(folder / VOTING_FILE, KIND, VERSION, asdict(self.voting), {})
            write_json(folder / WEIGHTS_FILE, self.weights)
            remove(output)

    def combine(self, lists: Sequence[Ranked], size: int = 1) -> NBestList:
        """One sentence's best paths."""
        vector = weight_vector(list(self.weights), self.weights)
        paths: NBestList = self.voting.networks(lists).best(vector, size)
        return paths


class DevNetworks:
    """Implements `Decoder` for the sentences that it is made of, so that it can be tuned."""

    fixed_features: frozenset[str] = frozenset()

    def __init__(self, voting: Voting, dev: Sequence[Sequence[Ranked]], threads: int) -> None:
        self.default_weights = voting.default_weights
        self.feature_names = list(self.default_weights)
        with ThreadPoolExecutor(threads) as pool:
            self._networks = list(pool.map(voting.networks, dev))

    def decode(
        self,
        sentences: Sequence[str],
        weights: Mapping[str, float],
        nbest: int = 1,
        threads: int = 1,
    ) -> list[NBestList]:
        vector = weight_vector(self.feature_names, weights)
        with ThreadPoolExecutor(threads) as pool:
            return list(pool.map(lambda networks: networks.best(vector, nbest), self._networks))
