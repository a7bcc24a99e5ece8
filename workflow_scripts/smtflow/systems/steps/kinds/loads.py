"""How much a step works on and what that costs, where its settings decide as much as its input."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from smtflow.systems.steps.kinds.kind import Measure, Rate, Sizes
from smtflow.systems.steps.step import Step

MB_PER_LINE = 125e-6  # Between the 90 bytes of a line of TED and the 160 of Europarl.
MB_PER_WORD = 5.5e-6
# A parser writes so many times the size of its text.
TREES, FORESTS = 3.2, 18.0

_TEST_SET_MB = 0.3  # Stands for a test set that is not downloaded yet.
# The size of a hashed n-gram store over that of its text, for the orders 1 to 6.
_WHOLE_STORE = (0.1, 0.9, 3.2, 6.3, 9.8, 13.3)
_PRUNED_STORE = (0.05, 0.6, 1.3, 1.9, 2.4, 2.7)
PACKED_SHARE = 0.25
"""The size of a packed n-gram store over that of a hashed one."""


def settings_of(step: Step) -> Any:
    return step.values["settings"]


def corpus(step: Step, sizes: Sizes) -> float:
    """The catalogue knows better than an archive's size how much of it is the corpus."""
    spec = settings_of(step)
    if spec.megabytes and any(file.url for file in spec.all_files()):
        return spec.megabytes
    is_training = step.values["for_training"]
    is_fetched = any(file.url for file in spec.all_files())
    return _TEST_SET_MB if is_fetched and not is_training else sizes.of(step)


def sample(words: Callable[[Step], int | None], *names: str) -> Measure:
    """Measures a step that learns from a sample of at most so many words."""
    return lambda step, sizes: min(sizes.of(step, *names), (words(step) or math.inf) * MB_PER_WORD)


def kept_lines(step: Step, sizes: Sizes) -> float:
    lines = (settings_of(step).max_pairs or math.inf) * len(step.values["lang"])
    return min(sizes.of(step, "texts"), lines * MB_PER_LINE)


def chosen_pairs(step: Step, sizes: Sizes) -> float:
    choice, pool = settings_of(step), sizes.of(step, "pool")
    if choice.count is not None:
        return min(pool, 2 * choice.count * MB_PER_LINE)
    return pool * (0.5 if choice.share is None else choice.share)


def ngram_rate(step: Step) -> Rate:
    settings = settings_of(step)
    whole = _WHOLE_STORE[settings.order - 1]
    rate = Rate(whole, 0.04 + 0.015 * whole, 0.6 * whole, saturation=0.15)
    if any(settings.prune):
        rate = Rate(_PRUNED_STORE[settings.order - 1], rate.seconds, 0.45 * whole)
    return packing(rate)(step)


def packing(rate: Rate) -> Callable[[Step], Rate]:
    """Lowers the rate of a step that writes an n-gram store, if the store is packed."""
    packed = replace(rate, output=rate.output * PACKED_SHARE)
    return lambda step: packed if step.values.get("packed") else rate


def interpolation_rate(step: Step) -> Rate:
    hashed_size = 1 / PACKED_SHARE if step.values.get("packed") else 1
    return Rate(0.9, 0.04 * hashed_size, 0.8 * hashed_size)


def network_rate(seconds: float) -> Callable[[Step], Rate]:
    """The seconds are for one epoch of a network with 128 hidden units."""

    def rate(step: Step) -> Rate:
        settings = settings_of(step)
        return Rate(0, seconds * settings.epochs * settings.hidden / 128)

    return rate


def preordering_sample(step: Step, sizes: Sizes) -> float:
    return min(sizes.of(step, "source"), settings_of(step).max_pairs * MB_PER_LINE)
