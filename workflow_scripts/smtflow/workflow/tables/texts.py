"""The sizes of texts, for the papers' tables of corpora."""

from collections.abc import Sequence
from pathlib import Path

from smtflow.base.io.files import read_lines, split_tokens


def count_words(files: Sequence[Path]) -> dict[str, float]:
    sentences = words = 0
    vocabulary: set[str] = set()
    for file in files:
        for tokens in map(split_tokens, read_lines(file)):
            sentences += 1
            words += len(tokens)
            vocabulary.update(tokens)
    return {
        "sentences": sentences,
        "words": words,
        "vocabulary": len(vocabulary),
        "mean_length": words / max(1, sentences),
    }
