"""Translation edit rate. sacrebleu's search, in Python, takes longer than decoding does."""

from collections.abc import Sequence
from statistics import fmean

from smtflow import _native


def ter(hypotheses: Sequence[str], references: Sequence[Sequence[str]]) -> float:
    """As sacrebleu's default: uncased and split at spaces. `references[i]` belong to line i."""
    edits, length = 0, 0.0
    for hypothesis, alternatives in zip(hypotheses, references, strict=True):
        numbers: dict[str, int] = {}
        words, *others = (
            [numbers.setdefault(word, len(numbers)) for word in text.lower().split()]
            for text in (hypothesis, *alternatives)
        )
        edits += min(_native.evaluate.ter_edits(words, other) for other in others)
        length += fmean(map(len, others))
    return 100 * edits / length if length else 100.0 * (edits > 0)
