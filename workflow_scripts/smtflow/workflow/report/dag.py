"""Lays the graph of rules out in layers, top to bottom (Sugiyama, Tagawa and Toda, 1981)."""

from collections import defaultdict
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean

from smtflow.workflow.indexes.report import RuleGraph

LAYER_HEIGHT = 46
NODE_HEIGHT = 24
CHARACTER_WIDTH = 7.3
GAP = 14
SWEEPS = 12


@dataclass(eq=False)
class Node:
    """One without a label is a bend in an edge that crosses its layer."""

    layer: int
    label: str = ""
    x: float = 0
    neighbours: list["Node"] = field(default_factory=list)

    @property
    def width(self) -> float:
        return len(self.label) * CHARACTER_WIDTH + 16

    @property
    def y(self) -> float:
        return self.layer * LAYER_HEIGHT + NODE_HEIGHT / 2 + 2


@dataclass(frozen=True)
class Drawing:
    nodes: list[Node]
    edges: list[str]
    """SVG path data."""
    width: float
    height: float


def draw(graph: RuleGraph) -> Drawing:
    nodes = [
        Node(layer, rule if jobs == 1 else f"{rule} ({jobs})")
        for rule, jobs, layer in zip(graph.rules, graph.jobs, _layers(graph), strict=True)
    ]
    chains = [_chain(nodes[tail], nodes[head]) for tail, head in graph.edges]
    everything = [*nodes, *(bend for chain in chains for bend in chain[1:-1])]
    rows = defaultdict(list)
    for node in everything:
        rows[node.layer].append(node)
    for sweep in range(SWEEPS):
        for layer in sorted(rows, reverse=sweep % 2 == 1):
            _arrange(rows[layer])
    left = min(node.x - node.width / 2 for node in everything) - 2
    for node in everything:
        node.x = round(node.x - left, 1)
    width = max(node.x + node.width / 2 for node in everything) + 2
    height = max(node.y for node in nodes) + NODE_HEIGHT
    return Drawing(nodes, list(map(_path, chains)), round(width), round(height))


def _layers(graph: RuleGraph) -> list[int]:
    """Each node as early as it can be, then as near to its first child."""
    count = len(graph.rules)
    parents = {node: [tail for tail, head in graph.edges if head == node] for node in range(count)}
    order = list(TopologicalSorter(parents).static_order())
    layers = [0] * count
    for node in order:
        layers[node] = max((layers[parent] + 1 for parent in parents[node]), default=0)
    for node in reversed(order):
        children = [layers[head] for tail, head in graph.edges if tail == node]
        if len(children) > len(parents[node]):
            layers[node] = min(children) - 1
    return layers


def _chain(tail: Node, head: Node) -> list[Node]:
    chain = [tail, *map(Node, range(tail.layer + 1, head.layer)), head]
    for upper, lower in pairwise(chain):
        upper.neighbours.append(lower)
        lower.neighbours.append(upper)
    return chain


def _arrange(row: list[Node]) -> None:
    """Move each node to the mean of its neighbours, then apart, evenly to both sides."""
    wish = {node: fmean([other.x for other in node.neighbours] or [node.x]) for node in row}
    row.sort(key=wish.__getitem__)
    gaps = [(one.width + other.width) / 2 + GAP for one, other in pairwise(row)]
    rightward, leftward = [wish[row[0]]], [wish[row[-1]]]
    for node, gap in zip(row[1:], gaps, strict=True):
        rightward.append(max(wish[node], rightward[-1] + gap))
    for node, gap in zip(row[-2::-1], gaps[::-1], strict=True):
        leftward.append(min(wish[node], leftward[-1] - gap))
    for node, one, other in zip(row, rightward, leftward[::-1], strict=True):
        node.x = (one + other) / 2


def _path(chain: list[Node]) -> str:
    """A smooth curve that leaves and enters the boxes vertically, and leans to the bends."""
    tail, *bends, head = chain
    reach = NODE_HEIGHT / 2 + 6
    guides = [
        (tail.x, tail.y + reach),
        *((bend.x, bend.y) for bend in bends),
        (head.x, head.y - reach),
    ]
    curves = (
        f"Q{x},{y} {(x + next_x) / 2:.1f},{(y + next_y) / 2}"
        for (x, y), (next_x, next_y) in pairwise([*guides, (head.x, head.y - 6)])
    )
    return f"M{tail.x},{tail.y + NODE_HEIGHT / 2}{''.join(curves)}"
