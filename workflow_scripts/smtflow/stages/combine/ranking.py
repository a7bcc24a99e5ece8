"""The ranking SVM that fits the sub-losses' weights (NTT-NAIST, Eqs. 6 and 7)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from numpy.typing import NDArray
from sklearn.svm import LinearSVC


@dataclass(frozen=True)
class Pairs:
    """Pairs of one sentence's hypotheses that differ in true loss."""

    differences: NDArray[np.float64]
    """The worse one's expected sub-losses less the better one's."""
    gaps: NDArray[np.float64]
    """How much worse it is."""

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        return cls(
            np.concatenate([part.differences for part in parts]),
            np.concatenate([part.gaps for part in parts]),
        )


def draw_pairs(
    sub_losses: NDArray[np.float64],
    true_losses: NDArray[np.float64],
    most: int,
    random: np.random.Generator,
) -> Pairs:
    """All pairs, or a sample of them where there are more than `most`."""
    size = len(true_losses)
    if size * (size - 1) // 2 <= most:
        first, second = _all_pairs(size)
    else:
        first, second = random.integers(size, size=(2, most))
    gaps = true_losses[first] - true_losses[second]
    differences = (sub_losses[first] - sub_losses[second]) * np.sign(gaps)[:, None]
    return Pairs(differences[gaps != 0], np.abs(gaps[gaps != 0]))


@cache
def _all_pairs(size: int) -> tuple[NDArray[np.intp], ...]:
    return np.triu_indices(size, 1)


def fit_weights(pairs: Pairs, regulariser: float) -> NDArray[np.float64]:
    """Minimise regulariser/2 |θ|² plus the mean squared hinge loss, pairs weighted by their gap.

    The penalty applies to sub-losses scaled to the same spread. With no evidence, all weigh 1.
    """
    if len(pairs.gaps) < 2 or not pairs.differences.any():
        return np.ones(pairs.differences.shape[1])
    spreads = np.sqrt(np.mean(pairs.differences**2, axis=0))
    spreads[spreads < 1e-12] = 1
    sides = 1 - 2 * (np.arange(len(pairs.gaps)) % 2)  # The classifier wants to see both labels.
    machine = LinearSVC(C=1 / regulariser, dual=False, fit_intercept=False, random_state=0)
    machine.fit(pairs.differences / spreads * sides[:, None], sides, pairs.gaps / pairs.gaps.sum())
    return machine.coef_[0] / spreads
