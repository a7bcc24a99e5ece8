"""The members' lists of the dev set, in the order that they would have on new text.

Each member was tuned to make its first entries good on these very sentences. That would make a
small pool look best, and the member look better than any combination. So each list is ranked again,
by the weights that its member fitted without that part of the dev set.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from smtflow.combine.pool import pool_lists, read_lists
from smtflow.errors import InputError
from smtflow.evaluate.bleu import bleu_statistics
from smtflow.formats.nbest import read_feature_names, read_nbest
from smtflow.rescore.rerank import ranking
from smtflow.text.files import read_parallel
from smtflow.tune.held_out import Folds, fold_of_each


@dataclass(frozen=True)
class DevSentence:
    """The pool of the largest k."""

    texts: list[str]
    ranks: NDArray[np.intp]
    statistics: NDArray[np.int32]
    systems: list[int] = field(default_factory=list)

    def size(self, top_k: int) -> int:
        return int(self.ranks.searchsorted(top_k))


def read_dev(
    nbest: Sequence[Path], references: Sequence[Path], top_k: int, weights: Sequence[Path] = ()
) -> list[DevSentence]:
    """`weights` are the members' tuned weights, beside which tuning has recorded its folds."""
    sentences, alternatives = list(read_lists(nbest, top_k)), list(read_parallel(*references))
    if len(sentences) != len(alternatives):
        raise InputError(
            f"has {len(alternatives)} lines, but {nbest[0]} has {len(sentences)} sentences",
            "Give the references of the text that was translated.",
            references[0],
        )
    if sum(any(line.strip(" ") for line in lines) for lines in alternatives) < 2:
        raise InputError("has fewer than two sentences", "Give a larger dev set.", references[0])
    if len(weights) not in (0, len(nbest)):
        raise InputError(f"there are {len(nbest)} systems", "Give each one's file.", "--weights")
    for system, (path, tuned) in enumerate(zip_longest(nbest, weights)):
        if tuned and (folds := Folds.beside(tuned)).weights:
            if folds.weights[0].keys() != set(read_feature_names(path)):
                remedy = "Give each system's weights in the order of the lists."
                raise InputError(f"has other features than {path}", remedy, tuned)
            for lists, texts in zip(sentences, _held_out(path, folds, len(sentences)), strict=True):
                lists[system] = texts[:top_k]
    dev = []
    for lists, lines in zip(sentences, alternatives, strict=True):
        pool = pool_lists(lists, top_k)
        texts = [hypothesis.text for hypothesis in pool]
        ranks = np.array([hypothesis.rank for hypothesis in pool])
        systems = [hypothesis.system for hypothesis in pool]
        dev.append(DevSentence(texts, ranks, bleu_statistics(texts, lines), systems))
    return dev


def _held_out(path: Path, folds: Folds, sentences: int) -> Iterator[list[str]]:
    names = read_feature_names(path)
    ordered = [{name: weights[name] for name in names} for weights in folds.weights]
    for entries, fold in zip(read_nbest(path), fold_of_each(sentences, len(ordered)), strict=True):
        yield [entries.texts[row] for row in ranking(entries, ordered[fold], len(entries.texts))[0]]
