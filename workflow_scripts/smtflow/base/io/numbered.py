"""Tokenised text as one array of word numbers."""

from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

from smtflow.base.io.files import split_tokens

BOUNDARY = 0


@dataclass(frozen=True)
class NumberedText:
    words: list[str]
    """The boundary, spelt as the empty string, then the words by falling frequency."""
    tokens: NDArray[np.uint32]
    """Every sentence's words, followed by the boundary."""


def number_words(lines: Iterable[str]) -> NumberedText:
    numbers: defaultdict[str, int] = defaultdict(count(1).__next__, {"": BOUNDARY})
    stream = array("I")
    for line in lines:
        stream.extend(map(numbers.__getitem__, split_tokens(line)))
        stream.append(BOUNDARY)
    return by_frequency(list(numbers), np.asarray(stream, dtype=np.uint32))[0]


def by_frequency(
    words: list[str], tokens: NDArray[np.uint32]
) -> tuple[NumberedText, NDArray[np.intp]]:
    """Numbered anew, without the words that do not occur; and the old number of each word."""
    frequencies = np.bincount(tokens, minlength=len(words))
    order = np.append(BOUNDARY, 1 + np.argsort(-frequencies[1:], kind="stable"))
    kept = order[: 1 + np.count_nonzero(frequencies[1:])]
    return NumberedText(
        [words[old] for old in kept], order.argsort().astype(np.uint32)[tokens]
    ), kept
