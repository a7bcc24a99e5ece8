"""One segment of a document, and the way of its translation back into the document's lines."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from smtflow.language.segments import Code, Event, Segment
from smtflow.language.tokens.spacing import is_unspaced

# A line would rather end after a mark that is so many characters away than in mid-clause.
_PULL_OF_MARKS = 8


@dataclass(frozen=True)
class Wrap:
    """A line end inside a sentence. The segment has a space for it."""

    place: int
    gap: str
    """The line end as it is written, with any indent."""
    is_required: bool = False
    """It must come back even if the translation is too short for it, as between two subtitles."""


@dataclass
class Unit:
    source: Segment
    wraps: Sequence[Wrap] = field(default_factory=list)
    target: Segment | None = None
    """Without one, the document keeps what it has."""

    @property
    def has_words(self) -> bool:
        return any(map(str.isalpha, self.source.text))

    def events(self) -> Iterator[Event]:
        """Walks through its translation, in as many lines as the source had.

        A line end comes as a `Code` whose payload is its `Wrap`.
        """
        if self.target and self.target is not self.source and self.target.verbatim is not None:
            yield "text", self.target.verbatim
            return
        segment = self.target or self.source
        cuts, left_over = _cuts(segment.text, len(self.source.text), self.wraps)
        places, position = sorted(cuts), 0
        for kind, value in segment.events():
            if kind == "close" and value.is_space:
                position += segment.text.startswith(" ", position)
            if kind != "text":
                position += kind == "code"
                yield kind, value
                continue
            start, end = position, position + len(value)
            for cut in places[bisect_left(places, start) : bisect_left(places, end)]:
                yield "text", segment.text[position:cut]
                yield "code", Code(cuts[cut].gap, payload=cuts[cut])
                position = cut + (segment.text[cut] == " ")
            yield "text", segment.text[position:end]
            position = end
        for wrap in left_over:
            yield "code", Code(wrap.gap, payload=wrap)
            yield from segment.events()

    def written(self, escape: Callable[[str], str] = str) -> str:
        """Its translation as text, for a format whose codes and tags are text too."""
        writers = {
            "text": escape,
            "code": lambda code: code.text,
            "open": lambda element: element.opening,
            "close": lambda element: element.closing,
        }
        return "".join(writers[kind](value) for kind, value in self.events())


def _cuts(text: str, length: int, wraps: Sequence[Wrap]) -> tuple[dict[int, Wrap], list[Wrap]]:
    """Places the wraps where the source had them, in proportion. Returns the required rest too."""
    if not wraps:
        return {}, []
    own = {wrap.place for wrap in wraps} if len(text) == length else ()
    # A line that started with a mark or a number could pass for a list item.
    places = [
        at
        for at in range(1, len(text))
        if (text[at] == " " and (at in own or text[at + 1 : at + 2].isalpha()))
        or (text[at].isalpha() and is_unspaced(text[at]) and is_unspaced(text[at - 1]))
    ]
    spare = max(0, len(wraps) - len(places))
    dropped = set([wrap for wrap in wraps if not wrap.is_required][:spare])
    wanted = [wrap for wrap in wraps if wrap not in dropped]
    cuts, first = {}, 0
    for number, wrap in enumerate(wanted[: len(places)]):
        goal = wrap.place * len(text) / length
        last = len(places) - min(len(wanted), len(places)) + number
        near = min(max(bisect_left(places, goal), first), last)

        def distance(index: int, goal: float = goal) -> float:
            at = places[index]
            pull = _PULL_OF_MARKS * (text[at - 1] in ",.;:!?，。") if at != goal else 100
            return abs(at - goal) - pull

        best = min(range(max(first, near - 4), min(last, near + 4) + 1), key=distance)
        cuts[places[best]], first = wrap, best + 1
    return cuts, wanted[len(places) :]
