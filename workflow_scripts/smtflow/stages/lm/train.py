"""Interpolated modified Kneser-Ney models from tokenised text."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.config.lm import LmSettings
from smtflow.base.errors import InputError
from smtflow.base.running.memory import Memory
from smtflow.stages.lm.files import read_blocks, write_ngrams

logger = logging.getLogger(__name__)


def train_language_model(
    texts: Sequence[Path],
    output: Path,
    settings: LmSettings,
    threads: int = 1,
    memory_mb: int | None = None,
    packed: bool = False,
) -> dict[str, Any]:
    """Write one model of all the texts, and return what was counted.

    What does not fit in `memory_mb` waits on disk, beside the output. The model is the same.
    """
    text = _native.lm.TrainingText(Memory(output, memory_mb, threads).workspace())
    for path in texts:
        for block in read_blocks(path):
            text.add_lines(block)
    sentences, words = text.sentences, text.words
    if words == 0:
        raise InputError("has no words", "Give tokenised text, one sentence a line.", texts[0])

    ngrams, discounts = _native.lm.estimate_kneser_ney(text, settings.thresholds(), threads)
    fallback_orders = [order for order, found in enumerate(discounts, 1) if found.fallback]
    if fallback_orders:
        logger.warning(
            "%s: is too small or too repetitive to estimate the discounts of order %s; "
            "using 0.5, 1 and 1.5",
            ", ".join(map(str, texts)),
            ", ".join(map(str, fallback_orders)),
        )
    write_ngrams(ngrams, output, threads, packed)
    return {
        "sentences": sentences,
        "words": words,
        "ngrams": ngrams.counts,
        "discounts": [found.amounts for found in discounts],
        "fallback_orders": fallback_orders,
    }
