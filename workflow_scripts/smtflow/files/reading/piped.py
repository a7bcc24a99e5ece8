"""Lines from a pipe, each as soon as it is whole."""

import codecs
import io
from collections.abc import Iterator
from itertools import count
from typing import BinaryIO

from smtflow.base.errors import InputError
from smtflow.language.tokens.pieces import MOST_CHARACTERS


def piped_lines(stream: BinaryIO, encoding: str | None, origin: str) -> Iterator[str]:
    """An encoding cannot be guessed from text that has not come yet, so the default is UTF-8."""
    try:
        name = codecs.lookup(encoding or "utf-8").name
        text = io.TextIOWrapper(stream, name, errors="surrogateescape", newline="\n")
    except LookupError:
        raise InputError(f"{encoding!r} is no known encoding", "Try utf-8 or cp1252.") from None
    for number in count(1):
        try:
            if not (line := text.readline(MOST_CHARACTERS + 2)):
                return
            line.encode()
        except UnicodeError:
            raise InputError(f"is not {name}", "Name its --encoding.", origin, number) from None
        if len(line := line.rstrip("\r\n")) > MOST_CHARACTERS:
            problem = f"has over {MOST_CHARACTERS:,} characters"
            raise InputError(problem, "Put each sentence on a line of its own.", origin, number)
        yield line.removeprefix("\ufeff" * (number == 1))
