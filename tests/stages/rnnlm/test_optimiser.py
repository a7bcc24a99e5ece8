from collections import Counter

import numpy as np
import pytest

from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.stages.rnnlm.optimiser import Moments, Optimiser, shuffled_streams
from support.rnnlm import random_network, word_log_probabilities

UNIT_STEPS = {
    "optimiser": "sgd",
    "learning_rate": 1,
    "input_learning_rate": 1,
    "output_learning_rate": 1,
}


def optimiser_of(network, **settings):
    settings = RnnlmSettings(**UNIT_STEPS, **settings)
    return Optimiser(network, Moments.initial(network.weights), settings, seed=1, threads=2)


def in_double_precision(network):
    return {name: array.astype(np.float64) for name, array in network.weights.items()}


@pytest.mark.parametrize("cell", ["elman", "gru"])
@pytest.mark.parametrize(("hidden", "streams"), [(5, 3), (19, 33)])
def test_gradients_match_finite_differences(cell, hidden, streams):
    network = random_network(cell, hidden)
    weights, offsets = in_double_precision(network), network.vocabulary.class_offsets
    rng = np.random.default_rng(1)
    words = rng.integers(9, size=(7, streams), dtype=np.uint32)
    states = [word_log_probabilities(weights, offsets, column)[1] for column in words[:4].T]

    def objective(changed):
        return sum(
            word_log_probabilities(weights | changed, offsets, column, state)[0].sum()
            for column, state in zip(words[3:].T, states, strict=True)
        )

    optimiser = optimiser_of(network, streams=streams, bptt=3)
    optimiser.learn(words[:4], update=0, rate_factor=0)  # Only reaches the states.
    assert optimiser.learn(words[3:], update=1, rate_factor=1) == pytest.approx(objective({}))
    for name, array in weights.items():
        shift = rng.normal(0, 1e-6, array.shape)
        difference = (objective({name: array + shift}) - objective({name: array - shift})) / 2
        gradient = network.weights[name] - array
        assert (gradient * shift).sum() == pytest.approx(difference, rel=1e-3), name


@pytest.mark.parametrize("cell", ["elman", "gru"])
def test_gradients_follow_the_dropout_masks(cell):
    words = np.random.default_rng(2).integers(9, size=(5, 4), dtype=np.uint32)

    def learn(network):
        return optimiser_of(network, streams=4, dropout=0.4).learn(words, update=0, rate_factor=1)

    before, after = random_network(cell), random_network(cell)
    assert learn(after) != optimiser_of(random_network(cell), streams=4).learn(words, 0, 0)
    for name, array in before.weights.items():
        gradient = after.weights[name] - array
        length = np.linalg.norm(gradient)
        higher, lower = random_network(cell), random_network(cell)
        higher.weights[name] += 0.01 * gradient / length
        lower.weights[name] -= 0.01 * gradient / length
        assert (learn(higher) - learn(lower)) / 0.02 == pytest.approx(length, rel=0.01), name


def test_streams_predict_every_word_from_its_predecessor():
    tokens = np.array([2, 3, 4, 0, 0, 5, 0, 6, 7, 8, 9, 0], np.uint32)
    settings = RnnlmSettings(streams=3, bptt=2)
    streams = shuffled_streams(tokens, settings, np.random.default_rng(0))
    pairs = Counter(zip(streams[:-1].flat, streams[1:].flat, strict=True))
    assert pairs == Counter(zip(np.roll(tokens, 1), tokens, strict=True))
