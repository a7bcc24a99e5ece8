"""Cutting a document into tags and text, each as it was written."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from html.parser import HTMLParser
from itertools import pairwise
from typing import Literal

from smtflow.base.errors import InputError

Kind = Literal["text", "start", "end", "empty"]
Attributes = list[tuple[str, str | None]]

_VOID = frozenset([
    "area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track",
    "wbr",
])  # fmt: skip
KEPT_ELEMENTS = ("code", "kbd", "samp", "var", "tt", "math")
_MOST_UNFINISHED = 100


@dataclass
class Token:
    kind: Kind
    name: str = ""
    is_translated: bool = True
    raw: str = ""
    partner: int | None = None
    """The index of the tag that closes or opens it."""


class _Scanner(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[tuple[tuple[int, int], Token]] = []

    def _add(self, token: Token) -> None:
        self.found.append((self.getpos(), token))

    def handle_starttag(self, tag: str, attrs: Attributes) -> None:
        given = {name: (value or "").lower().split() for name, value in attrs}
        is_kept = given.get("translate") == ["no"] or "notranslate" in given.get("class", ())
        is_code = tag in ("script", "style", *KEPT_ELEMENTS)
        self._add(Token("empty" if tag in _VOID else "start", tag, not (is_kept or is_code)))

    def handle_startendtag(self, tag: str, attrs: Attributes) -> None:
        self._add(Token("empty", tag))

    def handle_endtag(self, tag: str) -> None:
        self._add(Token("end", tag))

    def handle_data(self, data: str) -> None:
        self._add(Token("text"))

    def handle_comment(self, data: str) -> None:
        self._add(Token("empty"))

    handle_decl = handle_pi = unknown_decl = handle_comment  # type: ignore[assignment]


def _scan(document: str) -> Iterator[tuple[int, Token]]:
    """A `<` that opens nothing whole is text. The parser's own way to that takes quadratic time."""
    start = 0
    for _ in range(_MOST_UNFINISHED):
        scanner, rest = _Scanner(), document[start:]
        try:  # noqa: SIM105
            scanner.feed(rest)
        except AssertionError:  # At a faulty `<![`.
            pass
        lines = [start, *(start + match.end() for match in re.finditer("\n", rest))]
        yield from ((lines[line - 1] + column, token) for (line, column), token in scanner.found)
        line, column = scanner.getpos()
        stop = lines[line - 1] + column
        yield stop, Token("text")
        if ">" not in document[stop:]:
            return
        start = stop + 1
    problem = f"has over {_MOST_UNFINISHED} tags or comments that never end"
    raise InputError(problem, "Mend them, or write `<` as `&lt;`.", "the markup")


def tokens_of(document: str) -> list[Token]:
    """Their `raw` texts add up to the document."""
    tokens: list[Token] = []
    found = [(0, Token("text")), *_scan(document), (len(document), Token("text"))]
    for (start, token), (end, _) in pairwise(found):
        token.raw = document[start:end]
        if token.kind == "text" and tokens and tokens[-1].kind == "text":
            tokens[-1].raw += token.raw
        elif token.raw:
            tokens.append(token)
    _pair(tokens)
    return tokens


def _pair(tokens: list[Token]) -> None:
    stack: list[int] = []
    waiting: Counter[str] = Counter()
    for index, token in enumerate(tokens):
        if token.kind == "start":
            stack.append(index)
            waiting[token.name] += 1
        while token.kind == "end" and token.partner is None and waiting[token.name]:
            opening = stack.pop()
            waiting[tokens[opening].name] -= 1
            if tokens[opening].name == token.name:
                tokens[opening].partner, token.partner = index, opening
