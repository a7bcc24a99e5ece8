"""Putting a passage's tags into its translation, by the word links."""

import html
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator

from smtflow.files.documents.passages import Passage
from smtflow.language.segments import STAND_IN, Element, Segment
from smtflow.runtime.results import Translation

# A word without links joins an element only to bridge a gap.
_INSIDE, _OUTSIDE, _UNLINKED = 1.0, -0.8, -0.01
# An element that is not translated keeps its parent, if the order of the words allows.
_KEPT_WEIGHT = 100


def with_tags(passage: Passage, translation: Translation) -> str:
    return _Projection(passage, translation).text()


class _Projection:
    """Ranges count words. An element's lies within its parent's, and apart from its siblings'."""

    def __init__(self, passage: Passage, translation: Translation) -> None:
        self._passage, self._translation = passage, translation
        self._codes = dict(Segment(translation.text, translation.codes).placed_codes())
        self._escapes = str.maketrans(passage.spellings)
        self._starts = [start for start, _ in translation.source_words]
        self._ends = [end for _, end in translation.source_words]
        self._targets: dict[int, list[int]] = defaultdict(list)
        for source, target in translation.links:
            self._targets[source].append(target)
        self._linked = {target for _, target in translation.links}
        self._weights = [
            _KEPT_WEIGHT if STAND_IN in translation.text[slice(*span)] else 1
            for span in translation.target_words
        ]

    def text(self) -> str:
        text, words = self._translation.text, range(len(self._translation.target_words))
        whole = Element("", 0, len(self._passage.text), children=self._passage.elements)
        written = "".join(self._content(whole, words, 0, len(text)))
        lost = Counter(self._passage.codes) - Counter(self._translation.codes)
        return written + "".join(code.text for code in lost.elements())

    def _content(self, parent: Element, words: range, position: int, end: int) -> Iterator[str]:
        text, spans = self._translation.text, self._translation.target_words
        for held, element in self._placed(parent, words):
            if held:
                start, stop = spans[held.start][0], spans[held.stop - 1][1]
            else:
                start = stop = spans[held.start - 1][1] if held.start > words.start else position
            start, stop = max(start, position), max(stop, position)
            space = " " * (not held and self._stands_apart(element))
            before, after = (space, "") if start else ("", space)
            yield self._escaped(position, start) + before + element.opening
            yield from self._content(element, held, start, stop)
            yield element.closing + after
            position = stop + (element.is_space and text[stop:end].startswith(" "))
        yield self._escaped(position, end)

    def _stands_apart(self, element: Element) -> bool:
        """Whether it has spaces around it, as an image between two words may."""
        before = self._passage.text[element.start - 1 : element.start]
        return before == " " and not (element.is_space or element.closing)

    def _escaped(self, start: int, end: int) -> str:
        return "".join(
            self._codes[at].text
            if at in self._codes
            else html.escape(character, quote=False).translate(self._escapes)
            for at, character in enumerate(self._translation.text[start:end], start)
        )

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
            ranges[index] = words if is_all else self._best_range(sources, words, taken)
            taken.update(ranges[index])
        ends = {word: held.stop for held in ranges.values() for word in held[1:]}
        for index, held in ranges.items():
            if not held:
                gap = self._gap(self._sources(children[index]).start, self._sources(parent), words)
                ranges[index] = range(ends.get(gap, gap), ends.get(gap, gap))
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

    def _gap(self, source: int, among: range, words: range) -> int:
        """After the translation of the nearest word before `source` that has one."""
        if source >= among.stop:
            return words.stop
        for earlier in reversed(range(among.start, source)):
            if found := [word for word in self._targets[earlier] if word in words]:
                return max(found) + 1
        return words.start
