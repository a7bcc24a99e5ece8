"""Score files: one number a line."""

import math
from collections.abc import Iterator
from pathlib import Path

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines


def read_numbers(path: Path, command: str) -> Iterator[float]:
    """`command` is the one that writes such a file."""
    for number, line in enumerate(read_lines(path), 1):
        try:
            score = float(line)
        except ValueError:
            score = math.nan
        if not math.isfinite(score):
            remedy = f"Give what `smtflow {command}` wrote."
            raise InputError("is not a finite number", remedy, path, number)
        yield score
