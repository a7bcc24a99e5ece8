"""Translation edit rate. sacrebleu's search, in Python, takes longer than decoding does."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow import _native


def ter(hypotheses: Sequence[str], references: Sequence[Sequence[str]]) -> float:
    """Scores uncased words between spaces, as sacrebleu does. `references[i]` belong to line i."""
    return float(edit_rate(ter_statistics(hypotheses, references).sum(axis=0)))


def ter_statistics(
    hypotheses: Sequence[str], references: Sequence[Sequence[str]], cased: bool = False
) -> NDArray[np.float64]:
    """Each row has a line's fewest edits and its references' mean length."""
    rows = []
    for hypothesis, alternatives in zip(hypotheses, references, strict=True):
        numbers: dict[str, int] = {}
        texts = [text if cased else text.lower() for text in (hypothesis, *alternatives)]
        words, *others = (
            [numbers.setdefault(word, len(numbers)) for word in text.split()] for text in texts
        )
        edits = min(_native.evaluate.ter_edits(words, other) for other in others)
        rows.append((edits, fmean(map(len, others))))
    return np.array(rows, dtype=np.float64).reshape(-1, 2)


def edit_rate(statistics: NDArray[Any]) -> NDArray[np.float64]:
    """Scores summed statistics, which lie along the last axis."""
    edits, length = statistics[..., 0], statistics[..., 1]
    return 100 * np.where(length > 0, edits / np.maximum(length, 1e-9), edits > 0)
