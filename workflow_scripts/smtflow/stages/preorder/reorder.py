"""Applies a pre-ordering model of any method.

A model file has the kind `preorder`. Its metadata are `method` and that method's own `model`.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import interpreting, read_model, require
from smtflow.base.io.files import writing_lines
from smtflow.language.constraints import without_constraints
from smtflow.stages.preorder.corpus import Sentences
from smtflow.stages.preorder.itg import ItgParser
from smtflow.stages.preorder.order import Permutation, apply_permutation, unchanged
from smtflow.stages.preorder.rules.rule_sets import RuleSet
from smtflow.stages.preorder.structure import keeping_structure
from smtflow.stages.preorder.transducer import TreeTransducer

MODEL_KIND = "preorder"
MODEL_VERSION = 1
BATCH_SENTENCES = 5000


class Method(Protocol):
    needs_trees: bool

    def permute(
        self, sentences: Sentences, applications: Counter[str], threads: int
    ) -> list[Permutation]: ...


def _load_method(name: str, metadata: dict[str, Any], arrays: dict[str, Any]) -> Method:
    if name == "rules":
        return RuleSet(metadata)
    if name == "itg":
        return ItgParser(metadata, arrays)
    require(name == "tree")
    return TreeTransducer(metadata, arrays)


class Preorderer:
    """A loaded model. `applications` counts its moves so far, by category or rule."""

    def __init__(self, model: Path) -> None:
        stored = read_model(model, MODEL_KIND, MODEL_VERSION)
        self.applications: Counter[str] = Counter()
        with interpreting(model):
            self.method: str = stored.metadata["method"]
            self._method = _load_method(self.method, stored.metadata["model"], stored.arrays)

    @property
    def needs_trees(self) -> bool:
        return self._method.needs_trees

    def permutations(
        self, lines: Sequence[str], trees: Sequence[str] | None = None, threads: int = 1
    ) -> list[Permutation]:
        """Takes tokenised lines and, if the model needs them, their trees in Penn brackets."""
        return self.permute(Sentences(lines, trees or ()), threads)

    def permute(self, sentences: Sentences, threads: int = 1) -> list[Permutation]:
        if self.needs_trees and len(sentences.tree_lines) != len(sentences):
            raise InputError(
                f"this model of the method {self.method} needs a tree for each sentence",
                "Give --trees, or a parser model as --parser.",
            )
        permutations: list[Permutation] = []
        for start in range(0, len(sentences), BATCH_SENTENCES):
            batch = sentences[start : start + BATCH_SENTENCES]
            lines, trees = (
                list(map(without_constraints, each)) for each in (batch.lines, batch.tree_lines)
            )
            plain = replace(batch, lines=lines, tree_lines=trees)
            orders = self._method.permute(plain, self.applications, threads)
            permutations += map(keeping_structure, batch.lines, orders)
        return permutations


def reorder_file(
    model: Path,
    text: Path,
    output: Path,
    *,
    trees: Path | None = None,
    parser: Path | None = None,
    permutations: Path | None = None,
    threads: int = 1,
) -> dict[str, Any]:
    """Returns the counts."""
    preorderer = Preorderer(model)
    parse = None
    if preorderer.needs_trees and parser and not trees:
        from smtflow.stages.parser.parse import Parser

        parse = Parser(parser).parse
    sentences = reordered = 0
    with ExitStack() as stack:
        write_text = stack.enter_context(writing_lines(output))
        write_order = stack.enter_context(writing_lines(permutations)) if permutations else None
        trees = trees if preorderer.needs_trees else None
        for batch in Sentences.batches(text, trees, BATCH_SENTENCES):
            if parse:
                batch = replace(batch, tree_lines=parse(batch.lines, threads=threads))
            for line, order in zip(batch.lines, preorderer.permute(batch, threads), strict=True):
                write_text(apply_permutation(line, order))
                if write_order:
                    write_order(" ".join(map(str, order)))
                reordered += order != unchanged(len(order))
            sentences += len(batch)
    return {
        "method": preorderer.method,
        "sentences": sentences,
        "reordered": reordered,
        "applications": dict(sorted(preorderer.applications.items())),
    }
