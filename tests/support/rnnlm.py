"""A slow, obvious recurrent language model in double precision, and text to train one on."""

import random
from itertools import pairwise

import numpy as np
from scipy.special import expit, log_softmax

from smtflow.stages.rnnlm.network import Network, array_shapes
from smtflow.stages.rnnlm.vocabulary import RESERVED, Vocabulary

WORDS = ["a", "b", "c", "<s>", "<unk>", "|||", "ü"]


def random_network(cell, hidden=5, embedding=3):
    offsets = np.array([0, 1, 2, 5, 6, 9], np.uint32)
    vocabulary = Vocabulary(RESERVED + WORDS, offsets, unknown_words=7)
    rng = np.random.default_rng(0)
    shapes = array_shapes(vocabulary, cell == "gru", hidden, embedding)
    weights = {name: rng.normal(0, hidden**-0.5, shape) for name, shape in shapes.items()}
    return Network(vocabulary, {name: w.astype(np.float32) for name, w in weights.items()})


def word_log_probabilities(weights, offsets, words, state=None):
    """Of each word but the first; and the last state."""
    scores = []
    for word, target in pairwise(words):
        word_class, target_class = np.searchsorted(offsets, [word, target], side="right") - 1
        if word == 0 or state is None:
            state = np.zeros(len(weights["recurrent"]))
        embedding = weights["word_input"][word] + weights["class_input"][word_class]
        if "input" in weights:
            a = np.split(embedding @ weights["input"] + weights["cell_bias"][0], 3)
            b = np.split(state @ weights["recurrent"], 3)
            update, reset = expit(a[0] + b[0]), expit(a[1] + b[1])
            state = update * state + (1 - update) * np.tanh(a[2] + reset * b[2])
        else:
            state = np.tanh(embedding + weights["cell_bias"][0] + state @ weights["recurrent"])
        first, end = offsets[target_class : target_class + 2]
        classes = log_softmax(state @ weights["class_output"] + weights["class_bias"][0])
        members = log_softmax((weights["word_output"] @ state + weights["word_bias"][0])[first:end])
        scores.append(classes[target_class] + members[target - first])
    return np.array(scores), state


def agreeing_lines(count, seed):
    """The last word repeats the number of the first, beyond the reach of a trigram."""
    rng = random.Random(seed)
    numbers = [rng.randrange(4) for _ in range(count)]
    return [f"open{number} x y close{number}" for number in numbers]
