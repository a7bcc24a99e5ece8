"""The tree nodes whose children the transducer may permute, grouped by their MaxEnt model."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.config.preorder import PRIMARY_CATEGORIES
from smtflow.base.formats.heads import add_missing_heads
from smtflow.base.formats.trees import HEAD_MARK, format_tree
from smtflow.stages.preorder.corpus import Sentences
from smtflow.stages.preorder.order import Permutation, Ranks


@dataclass(frozen=True)
class Nodes:
    """Nodes with one number of children; each array has a row for each node."""

    sentences: NDArray[np.int32]
    categories: NDArray[np.object_]
    bounds: NDArray[np.int32]
    """Where each child starts, and then where the last one ends."""
    features: NDArray[np.uint64]
    orders: NDArray[np.int32]
    """The children once crossing links are unfolded; only where ranks were given."""

    def of_category(self, category: str) -> "Nodes":
        chosen = self.categories == category
        return Nodes(*(array[chosen] for array in vars(self).values()))


def describe_nodes(
    sentences: Sentences,
    variant: str,
    ranks: Sequence[Ranks] = (),
    primary: Collection[str] = PRIMARY_CATEGORIES,
) -> tuple[dict[str, Nodes], list[Permutation]]:
    """The nodes under the key of their model and, given ranks, each sentence once unfolded."""
    trees = [
        line if HEAD_MARK in line else _with_heads(sentences[at : at + 1])
        for at, line in enumerate(sentences.tree_lines)
    ]
    tables, names, unfolded, refused = _native.transducer.describe_trees(
        trees, sentences.lengths(), ranks
    )
    for at in refused:
        _with_heads(sentences[at : at + 1])  # Names the fault, unless the parse just failed.
    groups = {}
    for numbers, categories, bounds, features, orders in tables:
        nodes = Nodes(numbers, np.array(names, object)[categories], bounds, features, orders)
        children = bounds.shape[1] - 1
        if variant == "secondary":
            groups[str(children)] = nodes
        else:
            groups |= {f"{name} {children}": nodes.of_category(name) for name in primary}
    return groups, unfolded


def _with_heads(sentence: Sentences) -> str:
    [(_, tree)] = sentence.with_trees()
    return format_tree(tree and add_missing_heads(tree))


def transduce(order: Permutation, bounds: Sequence[int], children: Sequence[int]) -> Permutation:
    """Permutes the children of a node that is still unpermuted, wherever others have moved it."""
    first, last = bounds[0], bounds[-1]
    shift = next(place for place, word in enumerate(order) if first <= word < last) - first
    moved = order[: first + shift]
    for child in children:
        moved += order[bounds[child] + shift : bounds[child + 1] + shift]
    return moved + order[last + shift :]
