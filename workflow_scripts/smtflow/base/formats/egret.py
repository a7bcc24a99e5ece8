r"""Forests in the format of the Egret parser, which Travatar reads.

    sentence 1 :
    it works
    PRP[0,0] => it ||| 0
    VBZ[1,1] => works ||| 0
    S[0,1] => PRP[0,0] VBZ[1,1] ||| -0.1
    <an empty line>

Spans include their end, and the last edge belongs to the root. Scores are log posteriors, which a
reader normalises over the edges of each node. A failed parse has no edges and two empty lines.
Parentheses are escaped as in Penn brackets. A word that would be taken for `|||` or for a node gets
a backslash at its end.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import numpy as np

from smtflow.base.errors import InputError
from smtflow.base.formats.forests import Edge, Forest, Node
from smtflow.base.formats.trees import escape, unescape
from smtflow.base.io.files import split_tokens

_NODE = re.compile(r"(.+)\[([0-9]{1,9}),([0-9]{1,9})\]")
_RESERVED_WORD = re.compile(r"(\|\|\||.*\[[0-9]+,[0-9]+\])\\*")

# The log scores of the edges of each node, by their tails.
_Graph = dict[Node, dict[tuple[Node, ...], float]]


def format_egret(forest: Forest | None, number: int) -> list[str]:
    """The lines of sentence `number`, with the empty line that ends it."""
    if forest is None:
        return [f"sentence {number} :", "", "", ""]
    words = [_escape_word(word) for word in forest.words]
    graph = _posterior_graph(forest, forest.nodes)
    try:
        order = _bottom_up(graph, forest.nodes[-1])
    except CycleError:
        nodes = _with_distinct_labels(forest.nodes)
        graph = _posterior_graph(forest, nodes)
        order = _bottom_up(graph, nodes[-1])
    edges = [
        f"{_name(head)} => {' '.join(map(_name, tails)) or words[head.start]} ||| {score:.6g}"
        for head in order
        for tails, score in graph[head].items()
    ]
    return [f"sentence {number} :", " ".join(words), *edges, ""]


def read_egret(lines: Iterable[str], path: Path | None = None) -> Iterator[Forest | None]:
    """One forest for each sentence; None for a failed parse. `path` serves the error messages."""
    numbered = enumerate(lines, 1)
    for number, header in numbered:
        if not header.strip():
            continue
        place = number
        try:
            if not header.startswith("sentence"):
                raise ValueError("'sentence N :' is missing")
            _, text = next(numbered, (0, ""))
            edges = []
            for edge_number, line in numbered:
                if not line.strip():
                    break
                place = edge_number
                edges.append(_parse_edge(line))
            place = number
            yield _build(split_tokens(text), edges) if edges else None
        except ValueError as fault:
            raise InputError(
                f"is not an Egret forest ({fault})",
                "docs/parsing.md shows the format.",
                path,
                place,
            ) from None


def _name(node: Node) -> str:
    return f"{escape(node.label)}[{node.start},{node.end - 1}]"


def _escape_word(word: str) -> str:
    return escape(word) + ("\\" if _RESERVED_WORD.fullmatch(word) else "")


def _unescape_word(word: str) -> str:
    return unescape(word.removesuffix("\\") if _RESERVED_WORD.fullmatch(word) else word)


def _log_add(first: float, second: float) -> float:
    return second if first == -math.inf else float(np.logaddexp(first, second))


def _posterior_graph(forest: Forest, names: list[Node]) -> _Graph:
    """Egret knows a node by its span and label, so nodes that agree in both are merged."""
    graph: _Graph = defaultdict(dict)
    posteriors = {len(names) - 1: 0.0}
    for head, score, tails in reversed(forest.edges):
        if head in posteriors:
            score += posteriors[head]
            for tail in tails:
                posteriors[tail] = _log_add(posteriors.get(tail, -math.inf), score)
            edges, key = graph[names[head]], tuple(names[tail] for tail in tails)
            edges[key] = _log_add(edges.get(key, -math.inf), score)
    return graph


def _with_distinct_labels(nodes: list[Node]) -> list[Node]:
    """Primes repeated nodes, for forests in which merging would put a node below itself."""
    seen: Counter[Node] = Counter()
    renamed = []
    for node in nodes:
        renamed.append(node._replace(label=node.label + "'" * seen[node]))
        seen[node] += 1
    return renamed


def _bottom_up(graph: _Graph, root: Node) -> list[Node]:
    """The nodes that the root reaches, each after its tails."""
    below: dict[Node, list[Node]] = {}
    stack = [root]
    while stack:
        if (node := stack.pop()) not in below:
            if node not in graph:
                raise ValueError(f"{_name(node)} has no edge")
            below[node] = [tail for tails in graph[node] for tail in tails]
            stack.extend(below[node])
    return list(TopologicalSorter(below).static_order())


def _parse_node(text: str) -> Node | None:
    match = _NODE.fullmatch(text)
    return Node(int(match[2]), int(match[3]) + 1, unescape(match[1])) if match else None


def _parse_edge(line: str) -> tuple[Node, tuple[Node, ...], float]:
    items = split_tokens(line)
    head = _parse_node(items[0])
    if head is None or len(items) < 5 or (items[1], items[-2]) != ("=>", "|||"):
        raise ValueError("an edge must read 'LABEL[first,last] => TAILS ||| SCORE'")
    tails = tuple(filter(None, map(_parse_node, items[2:-2])))
    if len(tails) != len(items) - 4 and len(items) > 5:
        raise ValueError("a word must be the only tail of its edge")
    if not math.isfinite(score := float(items[-1])):
        raise ValueError("a score is not finite")
    return head, tails, score


def _build(words: list[str], edges: list[tuple[Node, tuple[Node, ...], float]]) -> Forest:
    graph: _Graph = defaultdict(dict)
    for head, tails, score in edges:
        if tails != (head,):
            graph[head][tails] = _log_add(graph[head].get(tails, -math.inf), score)
    try:
        nodes = _bottom_up(graph, edges[-1][0])
    except CycleError:
        raise ValueError("its unary edges form a cycle") from None
    index = {node: position for position, node in enumerate(nodes)}
    forest = Forest([_unescape_word(word) for word in words], nodes, [])
    for head in nodes:
        total = float(np.logaddexp.reduce(list(graph[head].values())))
        for tails, score in graph[head].items():
            forest.edges.append(
                Edge(index[head], score - total, tuple(map(index.__getitem__, tails)))
            )
    forest.check()
    return forest
