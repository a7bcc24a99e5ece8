"""The tree nodes whose children the transducer may permute, and their features (ILLC 3.2).

The features are part of the model format: a change to one needs a new format version.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from smtflow.formats.heads import find_head
from smtflow.formats.trees import Tree
from smtflow.preorder.order import UNALIGNED, Permutation, Ranks

MAX_CHILDREN = 10
PRIMARY_CATEGORIES = ("NP", "SENT", "SBAR(Q)")
_CATEGORIES = dict.fromkeys(("S", "SQ", "SINV"), "SENT") | dict.fromkeys(
    ("SBAR", "SBARQ"), "SBAR(Q)"
)
# TIGER has no label for subordinate clauses, so their first tag tells them from other sentences.
_SUBORDINATING_TAGS = ("KOUS", "PRELS", "PRELAT")


@dataclass(slots=True)
class Node:
    tree: Tree
    category: str
    bounds: list[int]
    """Where each child starts, and then where the last one ends."""
    heads: list[Tree]
    """The preterminal that heads each child."""
    head: Tree
    parent_label: str = ""
    is_nested: bool = False
    """Whether it descends from a node with the same label."""

    def features(self) -> list[str]:
        label = self.tree.label
        labels = [child.label for child in self.tree.children]
        tags = [head.label for head in self.heads]
        features = [
            f"topology {label} {' '.join(labels)}",
            f"tags {self.head.label} {' '.join(tags)}",
            f"head {self.category} {self.head.label}",
            f"child {label == self.parent_label}",
            f"descendant {self.is_nested}",
            f"parent {label} {self.parent_label} {self.head.label}",
        ]
        for index, (start, end) in enumerate(pairwise(self.bounds)):
            features += (
                f"label {index} {label} {labels[index]} {tags[index]}",
                f"pair {index} {labels[index - 1]} {labels[index]}",
                f"word {index} {self.heads[index].word}",
                f"size {index} {labels[index]} {(end - start).bit_length()}",
            )
        return features


def branching_nodes(tree: Tree) -> list[Node]:
    """The nodes with more than one child, in postorder."""
    nodes: list[Node] = []
    # For each finished subtree: its start, head, first tag, and where its nodes begin.
    finished: list[tuple[int, Tree, str, int]] = []
    end = 0
    for phrase in tree.postorder():
        if phrase.word is not None:
            finished.append((end, phrase, phrase.label, len(nodes)))
            end += 1
        elif (arity := len(phrase.children)) > 1:
            starts, heads, first_tags, first_nodes = zip(*finished[-arity:], strict=True)
            label = phrase.label
            head = heads[find_head(label, phrase.children) if phrase.head is None else phrase.head]
            for below in nodes[first_nodes[0] :]:
                below.parent_label = below.parent_label or label
                below.is_nested |= below.tree.label == label
            category = _CATEGORIES.get(label, label)
            if category == "SENT" and first_tags[0] in _SUBORDINATING_TAGS:
                category = "SBAR(Q)"
            nodes.append(Node(phrase, category, [*starts, end], list(heads), head))
            finished[-arity:] = [(starts[0], head, first_tags[0], first_nodes[0])]
    return nodes


def model_key(node: Node, variant: str) -> str | None:
    """Which MaxEnt model permutes the node, if any does."""
    arity = len(node.heads)
    if arity > MAX_CHILDREN:
        return None
    if variant == "secondary":
        return str(arity)
    return f"{node.category} {arity}" if node.category in PRIMARY_CATEGORIES else None


def unfold(bounds: Sequence[int], ranks: Ranks) -> tuple[int, ...]:
    """An order of the children with few crossing links: each is inserted where it crosses least."""
    children = [
        [rank for rank in ranks[start:end] if rank != UNALIGNED] for start, end in pairwise(bounds)
    ]
    in_order = [rank for child in children for rank in sorted(child)]
    if in_order == sorted(in_order):
        return tuple(range(len(children)))
    order: list[int] = []
    for child, own in enumerate(children):
        best_place, best_gain, gain = len(order), 0, 0
        for place in reversed(range(len(order))):
            passed = children[order[place]]
            gain += sum((rank < other) - (rank > other) for rank in own for other in passed)
            if gain > best_gain:
                best_place, best_gain = place, gain
        order.insert(best_place, child)
    return tuple(order)


def transduce(order: Permutation, bounds: Sequence[int], children: Sequence[int]) -> Permutation:
    """Permutes the children of a node that is still unpermuted, wherever others have moved it."""
    first, last = bounds[0], bounds[-1]
    shift = next(place for place, word in enumerate(order) if first <= word < last) - first
    moved = order[: first + shift]
    for child in children:
        moved += order[bounds[child] + shift : bounds[child + 1] + shift]
    return moved + order[last + shift :]
