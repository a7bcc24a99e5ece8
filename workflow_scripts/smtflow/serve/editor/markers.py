"""A segment as text that a person can edit, with `<1>`, `</1>` and `<2/>` for its markup."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from smtflow.language.protect import spans
from smtflow.language.segments import STAND_IN, Code, Element, Segment

_MARKER = re.compile(r"</?(\d{1,6})/?>")
_UNWRITABLE = re.compile(f"[\0-\x08\x0b-\x1f\ufffe\uffff{STAND_IN}]")


def without_markers(text: str) -> str:
    return re.sub("  +", " ", _MARKER.sub("", text))


def _as_character(code: Code) -> str | None:
    text = html.unescape(code.text)
    return text if code.series == "entities" and text != code.text else None


def _key(item: Code | Element) -> tuple[Any, ...]:
    """A translation's elements are copies of the source's, with the same payload."""
    text = (item.text,) if isinstance(item, Code) else (item.opening, item.closing)
    return *text, id(item.payload)


class Markers:
    """Numbers the codes and elements of one source. A message has none: it is edited as written."""

    def __init__(self, source: Segment) -> None:
        self.source = source
        # The source's own text may hold what looks like a marker.
        parts = (_as_character(v) if kind == "code" else v for kind, v in source.events())
        own = "".join(each for each in parts if isinstance(each, str))
        first = 1 + max(map(int, _MARKER.findall(own)), default=0)
        events = source.events() if source.verbatim is None else ()
        items = (
            v for kind, v in events if kind == "open" or (kind == "code" and not _as_character(v))
        )
        self._items: dict[int, Code | Element] = dict(enumerate(items, first))
        self.text = self.shown(source) if source.verbatim is None else source.verbatim

    def shown(self, segment: Segment) -> str:
        free: dict[tuple[Any, ...], list[int]] = {}
        for number, item in reversed(self._items.items()):
            free.setdefault(_key(item), []).append(number)
        parts, numbers = list[str](), list[int]()
        for kind, value in segment.events():
            if kind == "text":
                parts.append(value)
            elif kind == "code" and (character := _as_character(value)):
                parts.append(character)
            elif kind == "close":
                number = numbers.pop()
                parts.append(f"</{number}>" if value.closing else " " * value.is_space)
            else:
                number = (free.get(_key(value)) or [0]).pop()
                parts.append(f"<{number}>" if kind == "open" and value.closing else f"<{number}/>")
                numbers += [number] * (kind == "open")
        return "".join(parts)

    def _markers_in(self, text: str) -> list[re.Match[str]]:
        return [each for each in _MARKER.finditer(text) if int(each[1]) in self._items]

    def problems(self, text: str) -> list[str]:
        """Says what would break the file, or the program that reads it."""
        if not text.strip():
            return ["The translation is empty"]
        ours, theirs = (
            Counter([*(each[0] for each in self._markers_in(side)), *_arguments(side)])
            for side in (text, self.text)
        )
        found = [f"{each} is missing" for each in theirs - ours]
        found += [f"{each} is one too many" for each in ours - theirs]
        if not found and _arguments(text, spans.PRINTF) != _arguments(self.text, spans.PRINTF):
            found.append("Placeholders without a number must keep their order")
        if not found and not _is_nested(each[0] for each in self._markers_in(text)):
            found.append("The tags overlap, or close before they open")
        return found

    def parsed(self, text: str) -> Segment:
        """If the markers are broken, all markup goes to the end, so that the file stays whole."""
        text = _UNWRITABLE.sub("", text)
        if self.source.verbatim is not None:
            before, _, after = self.text.partition(self.text.strip("\n") or "\0")
            text = before * bool(self.text.strip("\n")) + text.strip("\n") + after
            return Segment(text, verbatim=text)
        text = " ".join(line.strip() for line in text.split("\n")) if "\n" in text else text
        given, wanted = ([e[0] for e in self._markers_in(side)] for side in (text, self.text))
        if sorted(given) != sorted(wanted) or not _is_nested(iter(given)):
            text = _MARKER.sub(lambda m: "" if int(m[1]) in self._items else m[0], text)
            text += "".join(wanted)
        plain, codes, end, stack = "", [], 0, [Element("", 0, 0)]
        for marker in self._markers_in(text):
            plain += text[end : marker.start()]
            end, item = marker.end(), self._items[int(marker[1])]
            if isinstance(item, Code):
                plain += STAND_IN
                codes.append(item)
            elif marker[0].startswith("</"):
                stack.pop().end = len(plain)
            else:
                element = replace(item, start=len(plain), end=len(plain), children=[])
                stack[-1].children.append(element)
                if item.closing:
                    stack.append(element)
        return Segment(plain + text[end:], codes, stack[0].children)


def _arguments(text: str, series: str | None = None) -> list[str]:
    """The quotes round a placeholder, and its ending, are the translator's choice."""
    return [
        spans.bare_argument(span.text)
        for _, _, span in spans.find(text, None)
        if span.is_argument and series in (None, span.series)
    ]


def _is_nested(markers: Iterator[str]) -> bool:
    waiting: list[str] = []
    for marker in markers:
        if marker.startswith("</"):
            if not waiting or waiting.pop() != marker.replace("/", ""):
                return False
        elif not marker.endswith("/>"):
            waiting.append(marker)
    return True
