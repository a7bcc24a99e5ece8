"""N-best lists, and their files in Moses's format (see native/nbest/nbest_file.hpp)."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.io.compression import writing_bytes
from smtflow.base.io.files import atomic_output


@dataclass(frozen=True)
class NBestList:
    """One sentence's translations, best first."""

    texts: list[str]
    features: NDArray[np.float32]
    """One row for each text."""
    scores: NDArray[np.float32]
    """The features times the weights."""
    links: list[str] = field(default_factory=list)
    """If they were asked for, each text's word links, in Pharaoh's form."""

    def first(self, size: int) -> "NBestList":
        return NBestList(
            self.texts[:size], self.features[:size], self.scores[:size], self.links[:size]
        )

    @property
    def last_features(self) -> list[float]:
        """In a rescored list, these are the values of its last scorer."""
        return self.features[:, -1].tolist() if self.features.size else [0.0] * len(self.texts)


def write_nbest(path: Path, feature_names: Sequence[str], lists: Iterable[NBestList]) -> None:
    names = list(feature_names)
    # Entries repeat long stretches of each other, which the fastest level finds best.
    with atomic_output(path) as partial, writing_bytes(partial, level=1) as file:
        for sentence, entries in enumerate(lists):
            file.write(
                _native.nbest.format(
                    sentence, entries.texts, names, entries.features, entries.scores
                )
            )


def read_feature_names(path: Path) -> list[str]:
    try:
        return _native.nbest.Reader(path).feature_names()
    except UnicodeDecodeError:
        raise InputError("is not UTF-8", "Convert it to UTF-8.", path, 1) from None


def read_nbest(path: Path, limit: int | None = None) -> Iterator[NBestList]:
    """Stream the sentences' lists, each cut to its first `limit` entries."""
    reader = _native.nbest.Reader(path)
    line = 1
    try:
        while fields := cast(tuple, reader.next(limit or sys.maxsize)):
            yield NBestList(*fields)
            line += len(fields[0])
    except UnicodeDecodeError:
        raise InputError(
            "is not UTF-8 in the list that starts here", "Convert it to UTF-8.", path, line
        ) from None
