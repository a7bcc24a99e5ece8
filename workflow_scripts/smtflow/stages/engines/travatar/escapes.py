r"""The spelling of words and labels in all files that Travatar reads or writes.

Parentheses are written as in Penn brackets. What else means something to one of its programs is
written as in a URL, such as `%7C` for `|`. The words `<s>`, `</s>` and `<unk>` get a backslash, as
in our ARPA files. A word has one spelling everywhere, since an unknown one passes from the input
to the language model and the output.
"""

import re

from smtflow.base.formats import trees
from smtflow.base.formats.forests import Forest
from smtflow.base.formats.trees import Tree
from smtflow.base.io.files import split_tokens

# `|` separates fields, `"` encloses a rule's words and `[` starts the span of an Egret node. NULL
# is the empty word of the lexical tables, and KenLM takes <UNK> for <unk>. C++ streams split at
# some control characters, and C strings end at the first. `%` comes first, as the others add it.
_RESERVED = ("%", "|", '"', "[", "NULL", "<UNK>", "\0", "\v", "\f", "\r")
_CODES = {text: f"%{ord(text[0]):02X}{text[1:]}" for text in _RESERVED}
_CODE = re.compile(r"%([0-9A-F]{2})")
_MARKER = re.compile(r"(?<![^ ])(\\*<(?:/?s|unk)>)(?![^ ])")
_BACKSLASHED_MARKER = re.compile(r"(?<![^ ])\\(\\*<(?:/?s|unk)>)(?![^ ])")
_BACKSLASHED_CAPITAL_MARKER = re.compile(r"(?<=[ \t])\\(\\*<UNK>)(?=[ \t\n])")


def escape(text: str) -> str:
    """A word, or words between spaces."""
    return trees.escape(_protect(text))


def unescape(text: str) -> str:
    text = trees.unescape(text)
    if "\\" in text:
        text = _BACKSLASHED_MARKER.sub(r"\1", text)
    return _CODE.sub(lambda code: chr(int(code[1], 16)), text) if "%" in text else text


def escape_arpa(lines: str) -> str:
    """Whole lines of an ARPA file, in which words that look like markers have their backslash."""
    if "<UNK>" in lines:  # Its code already tells it from the marker, as it does in sentences.
        lines = _BACKSLASHED_CAPITAL_MARKER.sub(r"\1", lines)
    return trees.escape(_encode(lines))


def escape_sentence(line: str) -> str:
    return escape(" ".join(split_tokens(line)))


def format_penn(tree: Tree) -> str:
    def protected(node: Tree, children: list[Tree]) -> Tree:
        return Tree(_protect(node.label), children, node.word and _protect(node.word))

    return trees.format_tree(tree.fold(protected), heads=False)


def protect_forest(forest: Forest) -> Forest:
    """Escapes all but the parentheses, which the writer of Egret forests sees to."""
    nodes = [node._replace(label=_protect(node.label)) for node in forest.nodes]
    return Forest(list(map(_protect, forest.words)), nodes, forest.edges)


def _protect(text: str) -> str:
    text = _encode(text)
    return _MARKER.sub(r"\\\1", text) if "<" in text else text


def _encode(text: str) -> str:
    for reserved, code in _CODES.items():
        if reserved in text:
            text = text.replace(reserved, code)
    return text
