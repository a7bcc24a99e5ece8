"""The NIST score (Doddington, 2002): n-gram matches weighted by their information."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from operator import or_
from statistics import fmean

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
    counted = [[_ngrams(words) for words in alternatives] for alternatives in references]
    frequency: Counter[tuple[str, ...]] = Counter()
    for alternatives in counted:
        for ngrams in alternatives:
            frequency.update(ngrams)
    frequency[()] = sum(len(words) for alternatives in references for words in alternatives)

    information, totals = [0.0] * ORDERS, [0] * ORDERS
    for hypothesis, alternatives in zip(hypotheses, counted, strict=True):
        for ngram, count in (_ngrams(hypothesis) & reduce(or_, alternatives)).items():
            information[len(ngram) - 1] += count * math.log2(
                frequency[ngram[:-1]] / frequency[ngram]
            )
        for order in range(ORDERS):
            totals[order] += max(0, len(hypothesis) - order)
    reference_length = sum(fmean(map(len, alternatives)) for alternatives in references)
    if not totals[0] or not reference_length:
        return 0.0
    penalty = math.exp(BETA * math.log(min(1, totals[0] / reference_length)) ** 2)
    return penalty * sum(
        bits / max(total, 1) for bits, total in zip(information, totals, strict=True)
    )
