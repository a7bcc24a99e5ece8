"""Seeded samples of texts, for the steps that more text would not help."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from smtflow.base.io.compression import reading_bytes
from smtflow.base.io.files import read_lines

_BLOCK_BYTES = 1 << 20


def count_words(path: Path) -> int:
    """Counts the end of each line as a word too, so the result also bounds the lines."""
    with reading_bytes(path) as file:
        blocks = iter(lambda: file.read(_BLOCK_BYTES), b"")
        return sum(block.count(b" ") + 2 * block.count(b"\n") for block in blocks)


@dataclass(frozen=True)
class Sample:
    """Whole lines, in their order. Each text gives the same number of words, or all that it has."""

    shares: list[tuple[Path, float]]
    words: int
    """About as many as it has."""
    seed: int

    @classmethod
    def of(cls, texts: Sequence[Path], most_words: int | None, seed: int) -> "Sample":
        if not all(path.is_file() for path in texts):  # A pipe can be read only once.
            return cls([(path, 1.0) for path in texts], 0, seed)
        sizes = list(map(count_words, texts))
        quota = left = float(sum(sizes) if most_words is None else most_words)
        for index, size in enumerate(sorted(sizes)):
            quota = left / (len(sizes) - index)
            if size > quota:
                break
            left -= size
        shares = [1.0 if size <= quota else quota / size for size in sizes]
        words = round(sum(min(size, quota) for size in sizes))
        return cls(list(zip(texts, shares, strict=True)), words, seed)

    @property
    def likely_word_types(self) -> float:
        """Estimates them by Heaps's law, with constants that are generous for cased German."""
        return min(self.words, 45 * self.words**0.55)

    def __iter__(self) -> Iterator[str]:
        dice = random.Random(self.seed)
        for path, share in self.shares:
            lines = read_lines(path)
            yield from lines if share == 1 else (line for line in lines if dice.random() < share)
