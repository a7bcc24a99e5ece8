"""The hypotheses that tuning has seen, reduced to their features and statistics."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.config.tuning import OptimiserSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList
from smtflow.stages.evaluate.bleu import LENGTH, STATISTICS, bleu, bleu_statistics
from smtflow.stages.evaluate.chrf import chrf, chrf_statistics


def _hashes(rows: NDArray[np.int32]) -> NDArray[np.uint64]:
    """A 64-bit hash of each row. These sort many times faster than the rows themselves."""
    factors = np.random.default_rng(0).integers(2**64, size=rows.shape[1], dtype=np.uint64) | 1
    return np.einsum("ij,j->i", rows.view(np.uint32), factors)


@dataclass(frozen=True)
class Pool:
    """Rows sorted by sentence, and within a sentence in the order in which they came."""

    sentences: NDArray[np.int32]
    features: NDArray[np.float32]
    statistics: NDArray[np.int32]
    """BLEU's, and after them chrF's if that is the metric."""

    @classmethod
    def of_lists(
        cls,
        lists: Iterable[NBestList],
        references: Sequence[Sequence[str]],
        join: Callable[[str], str] | None = None,
        metric: str = "bleu",
    ) -> Self:
        """`join` undoes the target side's segmentation, so that BLEU counts whole words."""
        features, statistics = [], []
        for entries, alternatives in zip(lists, references, strict=True):
            texts = [join(text) for text in entries.texts] if join else entries.texts
            features.append(entries.features)
            rows = bleu_statistics(texts, alternatives)
            if metric == "chrf":
                rows = np.column_stack([rows, chrf_statistics(texts, alternatives)])
            statistics.append(rows)
        sentences = np.repeat(np.arange(len(features), dtype=np.int32), list(map(len, features)))
        return cls(sentences, np.concatenate(features), np.concatenate(statistics))

    def __len__(self) -> int:
        return len(self.sentences)

    def offsets(self) -> NDArray[np.int64]:
        return np.searchsorted(self.sentences, np.arange(self.sentences[-1] + 2))

    @property
    def sentence_count(self) -> int:
        return int(self.sentences[-1]) + 1

    def part(self, is_kept: NDArray[np.bool_]) -> "Pool":
        """The rows of the sentences that are marked, which are numbered anew."""
        rows, numbers = is_kept[self.sentences], (np.cumsum(is_kept) - 1).astype(np.int32)
        return Pool(numbers[self.sentences[rows]], self.features[rows], self.statistics[rows])

    @property
    def metric(self) -> str:
        return "chrf" if self.statistics.shape[1] > STATISTICS else "bleu"

    def scores(self, weights: Mapping[str, float] | None = None) -> dict[str, float]:
        """Scores each sentence's first row, or the one that `weights` prefer, by each metric.

        `objective` is what the optimisers see.
        """
        rows = self.offsets()[:-1] if weights is None else self.best_rows(weights)
        return self.scores_of(self.statistics[rows].sum(axis=0))

    def best_rows(self, weights: Mapping[str, float]) -> NDArray[np.intp]:
        """Each sentence's first row of the highest score."""
        values = np.zeros(len(self))
        # A BLAS product would round differently on each kind of processor.
        for column, weight in enumerate(weights.values()):
            values += np.float64(weight) * self.features[:, column]
        starts = self.offsets()[:-1]
        best = np.flatnonzero(values == np.maximum.reduceat(values, starts)[self.sentences])
        return best[np.searchsorted(best, starts)]

    def scores_of(self, statistics: NDArray[Any]) -> dict[str, float]:
        words, characters = np.split(statistics, [STATISTICS])
        scores = dict.fromkeys(("bleu", "objective"), float(bleu(words)))
        if self.metric == "chrf":
            scores |= {"chrf": chrf(characters), "objective": chrf(characters, penalised=True)}
        return scores

    def require_words(self) -> None:
        if not self.statistics[:, LENGTH].any():
            remedy = "Check the dev set's source side, and that the table has target words."
            raise InputError(
                "all translations of the dev set are empty, so nothing can be tuned", remedy
            )

    def first_best_bleu(self) -> float:
        return self.scores()["bleu"]

    def merged(self, other: "Pool") -> "Pool":
        """Both pools, without the rows that an optimiser could not tell apart."""
        sentences = np.concatenate([self.sentences, other.sentences])
        features = np.concatenate([self.features, other.features])
        statistics = np.concatenate([self.statistics, other.statistics])
        rows = np.column_stack([sentences, features.view(np.int32), statistics])
        kept = np.unique(_hashes(rows), return_index=True)[1]
        kept = kept[np.lexsort([kept, sentences[kept]])]
        return Pool(sentences[kept], features[kept], statistics[kept])

    def optimise(
        self,
        start: Mapping[str, float],
        fixed: Collection[str],
        settings: OptimiserSettings,
        seed: int,
        threads: int,
    ) -> tuple[dict[str, float], float]:
        """Better weights, and their score on the pool. `start` is in the order of the columns."""
        if not np.isfinite(self.features).all():
            raise InputError(
                "tuning met a feature value that is not finite",
                "Check the models for probabilities of zero.",
            )
        weights = np.array(list(start.values()), np.float64)
        tuned = np.array([name not in fixed for name in start])
        candidates = _native.tune.Candidates(
            np.ascontiguousarray(self.features[:, tuned]),
            (self.features[:, ~tuned] * weights[~tuned]).sum(axis=1).astype(np.float32),
            np.ascontiguousarray(self.statistics[:, STATISTICS * (self.metric == "chrf") :]),
            self.offsets(),
        )
        first = weights[tuned].tolist()
        if settings.method == "mert":
            optimum = candidates.mert(
                first, settings.restarts, settings.random_directions, seed, threads
            )
        else:
            optimum = candidates.mira(first, settings.epochs, settings.largest_step, seed)
        weights[tuned] = optimum.weights
        found = dict(zip(start, weights.tolist(), strict=True))
        require_usable(found, fixed)
        return found, 100 * optimum.quality


def require_usable(weights: Mapping[str, float], fixed: Collection[str]) -> None:
    """Judges them as the 32-bit floats that decoders use."""
    with np.errstate(over="ignore"):
        rounded = {name: np.float32(weight) for name, weight in weights.items()}
    tuned = [weight for name, weight in rounded.items() if name not in fixed]
    if not (all(map(np.isfinite, rounded.values())) and any(tuned)):
        raise InputError(
            "tuning ended in weights that are all zero or not finite",
            "Check that the dev set's sides match, and give other tuning.initial_weights.",
        )
