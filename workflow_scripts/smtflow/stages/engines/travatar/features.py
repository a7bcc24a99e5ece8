"""Travatar's features under our names and in our units, and its n-best lists."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from smtflow.base.formats.nbest import NBestList
from smtflow.stages.engines.travatar.escapes import unescape


class Feature(NamedTuple):
    name: str
    travatar_name: str
    travatar_weight: float
    """The weight that train-travatar.pl starts with."""
    scale: float = 1.0
    """Our value divided by Travatar's."""


_OF_RULES = (
    Feature("phrase_direct", "egfp", 0.05),
    Feature("phrase_inverse", "fgep", 0.05),
    Feature("lexical_direct", "egfl", 0.05),
    Feature("lexical_inverse", "fgel", 0.05),
    Feature("phrase_penalty", "p", -0.15),
    Feature("word_penalty", "w", 0.3, -1.0),
    Feature("log_count", "lfreq", 0.05),
    Feature("unmatched", "unk", 0.0),
    Feature("parse", "parse", 1.0),
)


def list_features(language_models: int) -> list[Feature]:
    features = list(_OF_RULES)
    for index in range(language_models):
        features.append(Feature(f"lm{index}", f"lm{index}", 0.3 / language_models, math.log(10)))
        features.append(Feature(f"unknown_to_lm{index}", f"lmunk{index}", 0.0))
    return features


def format_weights(features: Sequence[Feature], weights: Sequence[float]) -> str:
    """The value of `-weight_vals` that gives each translation the score that `weights` give it."""
    return " ".join(
        f"{feature.travatar_name}={weight * feature.scale!r}"
        for feature, weight in zip(features, weights, strict=True)
    )


def parse_nbest(
    lines: Iterable[str], features: Sequence[Feature], weights: Sequence[float]
) -> Iterator[tuple[int, NBestList]]:
    """Each sentence's number and list, from lines such as `0 ||| a b ||| -1.5 ||| p=2 lm0=-5`.

    Raises ValueError for a damaged line. Travatar prints six digits, so the scores are computed
    from the features again. Without a language model it repeats texts in spite of `-nbest_uniq`.
    """
    columns = {feature.travatar_name: column for column, feature in enumerate(features)}
    scales = np.array([feature.scale for feature in features])
    for sentence, entries in groupby((line.split(" ||| ") for line in lines), lambda row: row[0]):
        rows: dict[str, list[float]] = {}
        for _, text, _, values in entries:
            rows.setdefault(unescape(text), _parse_values(values, columns))
        matrix = (np.array(list(rows.values())) * scales + 0.0).astype(np.float32)
        if not np.isfinite(matrix).all():
            raise ValueError("a feature is not finite")
        scores = (matrix @ np.array(weights)).astype(np.float32)
        texts, order = list(rows), np.argsort(-scores, kind="stable")
        yield (
            int(sentence),
            NBestList([texts[rank] for rank in order], matrix[order], scores[order]),
        )


def _parse_values(text: str, columns: dict[str, int]) -> list[float]:
    row = [0.0] * len(columns)
    for item in text.split():
        name, _, value = item.partition("=")
        if name not in columns:
            raise ValueError(f"the feature {name!r} is unknown")
        row[columns[name]] = float(value)
    return row
