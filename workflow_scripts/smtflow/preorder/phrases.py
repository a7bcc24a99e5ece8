"""The source phrases of a phrase table, for the ITG parser's membership feature."""

from collections.abc import Iterator
from pathlib import Path

from smtflow.errors import InputError
from smtflow.text.decoding import read_user_lines


def read_source_phrases(table: Path) -> Iterator[str]:
    """Leaves out phrases counted once: those would give away their own sentence's alignment."""
    previous = None
    for number, line in enumerate(read_user_lines(table), 1):
        fields = line.split(" ||| ")
        if len(fields) < 3:
            raise InputError(
                "is not 'source ||| target ||| scores'",
                "Give a phrase table in Moses's text format.",
                table,
                number,
            )
        counts = fields[4].split() if len(fields) > 4 else []  # Of the target, source and pair.
        if fields[0] != previous and counts[1:2] != ["1"]:
            yield fields[0]
        previous = fields[0]
