"""The features that our decoders and outside ones share, and the checks on their weights."""

import math
from collections.abc import Mapping, Sequence

from smtflow.base.errors import InputError

TRANSLATION_FEATURES = ("phrase_inverse", "lexical_inverse", "phrase_direct", "lexical_direct")
REORDERING_FEATURES = tuple(
    f"reordering_{side}_{orientation}"
    for side in ("previous", "next")
    for orientation in ("monotone", "swap", "discontinuous")
)
# Rounded from what tuning reaches on TED talks.
HIERO_WEIGHTS = {
    "phrase_direct": 0.12,
    "phrase_inverse": 0.11,
    "lexical_direct": 0.01,
    "lexical_inverse": 0.09,
    "phrase_penalty": -0.02,
    "word_penalty": -0.28,
    "unknown_word": 1.0,
    "glue": 0.03,
    "singletons": 0.02,
    "gaps": -0.05,
    "lm": 0.17,
}
_LARGEST_WEIGHT = 1e12  # Scores are 32-bit floats, and must stay finite.


def numbered(kinds: Sequence[str]) -> list[str]:
    """Names for the features or scorers of these kinds: osm, class_lm, osm2."""
    counts = (kinds[: index + 1].count(kind) for index, kind in enumerate(kinds))
    return [f"{kind}{n if n > 1 else ''}" for kind, n in zip(kinds, counts, strict=True)]


def weight_vector(feature_names: Sequence[str], weights: Mapping[str, float]) -> list[float]:
    """The weights in the order of the features. Weights of other features are ignored."""
    remedy = "Use weights that were tuned for this model."
    if missing := [name for name in feature_names if name not in weights]:
        raise InputError(f"there is no weight for {', '.join(missing)}", remedy)
    for name in feature_names:
        if not math.isfinite(weights[name]) or abs(weights[name]) > _LARGEST_WEIGHT:
            raise InputError(f"the weight of {name} is {weights[name]}", remedy)
    return [float(weights[name]) for name in feature_names]
