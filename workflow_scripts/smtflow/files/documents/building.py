"""Building a segment from a document's text and markup, piece by piece."""

import re
from dataclasses import replace
from typing import Any

from smtflow.files.documents.unit import Unit, Wrap
from smtflow.language.protect.spans import BREAK, TAGS, joins
from smtflow.language.segments import STAND_IN, Code, Element, Segment

_SPACES = re.compile(r"[ \t\r\n\f]+")
_LONGEST_SYMBOL = 2


class Builder:
    def __init__(self) -> None:
        self._parts: list[str] = []
        self._length = 0
        self._codes: list[Code] = []
        self._wraps: list[Wrap] = []
        self._open = [Element("", 0, 0)]
        self._after_script = False

    @property
    def ends_in_space(self) -> bool:
        """A space after an image or another point counts anew."""
        siblings = self._open[-1].children
        if siblings and not siblings[-1].closing and siblings[-1].end == self._length > 0:
            return False
        return not self._parts or self._parts[-1].endswith(" ")

    @property
    def is_empty(self) -> bool:
        return not self._length

    def text(self, text: str) -> None:
        if self._after_script and (rest := re.match(r"[A-Za-z0-9]{1,2}\b", text)):
            self.code(Code(rest[0]))  # As the O of H₂O.
            text = text[rest.end() :]
        for at, part in enumerate(text.split(STAND_IN)):
            if at:
                self.code(Code(STAND_IN))
            self._write(part)

    def flowing_text(self, text: str) -> None:
        """Adds text in which any run of white space is one space. A line end is noted as a wrap."""
        end = 0
        for gap in _SPACES.finditer(text):
            self.text(text[end : gap.start()])
            self.wrap(gap[0]) if "\n" in gap[0] else self._write(" " * (not self.ends_in_space))
            end = gap.end()
        self.text(text[end:])

    def wrap(self, gap: str, is_required: bool = False) -> None:
        """Adds a space that stands for a line end, which the translation gets back in its place."""
        self._write(" " * (not self.ends_in_space))
        if self._length:
            self._wraps.append(Wrap(self._length - 1, gap, is_required))

    def code(self, code: Code) -> None:
        self._codes.append(code)
        self._write(STAND_IN)

    def hard_break(self, text: str, payload: Any = None) -> None:
        """Adds a line end or a tab, which no sentence reaches over."""
        self.code(Code(text, TAGS, True, True, BREAK, payload))

    def point(self, text: str, payload: Any = None, is_space: bool = False) -> None:
        """Adds markup that holds no text. It follows the translation of the word before it."""
        is_space = is_space and not self.ends_in_space
        self._add(Element(text, self._length, self._length, is_space=is_space, payload=payload))
        self._write(" " * is_space)

    def script(self, text: str, payload: Any = None) -> None:
        """Adds a superscript or a subscript, which a number or a symbol before it stays with."""
        siblings = self._open[-1].children
        free = self._length - (siblings[-1].end if siblings else self._open[-1].start)
        last = self._parts[-1] if self._parts and free else ""
        base = last[max(len(last) - free, last.rfind(" ") + 1) :].lstrip("(")
        is_symbol = len(base) <= _LONGEST_SYMBOL or base.isupper() or any(map(str.isdigit, base))
        if base != STAND_IN and not (is_symbol and base[-1:].isalnum()):
            self.point(text, payload)
            return
        if base != STAND_IN:
            self._parts[-1], self._length = last[: -len(base)], self._length - len(base)
            self.code(Code(base))
        self.code(Code(text, payload=payload))
        self._after_script = True

    def open(self, opening: str, closing: str, payload: Any = None) -> None:
        self._open.append(self._add(Element(opening, self._length, 0, closing, payload=payload)))

    def close(self, closing: str | None = None) -> None:
        element = self._open.pop()
        element.end, element.closing = self._length, closing or element.closing

    def unit(self, context: str = "") -> Unit:
        segment = Segment("".join(self._parts), self._codes, self._open[0].children, context)
        for number, (at, code) in enumerate(segment.placed_codes()):
            left, right = segment.text[at - 1 : at].strip(), segment.text[at + 1 : at + 2].strip()
            if code.role == BREAK:
                sides = bool(left), bool(right)
            else:
                sides = joins(left, right), joins(right, left)
            segment.codes[number] = replace(code, joins_left=sides[0], joins_right=sides[1])
        return Unit(segment, self._wraps)

    def _add(self, element: Element) -> Element:
        self._open[-1].children.append(element)
        return element

    def _write(self, text: str) -> None:
        if text:
            self._parts.append(text)
            self._length += len(text)
            self._after_script = False
