"""What the Hiero and the tree decoder share on the Python side."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from smtflow.base.errors import InputError
from smtflow.base.formats.features import weight_vector
from smtflow.base.formats.nbest import NBestList
from smtflow.stages.features.interface import DecoderFeature, open_features


def chart_features(
    language_models: Sequence[Path], folders: Sequence[Path]
) -> list[DecoderFeature]:
    features = open_features(language_models, folders)
    for feature in features:
        if not feature.native.serves_charts:
            raise InputError("needs the phrase-based decoder", "Leave it out.", feature.origin)
    return features


def or_infinity(beam: float | None) -> float:
    return math.inf if beam is None else beam


class ChartDecoder:
    """Implements `smtflow.stages.decode.interface.Decoder` around a native chart decoder."""

    obeys_constraints = finds_links = True
    fixed_features = frozenset({"unknown_word"})

    def __init__(
        self,
        native: Any,
        rule_features: Sequence[str],
        language_models: Sequence[Path],
        default_weights: Mapping[str, float],
        features: Sequence[DecoderFeature] = (),
    ) -> None:
        """`features` are all that the native decoder was given, if not just the language models."""
        features = features or open_features(language_models, ())
        self._native = native
        self._rule_features = list(rule_features)
        self._shares = {feature.name: feature.share for feature in features}
        self._default_weights = default_weights

    @property
    def feature_names(self) -> list[str]:
        return [*self._rule_features, *self._shares]

    @property
    def default_weights(self) -> dict[str, float]:
        """The language models share the weight that a single one would have."""
        return self._complete(self._default_weights, self._shares)

    def decode(
        self,
        sentences: Sequence[str],
        weights: Mapping[str, float],
        nbest: int = 1,
        threads: int = 1,
        links: bool = False,
        **hints: Any,
    ) -> list[NBestList]:
        vector = weight_vector(self.feature_names, weights)
        return self._native.decode(
            list(sentences), vector, max(1, nbest), max(1, threads), links, **hints
        )

    def _complete(
        self, weights: Mapping[str, float], shares: Mapping[str, float]
    ) -> dict[str, float]:
        of_rules = {name: weights.get(name, 0.0) for name in self._rule_features}
        return of_rules | {name: share * weights["lm"] for name, share in shares.items()}
