"""Updates of a network by minibatches, and what the optimiser remembers between them."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.io.numbered import BOUNDARY
from smtflow.stages.rnnlm.network import Arrays, Network

DENSE = ("input", "recurrent", "cell_bias", "class_output", "class_bias")
INITIAL_ROW_SQUARES = {
    "word_input": 0.01,
    "class_input": 0.01,
    "word_output": 1.0,
    "context_input": 0.01,
}
"""AdaGrad's sums start above zero, or a word's first gradient would count as much however small."""
CONTEXT_RATE = 0.2
"""The context's share of the input words' learning rate. It is small since many rows add up."""
WARM_UP = 0.01
"""The share of all updates over which the learning rates rise."""


@dataclass(frozen=True)
class Moments:
    means: Arrays
    squares: Arrays

    @classmethod
    def initial(cls, weights: Arrays) -> Self:
        dense = [name for name in DENSE if name in weights]
        rows = {
            name: np.full((len(weights[name]), 1), start, np.float32)
            for name, start in INITIAL_ROW_SQUARES.items()
            if name in weights
        }
        return cls(
            {name: np.zeros_like(weights[name]) for name in dense},
            {name: np.zeros_like(weights[name]) for name in dense} | rows,
        )


class Optimiser:
    """Changes the network and the moments in place. The streams' states start at zero."""

    def __init__(
        self,
        network: Network,
        moments: Moments,
        settings: RnnlmSettings,
        seed: int,
        threads: int,
        context_size: int = 0,
    ) -> None:
        self._settings = settings
        self._context_shape = settings.bptt, settings.streams, context_size
        self._trainer: Any = _native.rnnlm.Trainer(
            network.weights,
            moments.means,
            moments.squares,
            network.vocabulary.class_offsets,
            settings.streams,
            settings.bptt,
            settings.dropout,
            settings.optimiser == "adam",
            seed % 2**64,
            threads,
            context_size,
        )

    def learn(
        self,
        minibatch: NDArray[np.uint32],
        update: int,
        rate_factor: float,
        contexts: NDArray[np.uint32] | None = None,
    ) -> float:
        """Predict each row of words from the one above. Returns their log probability."""
        settings = self._settings
        if minibatch.shape != (settings.bptt + 1, settings.streams):
            raise ValueError(f"a minibatch cannot have the shape {minibatch.shape}")
        contexts = np.zeros((*minibatch[1:].shape, 0), np.uint32) if contexts is None else contexts
        if contexts.shape != self._context_shape:
            raise ValueError(f"contexts cannot have the shape {contexts.shape}")
        return self._trainer.learn(
            minibatch,
            contexts,
            rate_factor * settings.learning_rate,
            rate_factor * settings.input_learning_rate,
            rate_factor * settings.output_learning_rate,
            rate_factor * settings.input_learning_rate * CONTEXT_RATE,
            update,
        )


def rate_factor(update: int, updates: int) -> float:
    """Rises briefly to 1, then falls linearly to 0."""
    return min((update + 1) / (WARM_UP * updates), 1 - update / updates)


def shuffled_streams(
    tokens: NDArray[np.uint32], settings: RnnlmSettings, random: np.random.Generator
) -> NDArray[np.uint32]:
    """The sentences in random order, as a column for each stream."""
    return tokens[shuffled_places(tokens, settings, random)]


def shuffled_places(
    tokens: NDArray[np.uint32], settings: RnnlmSettings, random: np.random.Generator
) -> NDArray[np.intp]:
    """Where those words are in `tokens`. The text wraps round to fill the last minibatch."""
    ends = np.flatnonzero(tokens == BOUNDARY) + 1
    order = random.permutation(len(ends))
    lengths = np.diff(ends, prepend=0)[order]
    shuffled = np.arange(len(tokens)) + np.repeat(ends[order] - lengths.cumsum(), lengths)
    rows = minibatch_count(len(tokens), settings) * settings.bptt
    positions = np.arange(-1, rows)[:, None] + rows * np.arange(settings.streams)
    return shuffled.take(positions, mode="wrap")


def minibatch_count(token_count: int, settings: RnnlmSettings) -> int:
    return -(-token_count // (settings.streams * settings.bptt))
