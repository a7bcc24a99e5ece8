"""The members' lists of the dev set, in the order that they would have on new text.

Each member was tuned to make its first entries good on these very sentences. That would make a
small pool look best, and the member look better than any combination. So each list is ranked again,
by the weights that its member fitted without that part of the dev set.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from smtflow.base.errors import InputError
from smtflow.base.formats.nbest import NBestList, read_feature_names
from smtflow.base.io.files import read_parallel
from smtflow.stages.combine.pool import pool_lists, read_entries
from smtflow.stages.evaluate.bleu import bleu_statistics
from smtflow.stages.rescore.rerank import reranked
from smtflow.stages.tune.held_out import Folds, fold_of_each


@dataclass(frozen=True)
class DevSentence:
    """The pool of the largest k."""

    texts: list[str]
    ranks: NDArray[np.intp]
    statistics: NDArray[np.int32]
    systems: list[int] = field(default_factory=list)
    last_features: list[float] = field(default_factory=list)

    def size(self, top_k: int) -> int:
        return int(self.ranks.searchsorted(top_k))


def read_dev(
    nbest: Sequence[Path], references: Sequence[Path], top_k: int, weights: Sequence[Path] = ()
) -> list[DevSentence]:
    """`weights` are the members' tuned weights, beside which tuning has recorded its folds."""
    sentences = list(map(list, read_entries(nbest, None if weights else top_k)))
    alternatives = list(read_parallel(*references))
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
    for system, tuned in enumerate(weights):
        if folds := _fold_weights(tuned, nbest[system]):
            for lists, fold in zip(
                sentences, fold_of_each(len(sentences), len(folds)), strict=True
            ):
                lists[system] = reranked(lists[system], folds[fold], top_k)
    return [_pooled(*pair, top_k) for pair in zip(sentences, alternatives, strict=True)]


def _fold_weights(tuned: Path, nbest: Path) -> list[dict[str, float]]:
    """Gives them in the order of the lists' features."""
    names, folds = read_feature_names(nbest), Folds.beside(tuned).weights
    if any(each.keys() != set(names) for each in folds):
        remedy = "Give each system's weights in the order of the lists."
        raise InputError(f"has other features than {nbest}", remedy, tuned)
    return [{name: each[name] for name in names} for each in folds]


def _pooled(lists: Sequence[NBestList], references: Sequence[str], top_k: int) -> DevSentence:
    pool = pool_lists([entries.texts for entries in lists], top_k)
    texts, values = [each.text for each in pool], [entries.last_features for entries in lists]
    return DevSentence(
        texts,
        np.array([each.rank for each in pool]),
        bleu_statistics(texts, references),
        [each.system for each in pool],
        [values[each.system][each.rank] for each in pool],
    )
