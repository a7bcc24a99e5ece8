"""Linear interpolation of n-gram models, fitted to a dev text and merged into one model."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.running.memory import Memory
from smtflow.stages.lm.files import read_sentences, write_ngrams
from smtflow.stages.lm.model import LanguageModel

_MAX_ITERATIONS = 1000
_TOLERANCE = 1e-7


def fit_weights(probabilities: NDArray[np.float64]) -> NDArray[np.float64]:
    """The mixture weights of lowest perplexity, by EM. There is a row of tokens for each model."""
    weights = np.full(len(probabilities), 1 / len(probabilities))
    for _ in range(_MAX_ITERATIONS):
        joint = weights[:, None] * probabilities
        previous, weights = weights, (joint / joint.sum(axis=0)).mean(axis=1)
        if np.abs(weights - previous).max() < _TOLERANCE:
            break
    return weights


def interpolate_models(
    paths: Sequence[Path],
    dev: Path,
    output: Path,
    threads: int = 1,
    memory_mb: int | None = None,
    packed: bool = False,
) -> dict[str, Any]:
    """Write the merged model, and return its weights and dev perplexities.

    All perplexities are over the same tokens, those that some part knows, and every model is a
    distribution over the union of the vocabularies.
    """
    sentences = list(read_sentences(dev))
    if not any(sentence.strip() for sentence in sentences):
        raise InputError("has no words", "Give tokenised text of the domain to fit to.", dev)
    models = [LanguageModel(path) for path in paths]
    mixture = _native.lm.Mixture([model.native for model in models])

    scores = [model.text_scores(sentences) for model in models]
    unknown = np.array([part.unknown for part in scores])
    known = ~unknown.all(axis=0)
    log10 = np.array([part.log10 for part in scores], dtype=np.float64)
    log10 = (log10 + unknown * np.array(mixture.unknown_word_shares)[:, None])[:, known]
    probabilities = 10 ** np.maximum(log10, -300)
    weights = fit_weights(probabilities)

    workspace = Memory(output, memory_mb, threads).workspace()
    ngrams = mixture.merge(weights.tolist(), workspace, threads)
    del mixture, models
    write_ngrams(ngrams, output, threads, packed)
    del ngrams
    merged = LanguageModel(output)
    return {
        "parts": [
            {"model": str(path), "weight": float(weight), "dev_perplexity": _perplexity(row)}
            for path, weight, row in zip(paths, weights, probabilities, strict=True)
        ],
        "mixture_dev_perplexity": _perplexity((weights[:, None] * probabilities).sum(axis=0)),
        "dev_perplexity": merged.perplexity(sentences).perplexity_of_known_words,
        "dev_tokens": int(known.sum()),
        "dev_unknown_words": int((~known).sum()),
        "ngrams": merged.counts,
    }


def _perplexity(probabilities: NDArray[np.float64]) -> float:
    return float(np.exp(-np.log(probabilities).mean()))
