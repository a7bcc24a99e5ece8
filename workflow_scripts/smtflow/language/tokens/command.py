"""A user's own tokeniser: a program that reads lines, and prints each with spaces put in."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from smtflow.base.running.filters import run_filter
from smtflow.language.constraints import ARGUMENT, PLACEHOLDER
from smtflow.language.tokens import spacing
from smtflow.language.tokens.typography import visible

_BATCH_LINES = 200_000
_REMEDY = "Check the tokeniser's `command`: it must print one line of UTF-8 for each that it reads."
_AROUND_PLACEHOLDERS = re.compile(f"({PLACEHOLDER.pattern}|{ARGUMENT.pattern})")


def tokenise_with(command: Sequence[str], lines: Iterable[str], language: str) -> Iterator[str]:
    """The program never sees a placeholder. Its tokens get the marks that make them reversible."""
    lines = map(visible, lines)
    while batch := list(islice(lines, _BATCH_LINES)):
        parts = list(map(_AROUND_PLACEHOLDERS.split, batch))
        answers = iter(
            run_filter(
                command, [text for line in parts for text in line[::2] if text.strip()], _REMEDY
            )
        )
        for line, texts in zip(batch, parts, strict=True):
            answered = (
                next(answers) if at % 2 == 0 and text.strip() else text
                for at, text in enumerate(texts)
            )
            tokens = " ".join(answered).split()
            yield spacing.mark(tokens, _gaps(line, tokens), language)


def _gaps(line: str, tokens: list[str]) -> list[str]:
    """A token that the program respelt is taken to stand between spaces."""
    gaps, end = [], 0
    for token in tokens:
        start = line.find(token, end)
        gaps.append("" if start == end else " ")
        end = end if start < 0 else start + len(token)
    return gaps[1:]
