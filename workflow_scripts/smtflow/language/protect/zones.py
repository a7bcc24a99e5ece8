"""Marking the words of each of a segment's elements, so that their translations stay together."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from smtflow.language.constraints import ZONE
from smtflow.language.protect.lines import Line, Sentence
from smtflow.language.protect.restore import unmask
from smtflow.language.segments import Element, Segment
from smtflow.language.tokens.offsets import locate


def with_zones(segment: str | Segment, line: Line) -> Line:
    if isinstance(segment, str) or not segment.elements:
        return line
    texts, is_word = [], []
    for cell in line:
        words = [unmask(word.cased, cell.kept) for each in cell.sentences for word in each.words]
        texts += [cell.before, *words, cell.after]
        is_word += [False, *[True] * len(words), False]
    spans = [span for span, kept in zip(locate(texts, segment.text), is_word, strict=True) if kept]
    starts, ends = [start for start, _ in spans], [end for _, end in spans]
    zones = defaultdict(list)
    for number, element in enumerate(_all(segment.elements)):
        # A word belongs to an element only if it lies wholly inside.
        for word in range(bisect_left(starts, element.start), bisect_right(ends, element.end)):
            zones[word].append(f"{ZONE}{number}")
    numbers = count()

    def marked(sentence: Sentence) -> Sentence:
        own = [zones[next(numbers)] for _ in sentence.words]
        everywhere = set.intersection(*map(set, own)) if own else set()
        words = [
            word._replace(roles=(*word.roles, *(name for name in names if name not in everywhere)))
            for word, names in zip(sentence.words, own, strict=True)
        ]
        return replace(sentence, words=words)

    return [replace(cell, sentences=list(map(marked, cell.sentences))) for cell in line]


def _all(elements: Sequence[Element]) -> Iterator[Element]:
    for element in elements:
        yield element
        yield from _all(element.children)
