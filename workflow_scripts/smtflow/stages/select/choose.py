"""Keeping the best-scored pairs of a pool."""

from collections.abc import Sequence
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow.base.config.select import ChoiceSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.scores import read_numbers
from smtflow.base.io.files import read_lines, require_equal_line_counts, write_lines
from smtflow.stages.select.sample import Bitext


def read_scores(paths: Sequence[Path]) -> NDArray[np.float64]:
    """The scores of a pool's shards, one after the other."""
    scores = (score for path in paths for score in read_numbers(path, "select score"))
    return np.fromiter(scores, np.float64)


def mark_best(scores: NDArray[np.float64], settings: ChoiceSettings) -> NDArray[np.bool_]:
    """The earlier of two pairs with equal scores is kept."""
    if settings.threshold is not None:
        return scores < settings.threshold
    count = settings.count if settings.share is None else round(settings.share * len(scores))
    chosen = np.zeros(len(scores), np.bool_)
    chosen[np.argsort(scores, kind="stable")[:count]] = True
    return chosen


def choose_pairs(
    pool: Bitext, score_files: Sequence[Path], folder: Path, settings: ChoiceSettings
) -> dict[str, Any]:
    """Write `tokens.<lang>` for both languages, in the pool's order."""
    scores = read_scores(score_files)
    paths = list(pool.values())
    if (pairs := require_equal_line_counts(*paths)) != len(scores):
        raise InputError(
            f"has {pairs} lines, but there are {len(scores)} scores",
            "Give the scores of all its shards, in order.",
            paths[0],
        )
    chosen = mark_best(scores, settings)
    for language, path in pool.items():
        write_lines(folder / f"tokens.{language}", compress(read_lines(path), chosen.tobytes()))
    return {
        "pool_pairs": pairs,
        "selected_pairs": int(chosen.sum()),
        "highest_selected_score": float(scores[chosen].max()) if chosen.any() else None,
    }
