"""Putting a segment's elements into its translation, by the word links."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from dataclasses import replace

from smtflow.language.segments import STAND_IN, Element, Segment
from smtflow.runtime.results import Translation

# A word without links joins an element only to bridge a gap.
_INSIDE, _OUTSIDE, _UNLINKED = 1.0, -0.8, -0.01
# An element that is not translated keeps its parent, if the order of the words allows.
_KEPT_WEIGHT = 100
_MARKS = frozenset(".,;:!?。，、")


def projected(source: Segment, translation: Translation) -> Segment:
    """The translation as a segment, with all of the source's codes and elements."""
    return _Projection(source, translation).segment()


class _Projection:
    """Ranges count words. An element's lies within its parent's, and apart from its siblings'."""

    def __init__(self, source: Segment, translation: Translation) -> None:
        self._source, self._translation = source, translation
        self._parts: list[str] = []
        self._length = 0
        self._starts = [start for start, _ in translation.source_words]
        self._ends = [end for _, end in translation.source_words]
        self._targets: dict[int, list[int]] = defaultdict(list)
        for word, target in translation.links:
            self._targets[word].append(target)
        self._linked = {target for _, target in translation.links}
        self._weights = [
            _KEPT_WEIGHT if STAND_IN in translation.text[slice(*span)] else 1
            for span in translation.target_words
        ]

    def segment(self) -> Segment:
        translation = self._translation
        whole = Element("", 0, len(self._source.text), children=self._source.elements)
        words = range(len(translation.target_words))
        elements = self._content(whole, words, 0, len(translation.text))
        lost = list((Counter(self._source.codes) - Counter(translation.codes)).elements())
        return Segment(
            "".join(self._parts) + STAND_IN * len(lost), translation.codes + lost, elements
        )

    def _write(self, text: str) -> None:
        self._parts.append(text)
        self._length += len(text)

    def _content(self, parent: Element, words: range, position: int, end: int) -> list[Element]:
        """Writes this part of the translation, and returns the parent's children within it."""
        text, spans, elements = self._translation.text, self._translation.target_words, []
        for held, element in self._placed(parent, words):
            if held:
                start, stop = spans[held.start][0], spans[held.stop - 1][1]
            else:
                start = stop = spans[held.start - 1][1] if held.start > words.start else position
            start, stop = max(start, position), max(stop, position)
            is_apart = not held and self._stands_apart(element)
            self._write(text[position:start] + " " * (is_apart and start > 0))
            first, children = self._length, self._content(element, held, start, stop)
            elements.append(replace(element, start=first, end=self._length, children=children))
            self._write(" " * (is_apart and start == 0))
            position = stop
        self._write(text[position:end])
        return elements

    def _stands_apart(self, element: Element) -> bool:
        """Whether it has spaces around it, as an image between two words may."""
        before, after = (self._source.text[at : at + 1] for at in (element.start - 1, element.end))
        return before == " " and after in " " and not (element.is_space or element.closing)

    def _sources(self, element: Element) -> range:
        first = bisect_right(self._ends, element.start)
        last = bisect_left(self._starts, element.end) if element.start < element.end else first
        return range(first, max(first, last))

    def _placed(self, parent: Element, words: range) -> list[tuple[range, Element]]:
        """Places the children, the longer ones first, and returns them in the translation's
        order."""
        children, taken = parent.children, set[int]()
        ranges: dict[int, range] = {}
        for index in sorted(range(len(children)), key=lambda at: -len(self._sources(children[at]))):
            sources = self._sources(children[index])
            is_all = sources and sources == self._sources(parent) and not taken
            best = words if is_all else self._best_range(sources, words, taken)
            ranges[index] = best if is_all else self._without_edge_marks(best, children[index])
            taken.update(ranges[index])
        ends = {word: held.stop for held in ranges.values() for word in held[1:]}
        last_point = words.start
        for index in (index for index in sorted(ranges) if not ranges[index]):
            sources = self._sources(children[index])
            gap = self._gap(sources.start, self._sources(parent), words)
            gap = ends.get(gap, gap)
            # An empty link would be lost to the reader, so it takes a word that is still free.
            free = [word for word in (gap, gap - 1) if word in words and word not in taken]
            if sources and free:
                ranges[index] = range(free[0], free[0] + 1)
                taken.add(free[0])
            else:  # Marks such as a bookmark's start and end keep their order.
                last_point = max(last_point, gap)
                ranges[index] = range(last_point, last_point)
        order = sorted(ranges, key=lambda at: (ranges[at].start, ranges[at].stop, at))
        return [(ranges[index], children[index]) for index in order]

    def _best_range(self, sources: range, words: range, taken: set[int]) -> range:
        inside = {word for source in sources for word in self._targets[source] if word in words}
        best, best_score, start, score = range(0), 0.0, 0, 0.0
        for word in range(min(inside, default=0), max(inside, default=-1) + 1):
            if score <= 0:
                start, score = word, 0.0
            gain = _INSIDE if word in inside else _OUTSIDE if word in self._linked else _UNLINKED
            score = 0.0 if word in taken else score + gain * self._weights[word]
            if score > best_score:
                best, best_score = range(start, word + 1), score
        return best

    def _without_edge_marks(self, held: range, element: Element) -> range:
        """A comma or a stop stays outside an element whose own text ends in a word."""
        text, spans = self._translation.text, self._translation.target_words
        source = self._source.text[element.start : element.end].strip()
        while len(held) > 1 and source[-1:].isalnum() and text[slice(*spans[held[-1]])] in _MARKS:
            held = held[:-1]
        while len(held) > 1 and source[:1].isalnum() and text[slice(*spans[held[0]])] in _MARKS:
            held = held[1:]
        return held

    def _gap(self, source: int, among: range, words: range) -> int:
        """After the translation of the nearest word before `source` that has one."""
        if source >= among.stop:
            return words.stop
        for earlier in reversed(range(among.start, source)):
            if found := [word for word in self._targets[earlier] if word in words]:
                return max(found) + 1
        return words.start
