"""Cuts lines that are too long for the parser and the decoders."""

from collections.abc import Iterator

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
