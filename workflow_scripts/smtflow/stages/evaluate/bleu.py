"""BLEU as sentence statistics that add up, for tuning, combination and the bootstrap."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow import _native

MATCHES = slice(0, 4)
TOTALS = slice(4, 8)
LENGTH = 4
REFERENCE_LENGTH = 8
STATISTICS = 9


def bleu_statistics(hypotheses: Sequence[str], references: Sequence[str]) -> NDArray[np.int32]:
    """One row for each tokenised hypothesis of one sentence; the constants name the columns."""
    return _native.evaluate.bleu_statistics(list(hypotheses), list(references))


def bleu(statistics: NDArray[Any]) -> NDArray[np.float64]:
    """Unsmoothed BLEU, from 0 to 100, of the statistics along the last axis."""
    counts = np.asarray(statistics, dtype=np.float64)
    precisions = counts[..., MATCHES] / np.maximum(counts[..., TOTALS], 1e-9)
    shortness = counts[..., REFERENCE_LENGTH] / np.maximum(counts[..., LENGTH], 1e-9)
    return 100 * np.prod(precisions, axis=-1) ** 0.25 * np.exp(np.minimum(0, 1 - shortness))


def corpus_bleu(hypotheses: Sequence[str], references: Sequence[Sequence[str]]) -> float:
    """BLEU of tokenised lines; `references[i]` holds all references of line i."""
    total = np.zeros(STATISTICS, dtype=np.int64)
    for hypothesis, alternatives in zip(hypotheses, references, strict=True):
        total += bleu_statistics([hypothesis], alternatives)[0]
    return float(bleu(total))
