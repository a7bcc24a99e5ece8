"""Taking a dev and a test set from the one corpus that a user has."""

import random
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.io.files import write_lines
from smtflow.files.reading.readers import Source, read_rows
from smtflow.language.paragraphs import sentence_pairs
from smtflow.language.tokens.pieces import LONGEST_PIECE

_MOST_OVER = 3


def _pairs(
    paths: Sequence[Path], languages: tuple[str, str], is_by_language: bool
) -> Iterator[list[str]]:
    if len(paths) == 1 or not is_by_language:
        for path in paths:
            yield from read_rows(Source(path, str(path), languages))
        return
    sides = [
        [row[0] for row in read_rows(Source(path, str(path), [language]))]
        for path, language in zip(paths, languages, strict=True)
    ]
    if len(sides[0]) != len(sides[1]):
        problem = f"has {len(sides[0])} lines, but {paths[1]} has {len(sides[1])}"
        raise InputError(problem, "Give files that match line for line.", paths[0])
    yield from map(list, zip(*sides, strict=True))


def _in_sentences(pair: list[str]) -> list[list[str]]:
    is_long = any(len(side.split()) > LONGEST_PIECE * 3 // 4 for side in pair)
    return sentence_pairs(pair, is_tokenised=False) if is_long else [pair]


def draw_sets(
    paths: Sequence[Path], languages: tuple[str, str], size: int, is_by_language: bool = True
) -> list[list[list[str]]]:
    """Two sets of pairs, always the same for one corpus. No sentence is in both, or twice in one.

    The corpus stays whole: cleaning leaves every dev and test sentence out of the training text.
    """
    seen: set[str] = set()
    usable, too_long = [], 0
    wholes = _pairs(paths, languages, is_by_language)
    for pair in (part for whole in wholes for part in _in_sentences(whole)):
        keys = {side.casefold() for side in pair}
        is_sentence = all(0 < len(side.split()) <= LONGEST_PIECE for side in pair)
        too_long += all(pair) and not is_sentence
        if is_sentence and len(keys) == 2 and seen.isdisjoint(keys):
            usable.append(pair)
            seen |= keys
    if len(usable) < 3 * size:
        problem = f"has {len(usable):,} distinct pairs, too few to hold out {size:,} twice"
        if too_long > len(usable):
            problem += f"; {too_long:,} more are paragraphs whose sentences do not match"
        remedy = f"Give more text, or a --hold-out of at most {len(usable) // 3:,}."
        raise InputError(problem, remedy, paths[0])
    drawn = random.Random(1).sample(usable, 2 * size)
    return [drawn[:size], drawn[size:]]


def draw_files(sizes: Mapping[Path, int], size: int, sets: int) -> list[list[Path]] | None:
    """Gives each set whole files with `size` pairs or more in all, if the corpus can spare them.

    Pairs that are drawn one by one have their neighbours in the training text, and so score far
    better than a new document will.
    """
    paths = [path for path in sizes if size / 10 <= sizes[path] <= _MOST_OVER * size]
    random.Random(1).shuffle(paths)
    drawn: list[list[Path]] = [[] for _ in range(sets)]
    for own in drawn:
        while sum(map(sizes.__getitem__, own)) < size:
            if not paths:
                return None
            own.append(paths.pop())
    taken = sum(sizes[path] for own in drawn for path in own)
    return drawn if 3 * taken <= sum(sizes.values()) else None


def write_set(pairs: list[list[str]], paths: Sequence[Path]) -> None:
    for side, path in enumerate(paths):
        write_lines(path, (pair[side] for pair in pairs))
