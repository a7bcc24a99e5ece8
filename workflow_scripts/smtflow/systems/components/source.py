"""The way from a sentence's words to what its decoder reads: parse, split, and pre-order.

This is the only wiring of those three components. The planner runs it on files, where each call
adds a step, and the translator runs it on lists of lines.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Literal, Protocol, TypeVar

Lines = TypeVar("Lines")
Form = Literal["tokens", "cased", "trees", "forests"]
"""A decoder that reads `cased` tokens writes such tokens too, and has no segmenter."""
PARSES = ("trees", "forests")


class Splitter(Protocol[Lines]):
    def split(self, lines: Lines, form: Form) -> Lines: ...


class Reorderer(Protocol[Lines]):
    @property
    def needs_trees(self) -> bool: ...

    def reorder(self, tokens: Lines, trees: Lines | None) -> tuple[Lines, Any]:
        """Returns the new lines, and their permutations."""


@dataclass
class Source(Generic[Lines]):
    words: Lines
    parse: Callable[[Form], Lines]
    """Gives the trees or forests of `words`. It is called only if they are needed."""
    segmenter: Splitter[Lines] | None = None
    preorderer: Reorderer[Lines] | None = None
    cased: Lines | None = None

    def split(self, form: Form = "tokens") -> Lines:
        """The sentences in their own order, with their words split."""
        lines = self.words if form == "tokens" else self.parse(form)
        return self.segmenter.split(lines, form) if self.segmenter else lines

    def read_as(self, form: Form) -> Lines:
        """The input of a decoder that reads this form."""
        if form == "cased":
            return self.cased or self.words
        return self._reordered[0] if self.preorderer else self.split(form)

    @property
    def permutations(self) -> Any:
        return self._reordered[1] if self.preorderer else None

    @cached_property
    def _reordered(self) -> tuple[Lines, Any]:
        assert self.preorderer
        trees = self.split("trees") if self.preorderer.needs_trees else None
        return self.preorderer.reorder(self.split(), trees)
