"""A segment is what a document hands to the translator: a run of text, and its inline markup."""

from collections.abc import Iterator
from dataclasses import dataclass, field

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


@dataclass
class Element:
    """A pair of tags, which the translation puts round the words that they held."""

    opening: str
    start: int
    """Where its content starts and ends in the segment's text."""
    end: int
    closing: str = ""
    children: list["Element"] = field(default_factory=list)
    is_space: bool = False
    """Whether it is an entity such as `&nbsp;`."""


@dataclass
class Segment:
    text: str = ""
    codes: list[Code] = field(default_factory=list)
    """There is one for each stand-in of the text. Without any, a stand-in is ordinary text."""
    elements: list[Element] = field(default_factory=list)

    def placed_codes(self) -> Iterator[tuple[int, Code]]:
        places = (at for at, character in enumerate(self.text) if character == STAND_IN)
        return zip(places, self.codes, strict=False)
