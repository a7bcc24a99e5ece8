"""A document's passages: the runs of text and inline tags that are translated as one line."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate

from smtflow.files.documents.tags import Token, tokens_of
from smtflow.language.protect.spans import joins
from smtflow.language.segments import STAND_IN, Code, Element, Segment

_BLOCKS = frozenset([
    "address", "article", "aside", "blockquote", "body", "br", "button", "caption", "dd", "details",
    "dialog", "div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form", "h1", "h2",
    "h3", "h4", "h5", "h6", "head", "header", "hr", "html", "legend", "li", "main", "nav", "ol",
    "option", "p", "pre", "script", "section", "select", "style", "summary", "table", "tbody", "td",
    "textarea", "tfoot", "th", "thead", "title", "tr", "ul",
])  # fmt: skip
_DEEPEST = 50
_UNIT = re.compile(rf"&#?\w{{1,32}};|\s+|[^\s&{STAND_IN}]+|.", re.DOTALL)
_LINE_END = re.compile(r"(\r?\n)")


@dataclass
class Passage(Segment):
    """Its text has single spaces."""

    spellings: dict[str, str] = field(default_factory=dict)
    """The entity that the source has for a letter."""


def split_document(document: str, lines_apart: bool = False) -> Iterator[str | Passage]:
    """A string stays as it is. Without `lines_apart`, a line end is a space outside of `<pre>`."""
    tokens = tokens_of(document)
    breaks = _breaks(tokens, lines_apart)
    run: list[Token] = []
    index = 0
    while index < len(tokens):
        token, first = tokens[index], index
        index = index + 1 if token.is_translated else _end_of(tokens, index, breaks)
        if not token.is_translated:
            token = replace(token, raw="".join(each.raw for each in tokens[first:index]))
        if not breaks[first]:
            run.append(token)
            continue
        parts = _LINE_END.split(token.raw) if token.kind == "text" else ["", token.raw, ""]
        for at, part in enumerate(parts):
            if at % 2:
                yield from _passage(run)
                yield part
                run = []
            else:
                run.append(Token("text", raw=part))
    yield from _passage(run)


def _breaks(tokens: list[Token], lines_apart: bool) -> list[bool]:
    """Whether each token ends a passage. So do both tags of a pair that has a break inside."""
    breaks, depth, preformatted = [], 0, 0
    for token in tokens:
        step = {"start": 1, "end": -1}.get(token.kind, 0)
        is_paired = token.partner is not None
        depth += step * (is_paired and token.name not in _BLOCKS)
        preformatted += step * (is_paired and token.name == "pre")
        if token.kind == "text":
            breaks.append((lines_apart or preformatted > 0) and "\n" in token.raw)
        else:
            breaks.append(token.name in _BLOCKS or bool(step and not is_paired) or depth > _DEEPEST)
    before = [0, *accumulate(breaks)]
    for index, token in enumerate(tokens):
        if token.partner is not None:
            first, last = sorted((index, token.partner))
            breaks[index] = before[last + 1] > before[first]
    return breaks


def _end_of(tokens: list[Token], index: int, breaks: list[bool]) -> int:
    """An element that is never closed ends at the next break."""
    if (partner := tokens[index].partner) is not None:
        return partner + 1
    return next((at for at in range(index + 1, len(tokens)) if breaks[at]), len(tokens))


def _passage(tokens: list[Token]) -> Iterator[str | Passage]:
    raw = "".join(token.raw for token in tokens)
    builder = _Builder()
    for token in tokens:
        builder.add(token)
    passage = builder.finish()
    if not any(map(str.isalnum, passage.text)):
        yield raw
        return
    yield raw[: len(raw) - len(raw.lstrip())]
    yield passage
    yield raw[len(raw.rstrip()) :]


class _Builder:
    def __init__(self) -> None:
        self._passage = Passage()
        self._open = [Element("", 0, 0, children=self._passage.elements)]
        self._parts: list[str] = []
        self._length = 0

    def add(self, token: Token) -> None:
        if not token.is_translated:
            self._add_code(Code(token.raw))
        elif token.kind == "text":
            for unit in _UNIT.findall(token.raw):
                self._add_text(unit)
        elif token.kind == "end":
            element = self._open.pop()
            element.end, element.closing = self._length, token.raw
        else:
            element = self._add_element(token.raw)
            self._open += [element] * (token.kind == "start")

    def finish(self) -> Passage:
        passage = self._passage
        text = passage.text = "".join(self._parts).rstrip(" ")
        for number, (at, code) in enumerate(passage.placed_codes()):
            left, right = text[at - 1 : at].strip(), text[at + 1 : at + 2].strip()
            passage.codes[number] = Code(
                code.text, code.series, joins(left, right), joins(right, left)
            )
        return passage

    def _add_element(self, opening: str, is_space: bool = False) -> Element:
        element = Element(opening, self._length, self._length, is_space=is_space)
        self._open[-1].children.append(element)
        return element

    def _add_text(self, unit: str) -> None:
        """An entity that is part of a word is translated with it, and any other is kept."""
        is_entity = unit[0] == "&" and len(unit) > 1
        text = html.unescape(unit) if is_entity else unit
        if text.isspace():
            if is_entity:
                self._add_element(unit, is_space=True)
            self._write(" " * bool(self._parts and self._parts[-1] != " "))
        elif is_entity and len(text) == 1 and (text.isalpha() or text in "'’\xad"):
            self._passage.spellings[text] = unit
            self._write(text)
        elif is_entity or unit == STAND_IN:
            self._add_code(Code(unit, "entities"))
        else:
            self._write(text)

    def _add_code(self, code: Code) -> None:
        self._passage.codes.append(code)
        self._write(STAND_IN)

    def _write(self, text: str) -> None:
        if text:
            self._parts.append(text)
            self._length += len(text)
