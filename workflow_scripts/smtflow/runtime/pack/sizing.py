"""Finding the mildest settings with which a packed model has at most a given size."""

import logging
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
    rungs, sizes = ladder(settings), dict[int, int]()

    def fits(rung: int) -> bool:
        sizes[rung] = size_with(rungs[rung])
        return settings.megabytes is None or sizes[rung] <= settings.megabytes * 1e6

    if fits(0):
        return settings
    low, high = 1, len(rungs) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if fits(middle) else (middle + 1, high)
    if list(sizes)[-1] != low:
        fits(low)
    if sizes[low] > (settings.megabytes or 0) * 1e6:
        message = "warning: the model cannot be made smaller than %.1f MB by pruning.%s"
        logger.warning(message, sizes[low] / 1e6, " Try --no-memory." * settings.memory)
    chosen = ", ".join(f"{key}: {getattr(rungs[low], key)}" for key in _KEYS)
    logger.info("Packed with the settings {%s}.", chosen)
    return rungs[low]
