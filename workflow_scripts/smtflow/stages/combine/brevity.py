"""The brevity weight, which pairs of hypotheses cannot teach.

While the whole output is long enough, dropping a doubtful word improves BLEU, so the ranking SVM
rewards brevity; applied to every sentence, that brings on the corpus's brevity penalty.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from smtflow.stages.combine.pool import gmbr_risks
from smtflow.stages.evaluate.bleu import LENGTH, REFERENCE_LENGTH

BREVITY_FACTORS = tuple(step / 20 for step in range(61))
"""The brevity weights to try, as multiples of the precisions' total weight."""


@dataclass(frozen=True)
class PoolTable:
    """Arrays by sentence and hypothesis. Short pools are filled up with their last hypothesis."""

    sub_losses: NDArray[np.float64]
    statistics: NDArray[np.int32]

    @classmethod
    def build(
        cls, sub_losses: Sequence[NDArray[np.float64]], statistics: Sequence[NDArray[np.int32]]
    ) -> Self:
        """Statistics beyond a sentence's sub-losses are left out."""
        slots = np.arange(max(map(len, sub_losses)))
        rows = [np.minimum(slots, len(pool) - 1) for pool in sub_losses]

        def filled(pools: Sequence[NDArray[Any]]) -> NDArray[Any]:
            return np.stack([pool[kept] for pool, kept in zip(pools, rows, strict=True)])

        return cls(filled(sub_losses), filled(statistics))

    def part(self, sentences: NDArray[np.intp]) -> Self:
        return type(self)(self.sub_losses[sentences], self.statistics[sentences])

    def statistics_of(self, risks: NDArray[np.float64]) -> NDArray[np.int32]:
        """Each sentence's BLEU statistics when it takes its hypothesis of least risk."""
        return self.statistics[np.arange(len(risks)), risks.argmin(axis=1)]


def fit_brevity_weight(
    weights: NDArray[np.float64], table: PoolTable, words: float | None = None
) -> NDArray[np.float64]:
    """Replace the last weight by the one that makes the output most nearly so many words long.

    By default that is the references' length. Length changes smoothly with the weight, whereas the
    weight of the highest BLEU is largely a matter of chance.
    """
    wanted = table.statistics[:, 0, REFERENCE_LENGTH].sum() if words is None else words
    precisions, brevity = gmbr_risks(table.sub_losses, weights[:-1]), table.sub_losses[..., -1]

    def miss(weight: float) -> float:
        return abs(table.statistics_of(precisions + weight * brevity)[:, LENGTH].sum() - wanted)

    scale = np.abs(weights[:-1]).sum()
    trials = [weights[-1], *(factor * scale for factor in BREVITY_FACTORS)]
    return np.append(weights[:-1], min(trials, key=miss))
