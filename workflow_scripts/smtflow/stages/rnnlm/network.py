"""The network's arrays, and the model file that holds them.

A word's embedding is x = word_input[w] + class_input[class(w)]. The state h is zero before each
sentence, and the first word read is the boundary.

    Elman:  h' = tanh(x + cell_bias + h recurrent)
    GRU:    a = x input + cell_bias and b = h recurrent, each in thirds;
            z = sigmoid(a1 + b1), r = sigmoid(a2 + b2), h' = z h + (1 - z) tanh(a3 + r b3)

    P(w | h) = softmax(h class_output + class_bias)[class(w)]
               * softmax over the class(word_output h + word_bias)[w]

A joint model adds to x the rows of `context_input` that describe the next word's source.

The file, of kind "rnnlm" and version 1, has these float32 arrays and `class_offsets`. Its metadata
are `words` and `unknown_words`, as in `Vocabulary`. Version 2 is for a network that reads from
right to left, and adds `reverse`. Version 3 is for one that scores in 8-bit integers, and adds
`int8`.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import checked, read_model, require, write_model
from smtflow.stages.rnnlm.vocabulary import RESERVED, Vocabulary

KIND = "rnnlm"
VERSION = 3

Arrays = dict[str, NDArray[np.float32]]


@dataclass(frozen=True)
class Network:
    vocabulary: Vocabulary
    weights: Arrays
    reverse: bool = False
    int8: bool = False
    """Whether scoring multiplies 8-bit integers; see native/neural/factor.hpp."""


def array_shapes(
    vocabulary: Vocabulary, gated: bool, hidden: int, embedding: int, context_rows: int = 0
) -> dict[str, tuple[int, int]]:
    words, classes = len(vocabulary.words), len(vocabulary.class_offsets) - 1
    cell, embedding = (3 * hidden, embedding) if gated else (hidden, hidden)
    return {
        "word_input": (words, embedding),
        "class_input": (classes, embedding),
        **({"input": (embedding, cell)} if gated else {}),
        "recurrent": (hidden, cell),
        "cell_bias": (1, cell),
        "class_output": (hidden, classes),
        "class_bias": (1, classes),
        "word_output": (words, hidden),
        "word_bias": (1, words),
        **({"context_input": (context_rows, embedding)} if context_rows else {}),
    }


def initial_network(
    vocabulary: Vocabulary,
    tokens: NDArray[np.uint32],
    settings: RnnlmSettings,
    seed: int,
    context_rows: int = 0,
) -> Network:
    """A network that starts near the unigram model of `tokens`."""
    shapes = array_shapes(
        vocabulary, settings.cell == "gru", settings.hidden, settings.embedding, context_rows
    )
    weights = {name: np.zeros(shape, np.float32) for name, shape in shapes.items()}
    deviations = {
        "word_input": 0.1,
        "class_input": 0.3,
        "input": settings.embedding**-0.5,
        "recurrent": 0.5 * settings.hidden**-0.5,
        "class_output": 0.5 * settings.hidden**-0.5,
    }
    random = np.random.default_rng(seed)
    for name, deviation in deviations.items():
        if name in weights:
            weights[name][:] = random.normal(0, deviation, shapes[name])
    counts = np.bincount(tokens, minlength=len(vocabulary.words)) + 0.5
    weights["word_bias"][:] = np.log(counts)
    weights["class_bias"][:] = np.log(np.add.reduceat(counts, vocabulary.class_offsets[:-1]))
    return Network(vocabulary, weights, settings.reverse)


def stored_form(network: Network) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    """Its metadata and arrays."""
    vocabulary = network.vocabulary
    metadata = {"words": vocabulary.words, "unknown_words": vocabulary.unknown_words}
    metadata |= {"reverse": True} if network.reverse else {}
    metadata |= {"int8": True} if network.int8 else {}
    return metadata, {"class_offsets": vocabulary.class_offsets, **network.weights}


def network_of(metadata: Any, arrays: dict[str, NDArray[Any]], context_rows: int = 0) -> Network:
    """Call it within `interpreting`, which reports a model whose parts do not fit."""
    weights = dict(arrays)
    offsets = weights.pop("class_offsets")
    vocabulary = Vocabulary(metadata["words"], offsets, metadata["unknown_words"])
    network = Network(
        vocabulary, weights, bool(metadata.get("reverse")), bool(metadata.get("int8"))
    )
    require(_is_consistent(network, context_rows))
    return network


def write_network(path: Path, network: Network) -> None:
    version = VERSION if network.int8 else 2 if network.reverse else 1
    write_model(path, KIND, version, *stored_form(network))


def read_network(path: Path) -> Network:
    stored = read_model(path, KIND, VERSION)
    try:
        return network_of(stored.metadata, stored.arrays)
    except (KeyError, IndexError, TypeError, ValueError):
        remedy = "Train it again with `smtflow train-rnnlm`."
        raise InputError("is not a consistent RNNLM", remedy, path) from None


def _is_consistent(network: Network, context_rows: int) -> bool:
    """The native code indexes by these sizes without checking them."""
    vocabulary, weights = network.vocabulary, network.weights
    words, offsets = vocabulary.words, vocabulary.class_offsets
    hidden, embedding = weights["recurrent"].shape[0], weights["class_input"].shape[1]
    shapes = array_shapes(vocabulary, "input" in weights, hidden, embedding, context_rows)
    return bool(
        {name: array.shape for name, array in weights.items()} == shapes
        and all(checked(array, np.float32, 2).size for array in weights.values())
        and words[: len(RESERVED)] == RESERVED
        and all(isinstance(word, str) for word in words)
        and len(set(words)) == len(words)
        and (offsets.dtype, offsets.ndim) == (np.uint32, 1)
        and (offsets[0], offsets[-1]) == (0, len(words))
        and (offsets[1:] > offsets[:-1]).all()
        and 1 <= vocabulary.unknown_words < 2**64
    )
