"""Sentence pairs to draw, with the positions of their words."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations

from smtflow.base.io.files import read_parallel, split_tokens
from smtflow.stages.preorder.order import unchanged
from smtflow.workflow.indexes.report import AlignedText

LAST_PAIRS = 2000
WORDS = range(7, 15)
# In pixels, for the page's 13-pixel monospaced type.
CHARACTER_WIDTH = 7.9
WORD_GAP = 14


@dataclass(frozen=True)
class Example:
    label: str
    source: list[str]
    target: list[str]
    links: list[tuple[int, int]]
    order: list[int]
    """The source's old positions in their new order."""

    @property
    def reordered(self) -> list[str]:
        return [self.source[position] for position in self.order]

    @property
    def links_after(self) -> list[tuple[int, int]]:
        return [(self.order.index(source), target) for source, target in self.links]

    @property
    def crossings(self) -> tuple[int, int]:
        """Before and after pre-ordering."""
        return _crossings(self.links), _crossings(self.links_after)


def choose_example(text: AlignedText) -> Example | None:
    """The last pair of a drawable length that shows reordering, however good or bad it is."""
    paths = filter(None, [text.source, text.target, text.links, text.permutations])
    rows = reversed(deque(read_parallel(*paths), LAST_PAIRS))
    examples = [_example(text.label, *row) for row in rows]

    def merit(example: Example) -> tuple[bool, bool]:
        moved = example.order != unchanged(len(example.order))
        shows = moved if text.permutations else example.crossings[0] > 0
        return len(example.source) in WORDS and len(example.target) in WORDS, shows

    return max(examples, key=merit, default=None)


def centres(words: Sequence[str], width: float) -> list[float]:
    """Finds the middle of each word in a row that is centred in `width`."""
    widths = [_width(word) for word in words]
    ends = accumulate(widths, initial=(width - sum(widths)) / 2)
    return [round(start + size / 2, 1) for start, size in zip(ends, widths, strict=False)]


def row_width(words: Sequence[str]) -> float:
    return round(sum(map(_width, words)), 1)


def _width(word: str) -> float:
    return len(word) * CHARACTER_WIDTH + WORD_GAP


def _example(label: str, source: str, target: str, links: str, order: str | None = None) -> Example:
    words = split_tokens(source)
    pairs = [link.partition("-") for link in links.split()]
    return Example(
        label,
        words,
        split_tokens(target),
        [(int(left), int(right)) for left, _, right in pairs],
        unchanged(len(words)) if order is None else list(map(int, order.split())),
    )


def _crossings(links: Sequence[tuple[int, int]]) -> int:
    return sum((a[0] - b[0]) * (a[1] - b[1]) < 0 for a, b in combinations(links, 2))
