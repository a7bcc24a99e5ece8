"""Source sentences with their trees, and their division for training."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from smtflow.base.config.preorder import PreorderSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.trees import Tree, parse_tree
from smtflow.base.io.files import read_lines, read_parallel, require_equal_line_counts, split_tokens
from smtflow.stages.preorder.order import held_out_count


@dataclass(frozen=True)
class TrainingFiles:
    source: Path
    alignment: Path
    trees: Path | None = None
    classes: Path | None = None
    phrases: Path | None = None
    own_phrases: bool = False
    """The phrase table was extracted from `source`."""


@dataclass(frozen=True)
class Sentences:
    """Consecutive lines of a text. Trees stay text until they are used, which saves memory."""

    lines: Sequence[str]
    tree_lines: Sequence[str] = ()
    tree_path: Path | None = None
    first_line: int = 1

    @classmethod
    def read(cls, text: Path, trees: Path | None) -> "Sentences":
        if trees is None:
            return cls(list(read_lines(text)))
        require_equal_line_counts(text, trees)
        return cls(list(read_lines(text)), list(read_lines(trees)), trees)

    @classmethod
    def batches(cls, text: Path, trees: Path | None, size: int) -> Iterator["Sentences"]:
        rows, first_line = read_parallel(*filter(None, (text, trees))), 1
        while batch := list(islice(rows, size)):
            lines, *tree_lines = zip(*batch, strict=True)
            yield cls(lines, tree_lines[0] if trees else (), trees, first_line)
            first_line += size

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, part: slice) -> "Sentences":
        return replace(
            self,
            lines=self.lines[part],
            tree_lines=self.tree_lines[part],
            first_line=self.first_line + (part.start or 0),
        )

    def lengths(self) -> list[int]:
        return [len(split_tokens(line)) for line in self.lines]

    def with_trees(self) -> Iterator[tuple[list[str], Tree | None]]:
        """Each sentence's words and tree; no tree where it is empty or failed to parse."""
        pairs = zip(self.lines, self.tree_lines, strict=True)
        for number, (line, tree_line) in enumerate(pairs, self.first_line):
            words = split_tokens(line)
            tree = parse_tree(tree_line, self.tree_path, number)
            if tree is not None and (leaves := len(tree.words())) != len(words):
                raise InputError(
                    f"has a tree of {leaves} words for a sentence of {len(words)}",
                    "Give the trees of this very text, with the same tokens.",
                    self.tree_path,
                    number,
                )
            yield words, tree


def divide(pairs: int, settings: PreorderSettings) -> tuple[slice, slice]:
    """The pairs for training and those for validation. The held-out ones follow them."""
    end = pairs - held_out_count(pairs, settings.held_out)
    start = end - held_out_count(pairs, settings.validation)
    return slice(0, start), slice(start, end)
