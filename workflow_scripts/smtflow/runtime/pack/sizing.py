"""Finding the mildest settings with which a packed model has at most a given size."""

import logging
import math
from bisect import bisect_left
from collections.abc import Callable

from smtflow.base.config.pack import PackSettings

logger = logging.getLogger(__name__)

# Each row prunes more than the one before it. The table goes first, since the n-grams matter more:
# in a TED model of 14 MB, the whole table gives back 0.1 BLEU, and the whole language model 1.
_KEYS = "ngram_share", "least_ngrams", "options", "short_source", "significance"
_LADDER = [
    (0.2, 1_000_000, 12, 2, 0.01),
    (0.17, 850_000, 10, 1, 0.01),
    (0.14, 700_000, 8, 1, 0.01),
    (0.115, 600_000, 8, 1, 0.01),
    (0.095, 500_000, 8, 1, 0.01),
    (0.075, 400_000, 8, 1, 2),
    (0.055, 300_000, 6, 1, 2),
    (0.035, 200_000, 5, 1, 5),
    (0.02, 100_000, 5, 1, 5),
    (0.008, 50_000, 4, 1, 10),
    (0.003, 20_000, 3, 1, 20),
]


def ladder(settings: PackSettings) -> list[PackSettings]:
    """Starts with the user's own settings, and never keeps what those leave out."""
    rungs = [settings]
    for row in _LADDER:
        values = dict(zip(_KEYS, row, strict=True))
        for key in (key for key in _KEYS if getattr(settings, key) is not None):
            harsher = max if key == "significance" else min
            values[key] = harsher(values[key], getattr(settings, key))
        rungs.append(settings.model_copy(update=values))
    return rungs


def fitting(settings: PackSettings, size_with: Callable[[PackSettings], int]) -> PackSettings:
    """`size_with` packs the model, and gives its bytes. Its last call is with the result."""
    rungs, room = ladder(settings), (settings.megabytes or math.inf) * 1e6
    trials: list[tuple[PackSettings, int]] = []

    def size(trial: PackSettings) -> int:
        if not (known := [found for tried, found in trials if tried == trial]):
            trials.append((trial, size_with(trial)))
        return known[0] if known else trials[-1][1]

    if size(settings) <= room:
        return settings
    rung = bisect_left(rungs, True, 1, len(rungs) - 1, key=lambda each: size(each) <= room)
    chosen = rungs[rung]
    if size(chosen) > room:
        message = "warning: the model cannot be made smaller than %.1f MB by pruning.%s"
        logger.warning(message, size(chosen) / 1e6, " Try --no-memory." * settings.memory)
    else:
        # The room that is left goes to n-grams, up to those of the rung before.
        most = _with_ngrams(chosen, rungs[rung - 1], 1)
        gain = max(size(most) - size(chosen), 1)
        filled = _with_ngrams(chosen, most, 0.9 * (room - size(chosen)) / gain)
        chosen = next(each for each in (most, filled, chosen) if size(each) <= room)
    if trials[-1][0] != chosen:
        size_with(chosen)
    values = ", ".join(f"{key}: {getattr(chosen, key)}" for key in _KEYS)
    logger.info("Packed with the settings {%s}.", values)
    return chosen


def _with_ngrams(start: PackSettings, end: PackSettings, part: float) -> PackSettings:
    """Goes this part of the way from the n-grams that `start` keeps to those of `end`."""
    share = start.ngram_share + part * (end.ngram_share - start.ngram_share)
    least = start.least_ngrams + part * (end.least_ngrams - start.least_ngrams)
    return start.model_copy(
        update={"ngram_share": float(f"{share:.3g}"), "least_ngrams": int(least)}
    )
