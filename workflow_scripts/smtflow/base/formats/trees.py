r"""Constituency trees, and their one-line form in Penn brackets.

    (ROOT (S (NP (DT the) (NN-HD cat)) (VP-HD (VBZ sleeps)) (. .)))

`-HD` marks the head among several children; plain Penn trees, which lack it, are read too. In words
and labels, `(` is written `-LRB-` and `)` is written `-RRB-`. Text that really holds `LRB` or `RRB`
gets a backslash after the first letter (`L\RB`), so every token comes back as it was. An empty
line stands for an empty sentence.

Nothing here recurses, since a tree can be as deep as its sentence is long.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines

ROOT = "ROOT"
UNKNOWN_LABEL = "X"
HEAD_MARK = "-HD"

_ROOT_LABELS = (ROOT, "TOP", "VROOT", "S1")
_TOKEN = re.compile(r"[()]|[^() \t\r\n]+")
_LOOKS_ESCAPED = re.compile(r"([LR]\\*)(?=RB)")
_BACKSLASHED = re.compile(r"([LR]\\*)\\(?=RB)")

Result = TypeVar("Result")


@dataclass(slots=True, eq=False, repr=False)
class Tree:
    """A phrase with children, or a preterminal: a word whose label is its tag."""

    label: str
    children: list["Tree"] = field(default_factory=list)
    word: str | None = None
    head: int | None = None
    """The index of the head child, where it is known. An only child is always the head."""

    def __post_init__(self) -> None:
        if len(self.children) == 1:
            self.head = 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and format_tree(self) == format_tree(other)

    def __repr__(self) -> str:
        return format_tree(self)

    @property
    def is_preterminal(self) -> bool:
        return self.word is not None

    @property
    def head_child(self) -> "Tree | None":
        return None if self.head is None else self.children[self.head]

    def rooted(self) -> "Tree":
        """The tree with ROOT at its top, in place of another treebank's name for that."""
        if self.label in _ROOT_LABELS and self.children:
            return Tree(ROOT, self.children, head=self.head)
        return Tree(ROOT, [self])

    def postorder(self) -> list["Tree"]:
        """All nodes: children from left to right, then their parent."""
        nodes, stack = [], [self]
        while stack:
            nodes.append(node := stack.pop())
            stack.extend(node.children)
        return nodes[::-1]

    def preterminals(self) -> list["Tree"]:
        return [node for node in self.postorder() if node.word is not None]

    def words(self) -> list[str]:
        return [node.word for node in self.postorder() if node.word is not None]

    def tags(self) -> list[str]:
        return [node.label for node in self.preterminals()]

    def spans(self) -> list[tuple["Tree", int, int]]:
        """Every node in postorder, with its half-open span of words."""
        spans: list[tuple[Tree, int, int]] = []
        starts: list[int] = []
        end = 0
        for node in self.postorder():
            if node.word is not None:
                starts.append(end)
                end += 1
            else:
                del starts[len(starts) - len(node.children) + 1 :]
            spans.append((node, starts[-1], end))
        return spans

    def fold(self, combine: Callable[["Tree", list[Result]], Result]) -> Result:
        """Calls `combine(node, its children's results)` bottom-up and from left to right."""
        results: list[Result] = []
        for node in self.postorder():
            first = len(results) - len(node.children)
            results[first:] = [combine(node, results[first:])]
        return results[0]


def flat_tree(words: Sequence[str]) -> Tree:
    """The tree of a sentence that has no parse."""
    return Tree(ROOT, [Tree(UNKNOWN_LABEL, word=word) for word in words], head=0)


def escape(text: str) -> str:
    if "RB" in text:
        text = _LOOKS_ESCAPED.sub(r"\1\\", text)
    return text.replace("(", "-LRB-").replace(")", "-RRB-")


def unescape(text: str) -> str:
    if "RB" not in text:
        return text
    return _BACKSLASHED.sub(r"\1", text.replace("-LRB-", "(").replace("-RRB-", ")"))


def format_tree(tree: Tree | None, *, heads: bool = True) -> str:
    pieces: list[str] = []
    stack: list[tuple[Tree | None, str]] = [(tree, "")] if tree else []
    while stack:
        node, mark = stack.pop()
        if node is None:
            pieces.append(")")
        elif node.word is not None:
            pieces.append(f" ({escape(node.label)}{mark} {escape(node.word)})")
        else:
            pieces.append(f" ({escape(node.label)}{mark}")
            stack.append((None, ""))
            marked = node.head_child if heads and len(node.children) > 1 else None
            for child in reversed(node.children):
                stack.append((child, HEAD_MARK if child is marked else ""))
    return "".join(pieces)[1:]


def parse_tree(text: str, path: Path | None = None, line: int | None = None) -> Tree | None:
    """The tree in `text`; None for an empty line and for `(())`, which marks a failed parse.

    An outermost bracket without a label becomes ROOT. `path` and `line` serve the error message.
    """
    tokens = _TOKEN.findall(text)
    if len(tokens) <= 4 and "".join(tokens) in ("", "()", "(())"):
        return None
    try:
        return _build(tokens)
    except ValueError as fault:
        raise InputError(
            f"is not a tree in Penn brackets ({fault})",
            "Write trees as (S (NP (PRP it)) (VP (VBZ works))), with -LRB- and -RRB- for "
            "parentheses in words.",
            path,
            line,
        ) from None


def read_trees(path: Path) -> Iterator[Tree | None]:
    for number, line in enumerate(read_lines(path), 1):
        yield parse_tree(line, path, number)


def _build(tokens: Iterable[str]) -> Tree:
    top = Tree("")
    stack = [top]
    expects_label = False
    for token in tokens:
        node = stack[-1]
        if token == "(":
            if node.word is not None:
                raise ValueError(f"the word {node.word!r} has no bracket of its own")
            if expects_label and len(stack) > 2:
                raise ValueError("an inner bracket has no label")
            stack.append(Tree(ROOT))
            node.children.append(stack[-1])
        elif node is top:
            raise ValueError(f"{token!r} stands outside all brackets")
        elif token == ")":
            if node.word is None and not node.children:
                raise ValueError("a bracket holds no word")
            if len(node.children) == 1:
                node.head = 0
            stack.pop()
        elif expects_label:
            if token.endswith(HEAD_MARK) and token != HEAD_MARK:
                token = token.removesuffix(HEAD_MARK)
                stack[-2].head = len(stack[-2].children) - 1
            node.label = unescape(token)
        elif node.word is None and not node.children:
            node.word = unescape(token)
        else:
            raise ValueError(f"the word {token!r} has no bracket of its own")
        expects_label = token == "("
    if len(stack) > 1:
        raise ValueError("a bracket is not closed")
    if len(top.children) > 1:
        raise ValueError("a second tree follows the first")
    return top.children[0]
