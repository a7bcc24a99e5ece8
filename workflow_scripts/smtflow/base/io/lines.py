"""Cutting a file into shards, and following its lines through filters."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.io.files import atomic_output, count_lines, read_lines, read_parallel, write_lines


def shard_range(lines: int, index: int, count: int) -> range:
    return range(lines * index // count, lines * (index + 1) // count)


def write_shards(path: Path, folder: Path, count: int) -> None:
    """Files named 0 to count - 1 that hold the lines in order. Some may be empty."""
    total, lines = count_lines(path), read_lines(path)
    with atomic_output(folder) as partial:
        for index in range(count):
            write_lines(partial / str(index), islice(lines, len(shard_range(total, index, count))))


def carry_over(notes: Path, before: Sequence[Path], after: Sequence[Path]) -> Iterator[str]:
    """The lines of `notes` whose lines of `before` are still there, in order, in `after`."""
    rows = read_parallel(notes, *before)
    for number, kept in enumerate(read_parallel(*after), 1):
        note = next((row[0] for row in rows if row[1:] == kept), None)
        if note is None:
            remedy = "Give the text from which these lines were chosen."
            raise InputError(f"is not in {before[0]}", remedy, after[0], number)
        yield note
    for _ in rows:  # Reading to the end checks the line counts.
        pass
