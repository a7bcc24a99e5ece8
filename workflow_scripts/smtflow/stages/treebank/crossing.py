"""Removing crossing branches, for TIGER graphs and for non-projective dependencies alike."""

from collections import defaultdict
from typing import NamedTuple

from smtflow.base.formats.trees import ROOT, Tree


class _Piece(NamedTuple):
    start: int
    end: int
    tree: Tree


def make_continuous(tops: list[Tree], leaves: list[Tree], *, bare_words: bool) -> Tree:
    """A tree whose words are `leaves`, in order, from phrases whose children lie anywhere.

    A phrase keeps the unbroken run of children around its head; the others are raised to its
    parent. Leaves that are in none of `tops`, which is how punctuation comes, break no run: each
    goes to the lowest phrase that holds both of its neighbours, or else to the root.

    With `bare_words`, a phrase below the clause dissolves if it is left with only its head word.
    """
    if not tops:
        return Tree(ROOT, leaves, head=0)
    widest = max(range(len(tops)), key=lambda index: len(tops[index].postorder()))
    root = Tree(ROOT, tops, head=widest)
    attached = set(map(id, root.preterminals()))
    positions: dict[int, int] = {}
    loose_before: dict[int, list[Tree]] = defaultdict(list)
    for leaf in leaves:
        if id(leaf) in attached:
            positions[id(leaf)] = len(positions)
        else:
            loose_before[len(positions)].append(leaf)

    def resolve(node: Tree, results: list[list[_Piece]]) -> list[_Piece]:
        """The node's own piece, followed by those that it raises."""
        if node.is_preterminal:
            return [_Piece(positions[id(node)], positions[id(node)] + 1, node)]
        head = results[node.head or 0][0]
        pieces = sorted((piece for result in results for piece in result), key=lambda p: p.start)
        first = last = [piece.start for piece in pieces].index(head.start)
        while first > 0 and pieces[first - 1].end == pieces[first].start:
            first -= 1
        while last + 1 < len(pieces) and pieces[last].end == pieces[last + 1].start:
            last += 1
        children = [pieces[first].tree]
        for piece in pieces[first + 1 : last + 1]:
            children += [*loose_before[piece.start], piece.tree]
        is_lone_word = first == last and head.tree.is_preterminal and len(pieces) > 1
        dissolves = bare_words and is_lone_word and node.label != "S"
        tree = head.tree if dissolves else phrase(node.label, children, head.tree)
        own = _Piece(pieces[first].start, pieces[last].end, tree)
        return [own, *pieces[:first], *pieces[last + 1 :]]

    tree = root.fold(resolve)[0].tree
    children = [*loose_before[0], *tree.children, *loose_before[len(positions)]]
    return phrase(ROOT, children, tree.children[tree.head or 0])


def phrase(label: str, children: list[Tree], head: Tree) -> Tree:
    index = next(index for index, child in enumerate(children) if child is head)
    return Tree(label, children, head=index)
