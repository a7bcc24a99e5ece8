"""Weights that are fitted without a part of the dev set, so that this part can judge them.

Tuning flatters a system on its dev set, and more so the more weights it has. Every choice between
systems therefore goes by these held-out scores.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from smtflow.base.config.tuning import OptimiserSettings
from smtflow.base.io.files import read_json
from smtflow.base.io.gather import counts_path
from smtflow.stages.tune.pool import Pool

Weights = dict[str, float]


def fold_of_each(sentences: int, folds: int) -> NDArray[np.intp]:
    """Folds are stretches of the text, so that a document is seldom on both sides."""
    return np.arange(sentences) * folds // sentences


@dataclass(frozen=True)
class Folds:
    weights: Sequence[Weights] = ()
    """Each fold's weights, which were fitted to the other folds."""

    @classmethod
    def fit(
        cls,
        pool: Pool,
        starts: Sequence[Mapping[str, float]],
        fixed: Collection[str],
        settings: OptimiserSettings,
        seed: int,
        threads: int,
    ) -> Self:
        """There is a fold for each of `starts`, which must not have been fitted to that fold."""
        if not 1 < len(starts) <= pool.sentence_count:
            return cls()
        folds = fold_of_each(pool.sentence_count, len(starts))
        parts = (pool.part(folds != fold) for fold in range(len(starts)))
        return cls(
            [
                part.optimise(start, fixed, settings, seed + fold, threads)[0]
                for fold, (part, start) in enumerate(zip(parts, starts, strict=True))
            ]
        )

    @classmethod
    def beside(cls, weights: Path) -> Self:
        """Reads the folds that tuning recorded beside its weights, if it did."""
        path = counts_path(weights)
        return cls(read_json(path).get("fold_weights", ()) if path.is_file() else ())

    def counts(self, pool: Pool, dev_scores: Mapping[str, float]) -> dict[str, Any]:
        """The dev scores less their optimism, and the weights.

        The optimism is how much better sentences score under the weights that saw them than under
        those that did not.
        """
        if not self.weights:
            return {}
        chosen = np.stack([pool.statistics[pool.best_rows(each)] for each in self.weights])
        sentences = np.arange(pool.sentence_count)
        unseen = chosen[fold_of_each(len(sentences), len(chosen)), sentences].sum(axis=0)
        seen = pool.scores_of(chosen.sum(axis=(0, 1)) - unseen)
        scores = {
            f"held_out_{metric}": dev_scores[metric] - max(0, seen[metric] - score)
            for metric, score in pool.scores_of(unseen).items()
        }
        return scores | {"fold_weights": list(self.weights)}
