"""The source phrases of a phrase table, for the ITG parser's membership feature."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.io.decoding import read_user_lines
from smtflow.base.io.files import read_lines, split_tokens
from smtflow.language.tokens.tokenise import unescape_moses

LONGEST_PHRASE = 7


def hash_phrases(phrases: Iterable[str]) -> NDArray[np.uint64]:
    return np.fromiter(map(_native.preorder.hash_phrase, phrases), np.uint64)


def table_phrases(table: Path, text: Path | None) -> NDArray[np.uint64]:
    """Sorted hashes. `text` is the training text, if the table was extracted from it.

    A phrase that this text has once is left out, since it would give away its sentence's links.
    """
    hashes, counts = np.unique(hash_phrases(_spans(text) if text else []), return_counts=True)
    return np.setdiff1d(hash_phrases(_sources(table)), hashes[counts == 1])


def _sources(table: Path) -> Iterator[str]:
    previous = None
    for number, line in enumerate(read_user_lines(table), 1):
        source, *others = line.split(" ||| ", 2)
        if len(others) < 2:
            raise InputError(
                "is not 'source ||| target ||| scores'",
                "Give a phrase table in Moses's text format.",
                table,
                number,
            )
        if source != previous:
            yield unescape_moses(source)
        previous = source


def _spans(text: Path) -> Iterator[str]:
    for words in map(split_tokens, read_lines(text)):
        for start in range(len(words)):
            for end in range(start + 1, min(start + LONGEST_PHRASE, len(words)) + 1):
                yield " ".join(words[start:end])
