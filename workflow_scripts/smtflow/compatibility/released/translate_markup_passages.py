from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate

from smtflow.files.documents import passages
from smtflow.language.constraints import placeholder
from smtflow.language.protect.lines import Kept
from smtflow.language.segments import Element, Segment


@dataclass
class Passage:
    """Its text has a placeholder for each of `kept`."""

    text: str = ""
    elements: list[Element] = field(default_factory=list)
    kept: list[Kept] = field(default_factory=list)
    spellings: dict[str, str] = field(default_factory=dict)


def split_document(document: str, lines_apart: bool = False) -> Iterator[str | Passage]:
    for part in passages.split_document(document, lines_apart):
        yield part if isinstance(part, str) else _with_placeholders(part.source, part.spellings)


def _with_placeholders(passage: Segment, spellings: dict[str, str]) -> Passage:
    names = {at: placeholder(number) for number, (at, _) in enumerate(passage.placed_codes())}
    parts = [names.get(at, character) for at, character in enumerate(passage.text)]
    places = [0, *accumulate(map(len, parts))]

    def moved(element: Element) -> Element:
        children = list(map(moved, element.children))
        return replace(
            element, start=places[element.start], end=places[element.end], children=children
        )

    kept = [
        Kept(code.text, code.series, code.joins_left, code.joins_right) for code in passage.codes
    ]
    return Passage("".join(parts), list(map(moved, passage.elements)), kept, spellings)
