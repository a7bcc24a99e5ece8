"""The references of the dev set."""

from collections.abc import Sequence
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_parallel


def read_references(paths: Sequence[Path]) -> list[tuple[str, ...]]:
    """Returns each sentence's tokenised references."""
    references = list(read_parallel(*paths))
    if not any(map(any, references)):
        raise InputError("holds no text", "Give the dev set's reference translations.", paths[0])
    return references
