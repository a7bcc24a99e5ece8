"""Feature weights on their way to a native decoder."""

import math
from collections.abc import Mapping, Sequence

from smtflow.errors import InputError

_LARGEST_WEIGHT = 1e12  # Scores are 32-bit floats, and must stay finite.


def weight_vector(feature_names: Sequence[str], weights: Mapping[str, float]) -> list[float]:
    """The weights in the order of the features. Weights of other features are ignored."""
    remedy = "Use weights that were tuned for this model."
    if missing := [name for name in feature_names if name not in weights]:
        raise InputError(f"there is no weight for {', '.join(missing)}", remedy)
    for name in feature_names:
        if not math.isfinite(weights[name]) or abs(weights[name]) > _LARGEST_WEIGHT:
            raise InputError(f"the weight of {name} is {weights[name]}", remedy)
    return [float(weights[name]) for name in feature_names]
