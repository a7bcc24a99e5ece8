"""Comparing systems by the counts of their tuning."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from smtflow.base.io.files import read_json


def best_of(tunings: Sequence[Path]) -> int:
    counts = map(read_json, tunings)
    # GMBR reports its best trial, in cross-validation.
    return best_index([{"dev_bleu": e["best"]["bleu"]} if "best" in e else e for e in counts])


def best_index(scores: Sequence[Mapping[str, Any]]) -> int:
    """Compares by chrF if all were tuned for it, and else by BLEU. Of equals, the first wins.

    A system counts with its held-out score, or with its dev score if it has none.
    """
    metric = "objective" if all(each.get("dev_chrf", "") != "" for each in scores) else "bleu"
    values = [_first_given(each, f"held_out_{metric}", f"dev_{metric}") for each in scores]
    return values.index(max(values))


def _first_given(scores: Mapping[str, Any], *keys: str) -> float:
    return next(float(scores[key]) for key in keys if scores.get(key) not in (None, ""))
