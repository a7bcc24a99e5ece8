"""Feature weights, stored as a JSON object from name to number."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from smtflow.base.config.base import suggest
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_json


def require_known_features(
    weights: Mapping[str, float], names: Sequence[str], origin: str | Path
) -> None:
    for name in weights:
        if name not in names:
            raise InputError(
                f"there is no feature {name!r}; {suggest(name, names)}", "Correct the name.", origin
            )


def read_weights(path: Path, names: Sequence[str]) -> dict[str, float]:
    """The weights of exactly the features `names`, in their order."""
    weights = read_json(path)
    if not isinstance(weights, dict) or not all(
        isinstance(weight, int | float) and abs(weight) <= sys.float_info.max
        for weight in weights.values()
    ):
        remedy = 'Write it as {"feature": 0.5, ...}, with finite numbers.'
        raise InputError("does not hold feature weights", remedy, path)
    require_known_features(weights, names, path)
    if missing := [name for name in names if name not in weights]:
        raise InputError(f"has no weight for {', '.join(missing)}", "Add one.", path)
    return {name: float(weights[name]) for name in names}


def scale_of(weights: Mapping[str, float]) -> float:
    """The sum of the tuned weights' magnitudes."""
    return sum(abs(weight) for name, weight in weights.items() if name != "unknown_word") or 1
