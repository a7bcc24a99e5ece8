"""Giving a decoder the memory's hints, and reading their share of its scores."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.formats.nbest import NBestList

NAMES: list[str] = _native.memory.hint_names()
DEFAULT_WEIGHTS = {
    "novel_rule": -0.4,
    "match_word": 0.1, "match_phrase": 0.1, "match_unigram": 0.12, "match_ngram": 0.04,
    "match_length": 0.0, "learnt_word": -0.03, "learnt_target": 0.12, "learnt_source": 0.13,
    "learnt_phrase": 0.08, "learnt_lately": 0.3, "cache_word": 0.35, "cache_ngram": -0.06,
    "cache_rare": 0.15, "learnt_ratio": 0.03, "learnt_length": -0.05,
    "whole_match": 0.08, "whole_cache": 0.06, "whole_long": 0.25, "changed_term": 3.2,
}  # fmt: skip
"""Like tuned ones, they suit decoder weights whose magnitudes add up to 1."""


@dataclass(frozen=True)
class HintedList:
    entries: NBestList
    """Its scores include the hints, and its features do not."""
    values: NDArray[Any]
    """The values of the hints' features, with a row for each entry."""

    @classmethod
    def of(cls, entries: NBestList) -> "HintedList":
        own, values = np.hsplit(entries.features, [-len(NAMES)])
        return cls(replace(entries, features=own), values)


def as_vector(weights: Mapping[str, float], scale: float = 1) -> Sequence[float]:
    return [scale * weights.get(name, 0) for name in NAMES]
