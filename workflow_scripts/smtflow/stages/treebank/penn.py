"""Treebanks in Penn brackets."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from smtflow.base.formats.heads import add_missing_heads
from smtflow.base.formats.trees import Tree, parse_tree
from smtflow.stages.treebank.sentence import Sentence

_EMPTY_ELEMENT = "-NONE-"
_FUNCTION_TAGS = re.compile(r"(?<=[^-])[-=].*")
_CLITIC = re.compile(r"n['’]t|['’](s|d|m|re|ve|ll)", re.IGNORECASE)
_SPLIT_WORDS = {("gon", "na"), ("wan", "na"), ("got", "ta"), ("lem", "me"), ("gim", "me")}


def read_penn(lines: Iterable[str], path: Path) -> Iterator[Sentence]:
    for number, text in split_trees(lines):
        tree = parse_tree(text, path, number)
        if tree := tree and simplify(tree):
            yield Sentence(tree, _glued(tree))


def split_trees(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Each tree's first line number and text. Trees may share a line or take many."""
    pending: list[str] = []
    depth = first_line = 0
    for number, line in enumerate(lines, 1):
        if depth == 0 and line.startswith(("*", "#", "%%")):
            continue
        for piece in re.findall(r"[^)]*\)|[^)]+", line + "\n"):
            if pending or piece.strip():
                first_line = first_line if pending else number
                pending.append(piece)
                depth += piece.count("(") - piece.endswith(")")
                if depth <= 0:
                    yield first_line, "".join(pending)
                    pending, depth = [], 0
    if pending:
        yield first_line, "".join(pending)


def simplify(tree: Tree) -> Tree | None:
    """The tree under ROOT and with heads, without traces, function tags and indices."""

    def rebuild(node: Tree, results: list[Tree | None]) -> Tree | None:
        label = node.label if node.label[0] == "-" else _FUNCTION_TAGS.sub("", node.label)
        if node.word is not None:
            word = node.word.replace("\\/", "/").replace("\\*", "*")
            return None if label == _EMPTY_ELEMENT else Tree(label, word=word)
        children = [child for child in results if child]
        head = None
        if node.head is not None and results[node.head]:
            head = sum(child is not None for child in results[: node.head])
        return Tree(label, children, head=head) if children else None

    simple = tree.fold(rebuild)
    return simple and add_missing_heads(simple.rooted())


def _glued(tree: Tree) -> set[int]:
    """Brackets do not record spaces, but the Penn Treebank's way of splitting words is known."""
    words, tags = [word.lower() for word in tree.words()], tree.tags()
    glued = set()
    for at in range(1, len(words)):
        if _CLITIC.fullmatch(words[at]) or (words[at - 1], words[at]) in _SPLIT_WORDS:
            glued.add(at)
        elif (tags[at], words[at]) == ("HYPH", "-"):
            glued |= {at, at + 1}
    return glued
