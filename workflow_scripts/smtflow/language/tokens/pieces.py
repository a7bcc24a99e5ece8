"""Cuts lines that are too long for the parser and the decoders."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.io.files import split_tokens

MOST_CHARACTERS = 200_000
LONGEST_WHOLE = 200
LONGEST_PIECE = 80
# Where a piece may end, in order of preference.
BREAKS = ({".", "!", "?"}, {";", ":"}, {","})


def cut(tokens: list[str]) -> Iterator[list[str]]:
    """One piece at least, and all tokens in their order."""
    start = 0
    if len(tokens) > LONGEST_WHOLE:
        while len(tokens) - start > LONGEST_PIECE:
            limit = start + LONGEST_PIECE
            ends = (
                end
                for marks in BREAKS
                for end in range(limit, start, -1)
                if tokens[end - 1] in marks
            )
            end = next(ends, limit)
            yield tokens[start:end]
            start = end
    yield tokens[start:]


def are_whole(lines: Iterable[str]) -> bool:
    """Whether none would be cut. Tuning needs that, since a piece has no reference of its own."""
    return all(len(split_tokens(line)) <= LONGEST_WHOLE for line in lines)


def cut_lines(lines: Iterable[str]) -> list[str]:
    return [" ".join(piece) for line in lines for piece in cut(split_tokens(line))]


def join(
    translations: Sequence[str], sources: Iterable[str], path: Path | None = None
) -> list[str]:
    """One line for each tokenised source line, from the translations of its pieces."""
    counts = [sum(1 for _ in cut(split_tokens(line))) for line in sources]
    if sum(counts) != len(translations):
        problem = f"has {len(translations)} translations, but the source has {sum(counts)} pieces"
        raise InputError(problem, "Give the text that was translated.", path)
    remaining = iter(translations)
    return [" ".join(filter(None, islice(remaining, count))) for count in counts]


def refuse_endless_lines(lines: Iterable[str], origin: str) -> None:
    for number, line in enumerate(lines, 1):
        if len(line) > MOST_CHARACTERS:
            problem = f"has {len(line):,} characters, and the limit is {MOST_CHARACTERS:,}"
            raise InputError(problem, "Put each sentence on a line of its own.", origin, number)
