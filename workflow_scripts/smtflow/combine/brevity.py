"""The brevity weight, which pairs of hypotheses cannot teach.

While the whole output is long enough, dropping a doubtful word improves BLEU, so the ranking SVM
rewards brevity; applied to every sentence, that brings on the corpus's brevity penalty.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from smtflow.combine.pool import gmbr_risks
from smtflow.evaluate.bleu import bleu

BREVITY_FACTORS = (0, 0.25, 0.5, 0.75, 1, 1.5, 2.5)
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

    def chosen_statistics(self, weights: NDArray[np.float64]) -> NDArray[np.int64]:
        """The corpus's BLEU statistics when each sentence takes its hypothesis of least risk."""
        choices = gmbr_risks(self.sub_losses, weights).argmin(axis=1)
        return self.statistics[np.arange(len(choices)), choices].sum(axis=0)


def fit_brevity_weight(weights: NDArray[np.float64], table: PoolTable) -> NDArray[np.float64]:
    """Replace the last weight where another gives a higher corpus BLEU."""
    scale = np.abs(weights[:-1]).sum()
    trials = [weights, *(np.append(weights[:-1], factor * scale) for factor in BREVITY_FACTORS)]
    return max(trials, key=lambda trial: float(bleu(table.chosen_statistics(trial))))
