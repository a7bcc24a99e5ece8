"""RIBES (Isozaki et al., 2010): rank correlation of word order, damped by precision and brevity."""

import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

import numpy as np

Words = Sequence[str]

PRECISION_EXPONENT = 0.25
BREVITY_EXPONENT = 0.10


def ribes(hypotheses: Sequence[Words], references: Sequence[Sequence[Words]]) -> float:
    """Averages the sentences' scores, from 0 to 100, each against its best reference."""
    return fmean(sentence_scores(hypotheses, references))


def sentence_scores(
    hypotheses: Sequence[Words], references: Sequence[Sequence[Words]]
) -> list[float]:
    return [
        100 * max(_sentence_ribes(hypothesis, reference) for reference in alternatives)
        for hypothesis, alternatives in zip(hypotheses, references, strict=True)
    ]


def _sentence_ribes(hypothesis: Words, reference: Words) -> float:
    ranks = _ranks(hypothesis, reference)
    if len(ranks) < (1 if len(reference) == 1 else 2):
        return 0
    seen: list[int] = []
    rising = 0
    for rank in ranks:
        rising += bisect_left(seen, rank)
        insort(seen, rank)
    tau = rising / math.comb(len(ranks), 2) if len(ranks) > 1 else 1
    precision = len(ranks) / len(hypothesis)
    brevity = min(1, math.exp(1 - len(reference) / len(hypothesis)))
    return tau * precision**PRECISION_EXPONENT * brevity**BREVITY_EXPONENT


def _ranks(hypothesis: Words, reference: Words) -> list[int]:
    """The words' places in the reference, by the shortest context that is unique on both sides."""
    left = _unique_contexts(hypothesis, reference)
    right = _unique_contexts(hypothesis[::-1], reference[::-1])[::-1]
    ranks = []
    for before, after in zip(left, right, strict=True):
        if before and not (after and after[0] < before[0]):
            ranks.append(before[1])
        elif after:
            ranks.append(len(reference) - 1 - after[1])
    return ranks


def _unique_contexts(hypothesis: Words, reference: Words) -> list[tuple[int, int] | None]:
    """Finds, for each word, the shortest n-gram that ends in it and occurs once on each side.
    Each comes as its length, and where it ends in the reference.

    Matches grow from word to word, which keeps a long and repetitive line quadratic at worst.
    """
    start = len(hypothesis) + 1  # Of the reference in the joined text; a gap parts the two.
    found = defaultdict(list)
    for place, word in enumerate([*hypothesis, None, *reference]):
        found[word].append(place)
    places = {word: np.array(found[word]) for word in set(hypothesis)}
    # For each place, how many equal words end there and at the current word; then a spare 0.
    matches = np.zeros(start + len(reference) + 1, int)
    contexts: list[tuple[int, int] | None] = []
    for position, word in enumerate(hypothesis):
        lengths = matches[places[word] - 1] + 1
        matches[places[hypothesis[position - 1]]] = 0
        matches[places[word]] = lengths
        matches[position] = 0
        best = int(matches.argmax())
        longest, matches[best] = matches[best], 0
        second, matches[best] = int(matches.max()), longest
        contexts.append((second + 1, best - start) if best >= start and longest > second else None)
    return contexts
