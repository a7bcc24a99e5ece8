from collections.abc import Iterator, Sequence
from pathlib import Path

from smtflow.stages.combine.pool import read_ranked


def read_lists(paths: Sequence[Path], top_k: int) -> Iterator[list[list[str]]]:
    """Yields, for each sentence, the first texts of every file's list."""
    for lists in read_ranked(paths, top_k):
        yield [texts for texts, _ in lists]
