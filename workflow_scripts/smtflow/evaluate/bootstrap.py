"""Paired bootstrap resampling of BLEU (Koehn, 2004)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow.evaluate.bleu import bleu

SAMPLES = 1000


class Bootstrap:
    """Scores all systems on the same resampled test sets."""

    def __init__(self, statistics: Mapping[str, NDArray[Any]], seed: int) -> None:
        """`statistics` holds each system's BLEU statistics, one row for each sentence."""
        sentences = len(next(iter(statistics.values())))
        chances = np.full(sentences, 1 / sentences)
        draws = np.random.default_rng(seed).multinomial(sentences, chances, SAMPLES).astype(float)
        self._observed = {name: float(bleu(rows.sum(axis=0))) for name, rows in statistics.items()}
        self._samples = {name: bleu(draws @ rows) for name, rows in statistics.items()}

    def interval(self, system: str) -> tuple[float, float]:
        """The central 95% of the system's scores."""
        low, high = np.percentile(self._samples[system], [2.5, 97.5])
        return float(low), float(high)

    def p_value(self, first: str, second: str) -> float:
        """How often chance alone gives a difference this large, in either direction."""
        observed = self._observed[first] - self._observed[second]
        differences = self._samples[first] - self._samples[second]
        extreme = np.abs(differences - differences.mean()) >= abs(observed)
        return (int(extreme.sum()) + 1) / (SAMPLES + 1)
