"""Joining what the shards of a step wrote."""

from collections.abc import Iterator, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from smtflow.base.io.files import read_json, read_lines, write_counts, write_lines


def gather_files(shards: Sequence[Path], output: Path, nbest: bool = False) -> None:
    paths = [counts_path(shard) for shard in shards]
    if all(path.exists() for path in paths):
        write_counts(output, reduce(added, map(read_json, paths)))
    lines = (line for shard in shards for line in read_lines(shard))
    write_lines(output, _renumbered(shards) if nbest else lines)


def counts_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.json")


def added(first: Any, second: Any) -> Any:
    """Numbers add up, at any depth. Of anything else, such as a method's name, the first stays."""
    if isinstance(first, dict):
        both = {key: added(first[key], second[key]) for key in first.keys() & second.keys()}
        return first | second | both
    if isinstance(first, int | float) and not isinstance(first, bool):
        return round(first + second, 6)
    return first


def _renumbered(shards: Sequence[Path]) -> Iterator[str]:
    """Each shard's n-best lists number their sentences from 0, and skip none."""
    first = 0
    for shard in shards:
        last = -1
        for line in read_lines(shard):
            number, _, rest = line.partition(" ")
            last = int(number)
            yield f"{first + last} {rest}"
        first += last + 1
