"""A segment is what a document hands to the translator: a run of text, and its inline markup."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

STAND_IN = "\ufffc"
"""Unicode's object replacement character, which holds the place of a code in a segment's text."""


@dataclass(frozen=True)
class Code:
    """A piece of a document, such as an entity or an image, that moves like a word and stays."""

    text: str
    series: str = ""
    """The codes of one series come out in the order in which they went in."""
    joins_left: bool = False
    joins_right: bool = False
    role: str = ""
    """`s` if it stands for a name or another string, so that a model may take it for one."""
    payload: Any = field(default=None, compare=False)
    """Whatever its format needs to write it again."""


@dataclass
class Element:
    """A pair of tags, which the translation puts round the words that they held.

    One without a `closing` holds nothing, and follows the translation of the word before it.
    """

    opening: str
    start: int
    """Where its content starts and ends in the segment's text."""
    end: int
    closing: str = ""
    children: list["Element"] = field(default_factory=list)
    is_space: bool = False
    """Whether it takes the place of the space after it, as `&nbsp;` does."""
    payload: Any = field(default=None, compare=False)


@dataclass
class Segment:
    text: str = ""
    codes: list[Code] = field(default_factory=list)
    """There is one for each stand-in of the text. Without any, a stand-in is ordinary text."""
    elements: list[Element] = field(default_factory=list)
    context: str = ""
    """What the document says of it, such as a message's context or its key."""
    verbatim: str | None = None
    """A message as it is written, with its line ends. A translation that has it is written so."""
    is_approved: bool = False
    """A person has confirmed this translation."""
    remark: str = ""
    """What a reviewer should know of a translation, in words."""

    def placed_codes(self) -> Iterator[tuple[int, Code]]:
        places = (at for at, character in enumerate(self.text) if character == STAND_IN)
        return zip(places, self.codes, strict=False)

    def events(self) -> Iterator["Event"]:
        """Walks through it from start to end, as a writer needs it."""
        codes = dict(self.placed_codes())

        def between(start: int, end: int) -> Iterator[Event]:
            for at, part in enumerate(self.text[start:end].split(STAND_IN)):
                if at:
                    yield ("code", codes[start]) if start in codes else ("text", STAND_IN)
                    start += 1
                if part:
                    yield "text", part
                start += len(part)

        def inside(elements: list[Element], start: int, end: int) -> Iterator[Event]:
            for element in elements:
                first = min(max(start, element.start), end)
                last = min(max(first, element.end), end)
                yield from between(start, first)
                yield "open", element
                yield from inside(element.children, first, last)
                yield "close", element
                start = last + (element.is_space and self.text[last:end].startswith(" "))
            yield from between(start, end)

        return inside(self.elements, 0, len(self.text))


Event = tuple[Literal["text", "code", "open", "close"], Any]
"""A string, a `Code`, or the start or end of an `Element`."""
