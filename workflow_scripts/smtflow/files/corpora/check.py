"""Warnings about a corpus that reads without fault, and would train a useless system."""

from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import IO

from smtflow.base.codes import base_language
from smtflow.base.io.compression import reading_bytes, unpacked_size
from smtflow.base.io.files import read_parallel
from smtflow.files.corpora.reversed_rows import reversed_rows
from smtflow.files.reading.languages import is_surely_in, name_in_english

_SAMPLE_LINES = 300
_SAMPLE_BYTES = 400_000
_MOST_REVERSED = 0.02
_FEWEST_LETTERS = 20
_MOST_UNTRANSLATED = 0.2
_MOST_REPEATED = 0.5
_FEWEST_TO_REPEAT = 100
# An identifier cannot be trusted to tell these apart.
_SIBLINGS = [
    "bs hr sr sl mk bg", "id ms jv ace", "da no nb nn sv", "zh yue wuu ja", "hi mr ne sa gom",
    "cs sk", "es gl ext an ca oc", "ar ary arz", "fa ur ps", "xh zu", "nl af", "st nso", "en pcm",
    "el grc", "he hbo",
]  # fmt: skip


@dataclass(frozen=True)
class Side:
    language: str
    origin: str
    raw: Path


def check_corpus(sides: Sequence[Side], check_languages: bool) -> Iterator[str]:
    """Each side is the first text of one language."""
    lengths = [array("I") for _ in sides]
    rows, same = array("q"), Counter[tuple[int, int]]()
    sample: dict[int, Sequence[str]] = {}
    stride = 1 + unpacked_size(sides[0].raw) // _SAMPLE_BYTES if sides else 1
    pairs = list(combinations(range(len(sides)), 2))
    for lines in read_parallel(*(side.raw for side in sides)) if pairs else ():
        rows.append(hash(lines))
        if len(sides) == 2 and len(rows) % stride == 0:
            sample[len(rows)] = lines
        for line, known in zip(lines, lengths, strict=True):
            known.append(len(line))
        if len(set(lines)) < len(lines):
            same.update((a, b) for a, b in pairs if lines[a] and lines[a] == lines[b])
    for first, second in pairs:
        names = _both(sides[first], sides[second])
        untranslated = same[first, second]
        if untranslated > 2 and (share := untranslated / len(rows)) > _MOST_UNTRANSLATED:
            yield (
                f"{names}: {share:.0%} of the pairs have the same text on both sides. Check that "
                "each language has a file or column of its own, and that it is translated."
            )
        else:
            yield from _check_lengths(lengths[first], lengths[second], sides[first], sides[second])
    if (
        len(rows) >= _FEWEST_TO_REPEAT
        and (share := 1 - count_distinct(rows) / len(rows)) > _MOST_REPEATED
    ):
        yield (
            f"{_both(*sides[:2])}: {share:.0%} of the pairs are duplicates. Remove them, unless "
            "they are meant to count more."
        )
    numbers = list(sample)
    found = [numbers[at] for at in reversed_rows(list(sample.values()))] if check_languages else []
    if len(found) > max(2, _MOST_REVERSED * len(sample)):
        yield (
            f"{_both(*sides)}: about {len(found) / len(sample):.0%} of the pairs have their "
            f"languages the other way round, such as pairs {', '.join(map(str, found[:5]))}. Put "
            "each language in one file or column."
        )
    for side in sides if check_languages else ():
        if other := _other_language(side):
            yield (
                f"{side.origin}: is given as {name_in_english(side.language)} ({side.language}), "
                f"but looks like {name_in_english(other)} ({other}). Correct the language, or set "
                "`check_languages: false` for this corpus."
            )


def count_distinct(hashes: "array[int]") -> int:
    if len(hashes) < 100_000:  # Spares a small corpus the import.
        return len(set(hashes))
    import numpy as np

    return 1 + int(np.count_nonzero(np.diff(np.sort(hashes))))


def _both(first: Side, second: Side) -> str:
    return " and ".join(dict.fromkeys([first.origin, second.origin]))


def _check_lengths(
    ours: Sequence[int], theirs: Sequence[int], first: Side, second: Side
) -> Iterator[str]:
    from smtflow.files.corpora.shift import are_unrelated, find_shift

    if shift := find_shift(ours, theirs):
        distance = f"{abs(shift.offset)} line{'s' * (abs(shift.offset) > 1)}"
        yield (
            f"{_both(first, second)}: the sides are shifted from about line {shift.line} on. For "
            f"{shift.lines:,} lines, the {second.language} translation stands {distance} "
            f"{'later' if shift.offset > 0 else 'earlier'} than its {first.language} sentence. "
            "Look there for a lost, split or added line."
        )
    elif are_unrelated(ours, theirs):
        yield (
            f"{_both(first, second)}: the lengths of the two sides' lines are unrelated, so they "
            "seem not to translate each other. Check that neither was sorted or shuffled."
        )


def _sample(path: Path) -> list[str]:
    """Lines from all over the file."""
    size = unpacked_size(path)
    with reading_bytes(path) as file:
        if size < 200 * _SAMPLE_LINES:
            lines = file.readlines()
        else:
            starts = range(0, size, size // _SAMPLE_LINES)
            lines = [_line_after(file, start) for start in starts]
    texts = (line.decode()[:500] for line in lines[: 2 * _SAMPLE_LINES])
    return [text for text in texts if sum(map(str.isalpha, text)) >= _FEWEST_LETTERS]


def _line_after(file: IO[bytes], start: int) -> bytes:
    """It never goes back, since a compressed file would be unpacked again from its start."""
    file.seek(max(start, file.tell()))
    file.readline()
    return file.readline()


def _other_language(side: Side) -> str | None:
    """Only for a language that the identifier knows, if hardly a line seems to be in it."""
    language, lines = base_language(side.language), _sample(side.raw)
    if len(lines) < 2 or is_surely_in(language, lines):
        return None
    from py3langid import langid

    langid.classify("")
    alike = {language}.union(*(group.split() for group in _SIBLINGS if language in group.split()))
    known = set(map(base_language, langid.IDENTIFIER.nb_classes))
    found = Counter(base_language(langid.classify(line)[0]) for line in lines)
    other, count = found.most_common(1)[0]
    # Of an unknown language's text, it can still be said that it is plainly English.
    is_sure = language in known or is_surely_in(other, lines)
    is_foreign = sum(found[each] for each in alike) <= 0.1 * len(lines) and count >= 0.7 * len(
        lines
    )
    return other if is_sure and is_foreign and other != "zxx" else None
