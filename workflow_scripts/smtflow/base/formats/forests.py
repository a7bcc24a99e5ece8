"""Packed parse forests, one a line.

A line has three tab-separated fields of space-separated items, with nothing escaped:

    it works <tab> 0,1,PRP 1,2,VBZ 0,2,S <tab> 0,0,w0 1,0,w1 2,-0.1,0,1

These are the words; the nodes as `start,end,LABEL`, with half-open spans, children before parents
and the root last; and the edges as `head,score,tail,tail...`. A tail is a node's index, or `wN` for
word N under a preterminal. The score is the natural log of the edge's probability given its head.
Two nodes may agree in span and label. An empty line stands for an empty sentence.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from smtflow.base.errors import InputError
from smtflow.base.formats.trees import Tree, parse_tree
from smtflow.base.io.files import read_lines, split_tokens


class Node(NamedTuple):
    start: int
    end: int
    label: str


class Edge(NamedTuple):
    head: int
    score: float
    tails: tuple[int, ...]
    """Indices of nodes. Empty where the head is a preterminal over its word."""


@dataclass(frozen=True)
class Forest:
    words: list[str]
    nodes: list[Node]
    edges: list[Edge]
    """The edges are sorted by their heads."""

    def best_tree(self) -> Tree:
        best: dict[int, tuple[float, Tree]] = {}
        for head, score, tails in self.edges:
            score += sum(best[tail][0] for tail in tails)
            if head not in best or score > best[head][0]:
                start, _, label = self.nodes[head]
                word = None if tails else self.words[start]
                best[head] = score, Tree(label, [best[tail][1] for tail in tails], word)
        return best[len(self.nodes) - 1][1]

    def check(self) -> None:
        """Raises ValueError unless every node has an edge, and every edge covers its head."""
        if not self.nodes or self.nodes[-1][:2] != (0, len(self.words)):
            raise ValueError("the root does not span the sentence")
        if {edge.head for edge in self.edges} != set(range(len(self.nodes))):
            raise ValueError("a node has no edge, or an edge has no head")
        for node in self.nodes:
            if not (0 <= node.start < node.end <= len(self.words) and node.label):
                raise ValueError(f"the node {_format_node(node)} lacks a label or a proper span")
        for edge in self.edges:
            if not (math.isfinite(edge.score) and self._covers_its_head(edge)):
                head = _format_node(self.nodes[edge.head])
                raise ValueError(f"an edge of the node {head} has wrong tails or no finite score")

    def _covers_its_head(self, edge: Edge) -> bool:
        position, end, _ = self.nodes[edge.head]
        for tail in edge.tails:
            if not 0 <= tail < edge.head or self.nodes[tail].start != position:
                return False
            position = self.nodes[tail].end
        return end == (position if edge.tails else position + 1)


def tree_to_forest(tree: Tree) -> Forest:
    edges: list[Edge] = []

    def add_edge(_: Tree, tails: list[int]) -> int:
        edges.append(Edge(len(edges), 0.0, tuple(tails)))
        return len(edges) - 1

    tree.fold(add_edge)
    nodes = [Node(start, end, node.label) for node, start, end in tree.spans()]
    return Forest(tree.words(), nodes, edges)


def format_forest(forest: Forest | None) -> str:
    if forest is None:
        return ""
    edges = (
        f"{head},{score:.6g},{','.join(map(str, tails)) or f'w{forest.nodes[head].start}'}"
        for head, score, tails in forest.edges
    )
    return "\t".join(map(" ".join, (forest.words, map(_format_node, forest.nodes), edges)))


def parse_forest(text: str, path: Path | None = None, line: int | None = None) -> Forest | None:
    """The forest in a forest line or in a tree line; None for an empty sentence."""
    if not is_forest_line(text):
        tree = parse_tree(text, path, line)
        return tree_to_forest(tree) if tree else None
    try:
        return _build(text)
    except ValueError as fault:
        raise InputError(
            f"is not a forest ({fault})",
            "Make the file with `smtflow parse` or `smtflow import-parses`.",
            path,
            line,
        ) from None


def is_forest_line(text: str) -> bool:
    """Tells forest lines from tree lines, which hold no tab."""
    return "\t" in text


def read_forests(path: Path) -> Iterator[Forest | None]:
    for number, line in enumerate(read_lines(path), 1):
        yield parse_forest(line, path, number)


def _format_node(node: Node) -> str:
    return f"{node.start},{node.end},{node.label}"


def _build(text: str) -> Forest:
    fields = [split_tokens(field) for field in text.split("\t")]
    if len(fields) != 3:
        raise ValueError(f"it has {len(fields)} fields, not 3")
    nodes = [_parse_node(item) for item in fields[1]]
    edges = [_parse_edge(item, nodes) for item in fields[2]]
    forest = Forest(fields[0], nodes, sorted(edges, key=lambda edge: edge.head))
    forest.check()
    return forest


def _parse_node(item: str) -> Node:
    try:
        start, end, label = item.split(",", 2)
        return Node(int(start), int(end), label)
    except ValueError:
        raise ValueError(f"{item!r} is not a node") from None


def _parse_edge(item: str, nodes: list[Node]) -> Edge:
    try:
        head, score, first, *others = item.split(",")
        if not others and first == f"w{nodes[int(head)].start}":
            return Edge(int(head), float(score), ())
        return Edge(int(head), float(score), tuple(map(int, (first, *others))))
    except (ValueError, IndexError):
        raise ValueError(f"{item!r} is not an edge") from None
