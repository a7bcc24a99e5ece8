"""The NIST score (Doddington, 2002): n-gram matches weighted by their information."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from operator import or_
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import NDArray

Words = Sequence[str]

ORDERS = 5
# Makes the length penalty one half where the output has two thirds of the reference's length.
BETA = math.log(0.5) / math.log(1.5) ** 2


def _ngrams(words: Words) -> Counter[tuple[str, ...]]:
    return Counter(
        tuple(words[start : start + order])
        for order in range(1, ORDERS + 1)
        for start in range(len(words) - order + 1)
    )


def nist(hypotheses: Sequence[Words], references: Sequence[Sequence[Words]]) -> float:
    return float(nist_score(nist_statistics(hypotheses, references).sum(axis=0)))


def nist_statistics(
    hypotheses: Sequence[Words], references: Sequence[Sequence[Words]]
) -> NDArray[np.float64]:
    """Each row has a line's information matched and n-grams by order, and its references'
    length."""
    counted = [[_ngrams(words) for words in alternatives] for alternatives in references]
    frequency: Counter[tuple[str, ...]] = Counter()
    for ngrams in counted:
        for of_one_reference in ngrams:
            frequency.update(of_one_reference)
    frequency[()] = sum(len(words) for alternatives in references for words in alternatives)

    rows = []
    for hypothesis, ngrams, alternatives in zip(hypotheses, counted, references, strict=True):
        information = [0.0] * ORDERS
        for ngram, count in (_ngrams(hypothesis) & reduce(or_, ngrams)).items():
            information[len(ngram) - 1] += count * math.log2(
                frequency[ngram[:-1]] / frequency[ngram]
            )
        totals = [max(0, len(hypothesis) - order) for order in range(ORDERS)]
        rows.append([*information, *totals, fmean(map(len, alternatives))])
    return np.array(rows, dtype=np.float64).reshape(-1, 2 * ORDERS + 1)


def nist_score(statistics: NDArray[Any]) -> NDArray[np.float64]:
    """Scores summed statistics, which lie along the last axis."""
    information, totals = statistics[..., :ORDERS], statistics[..., ORDERS:-1]
    length_ratio = np.clip(totals[..., 0] / np.maximum(statistics[..., -1], 1e-9), 1e-9, 1)
    penalty = np.exp(BETA * np.log(length_ratio) ** 2)
    return penalty * (information / np.maximum(totals, 1)).sum(axis=-1)
