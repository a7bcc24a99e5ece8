"""Paired bootstrap resampling (Koehn, 2004)."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow.stages.evaluate.bleu import bleu

SAMPLES = 1000


@lru_cache(maxsize=2)
def _draws(sentences: int, seed: int) -> NDArray[np.float64]:
    """How often each sample holds each sentence."""
    chances = np.full(sentences, 1 / sentences)
    return np.random.default_rng(seed).multinomial(sentences, chances, SAMPLES).astype(float)


class Bootstrap:
    """Scores all systems on the same resampled test sets."""

    def __init__(
        self,
        statistics: Mapping[str, NDArray[Any]],
        seed: int,
        metric: Callable[[NDArray[Any]], NDArray[np.float64]] = bleu,
    ) -> None:
        """`statistics` holds each system's statistics, one row for each sentence.

        A stack of such matrices is several runs of a system, whose score is their mean.
        """
        self._observed, self._samples = {}, {}
        for name, rows in statistics.items():
            runs = rows.reshape(-1, *rows.shape[-2:])
            self._observed[name] = float(metric(runs.sum(axis=1)).mean())
            self._samples[name] = metric(_draws(runs.shape[1], seed) @ runs).mean(axis=0)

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
