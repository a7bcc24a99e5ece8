"""Splitting the words of a tree or forest: the parts are siblings with the word's tag."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from smtflow.base.formats.forests import Edge, Forest, Node
from smtflow.base.formats.trees import ROOT, Tree

Parts = Sequence[Sequence[str]]
"""The parts of each word of the sentence."""


def split_tree(tree: Tree, parts: Parts) -> Tree:
    """Where a word was the head, its last part is, as in a German or English compound."""
    remaining = iter(parts)

    def rebuild(node: Tree, groups: list[list[Tree]]) -> list[Tree]:
        if node.is_preterminal:
            return [Tree(node.label, word=part) for part in next(remaining)]
        head = None if node.head is None else sum(map(len, groups[: node.head + 1])) - 1
        return [Tree(node.label, [child for group in groups for child in group], head=head)]

    top = tree.fold(rebuild)
    return top[0] if len(top) == 1 else Tree(ROOT, top, head=len(top) - 1)


def split_forest(forest: Forest, parts: Parts) -> Forest:
    """Every derivation keeps its score."""
    offsets = [0, *accumulate(map(len, parts))]
    edge_counts = Counter(edge.head for edge in forest.edges)
    root = len(forest.nodes) - 1
    nodes: list[Node] = []
    edges: list[Edge] = []
    replacements: list[tuple[int, ...]] = []  # For each old node, the tails that stand for it.
    incoming: list[tuple[float, tuple[int, ...]]] = []

    def add(node: Node, scored_tails: list[tuple[float, tuple[int, ...]]]) -> int:
        edges.extend(Edge(len(nodes), score, tails) for score, tails in scored_tails)
        nodes.append(node)
        return len(nodes) - 1

    for head, score, tails in forest.edges:
        start, end, label = forest.nodes[head]
        if tails or len(parts[start]) == 1:
            incoming.append((score, tuple(new for tail in tails for new in replacements[tail])))
        else:
            siblings = tuple(
                add(Node(word, word + 1, label), [(score if word == offsets[start] else 0.0, ())])
                for word in range(offsets[start], offsets[end])
            )
            if edge_counts[head] == 1 and head != root:
                replacements.append(siblings)
                continue
            # The root, or a tag with other derivations too, has to stay above the parts.
            incoming.append((0.0, siblings))
        if len(incoming) == edge_counts[head]:
            replacements.append((add(Node(offsets[start], offsets[end], label), incoming),))
            incoming = []
    return Forest([part for word in parts for part in word], nodes, edges)
