"""Training: epochs, the held-out stop and checkpoints."""

import hashlib
import json
import logging
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from rich.console import Console
from rich.progress import track

from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import count_lines, read_lines
from smtflow.base.io.numbered import NumberedText, number_words
from smtflow.base.io.sampling import Sample
from smtflow.base.running.memory import Memory
from smtflow.stages.classes.exchange import likely_bytes
from smtflow.stages.rnnlm.checkpoint import (
    FILE_NAME,
    TrainingState,
    resume_from_checkpoint,
    save_checkpoint,
)
from smtflow.stages.rnnlm.model import RnnLanguageModel, reversed_line
from smtflow.stages.rnnlm.network import Network, initial_network, write_network
from smtflow.stages.rnnlm.optimiser import (
    Moments,
    Optimiser,
    minibatch_count,
    rate_factor,
    shuffled_places,
)
from smtflow.stages.rnnlm.vocabulary import RESERVED, Vocabulary, build_vocabulary

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class TrainingReport:
    tokens: int
    """Words and sentence ends in one epoch."""
    vocabulary: int
    classes: int
    held_out_perplexities: list[float]
    best_epoch: int


@dataclass(frozen=True)
class Examples:
    tokens: NDArray[np.uint32]
    perplexity: Callable[[Network], float]
    """It measures a network on the held-out text."""
    held_out: Sequence[object]
    """That text, to tell a checkpoint of this run by."""
    contexts: NDArray[np.uint32] | None = None
    """Each token's rows of `context_input`."""
    context_rows: int = 0


def network_bytes(text: Sample, settings: RnnlmSettings) -> float:
    """Two vectors for each word, in the network, its best copy and a checkpoint on its way out."""
    vectors = 2 * 4 * min(text.likely_word_types, settings.max_vocabulary)
    return 4 * settings.hidden * (vectors + 20 * settings.hidden)


def train_rnnlm(
    text: Path,
    output: Path,
    settings: RnnlmSettings,
    *,
    dev: Path | None = None,
    classes: Mapping[str, int] | None = None,
    checkpoints: Path | None = None,
    seed: int = 1,
    threads: int = 1,
    memory_mb: int | None = None,
) -> TrainingReport:
    """Write the network of the epoch with the lowest held-out perplexity."""
    whole = Sample.of([text], None, seed)
    needed = likely_bytes(whole) + network_bytes(whole, settings)
    Memory(output, memory_mb, threads).require(needed, "lower `rnnlm.max_words`")
    numbered, held_out = _read_texts(text, dev, settings, seed)
    vocabulary, tokens = build_vocabulary(numbered, settings, classes, seed, threads)
    examples = Examples(
        tokens, lambda network: RnnLanguageModel(network).perplexity(held_out, threads), held_out
    )
    network, report = fit_network(vocabulary, examples, settings, checkpoints, seed, threads)
    write_network(output, network)
    return report


def fit_network(
    vocabulary: Vocabulary,
    examples: Examples,
    settings: RnnlmSettings,
    checkpoints: Path | None,
    seed: int,
    threads: int,
) -> tuple[Network, TrainingReport]:
    tokens = examples.tokens
    network = initial_network(vocabulary, tokens, settings, seed, examples.context_rows)
    best_weights = {name: array.copy() for name, array in network.weights.items()}
    state = TrainingState(network, Moments.initial(network.weights), best_weights)
    fingerprint = _fingerprint(network, examples, settings, seed)
    checkpoint = checkpoints / FILE_NAME if checkpoints else None
    if checkpoint:
        resume_from_checkpoint(checkpoint, state, fingerprint)
    while not _is_finished(state, settings):
        _train_epoch(state, examples, settings, seed, threads)
        _evaluate(state, examples)
        if checkpoint:
            save_checkpoint(checkpoint, state, fingerprint)
    best = Network(vocabulary, state.best_weights, settings.reverse, settings.precision == "int8")
    return best, TrainingReport(
        len(tokens),
        len(vocabulary.words) - len(RESERVED),
        len(vocabulary.class_offsets) - 1,
        state.perplexities,
        state.best_epoch,
    )


def _read_texts(
    text: Path, dev: Path | None, settings: RnnlmSettings, seed: int
) -> tuple[NumberedText, list[str]]:
    held_out = list(read_lines(dev)) if dev else []
    if dev and not held_out:
        raise InputError("is empty", "Give a dev text with sentences, or none.", dev)
    chosen: set[int] = set()
    if not dev:
        line_count = count_lines(text)
        size = min(settings.held_out, -(-line_count // 10))
        chosen = set(np.random.default_rng(seed).permutation(line_count)[:size].tolist())

    def training_lines() -> Iterator[str]:
        for index, line in enumerate(read_lines(text)):
            if index in chosen:
                held_out.append(line)
            else:
                yield reversed_line(line) if settings.reverse else line

    numbered = number_words(training_lines())
    if len(numbered.words) == 1:
        raise InputError("leaves no words to train on", "Give a longer text.", text)
    return numbered, held_out


def _fingerprint(
    network: Network,
    examples: Examples,
    settings: RnnlmSettings,
    seed: int,
) -> str:
    vocabulary = network.vocabulary
    inputs = [vocabulary.words, vocabulary.class_offsets.tolist(), examples.held_out]
    digest = hashlib.sha256(json.dumps([*inputs, settings.model_dump(), seed]).encode())
    digest.update(examples.tokens.data)
    if examples.contexts is not None:
        digest.update(examples.contexts.data)
    return digest.hexdigest()


def _is_finished(state: TrainingState, settings: RnnlmSettings) -> bool:
    epochs = len(state.perplexities)
    return epochs == settings.epochs or (
        epochs > 0 and epochs - state.best_epoch >= settings.patience
    )


def _train_epoch(
    state: TrainingState,
    examples: Examples,
    settings: RnnlmSettings,
    seed: int,
    threads: int,
) -> None:
    epoch = len(state.perplexities)
    tokens, contexts = examples.tokens, examples.contexts
    places = shuffled_places(tokens, settings, np.random.default_rng([seed, epoch]))
    size = 0 if contexts is None else contexts.shape[1]
    optimiser = Optimiser(state.network, state.moments, settings, seed, threads, size)
    count = minibatch_count(len(tokens), settings)
    console = Console(stderr=True)
    for index in track(
        range(count),
        f"Epoch {epoch + 1} of {settings.epochs}",
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ):
        update = epoch * count + index
        minibatch = places[index * settings.bptt : (index + 1) * settings.bptt + 1]
        factor = rate_factor(update, settings.epochs * count)
        told = None if contexts is None else contexts[minibatch[1:]]
        _require_finite(optimiser.learn(tokens[minibatch], update, factor, told))


def _evaluate(state: TrainingState, examples: Examples) -> None:
    perplexity = examples.perplexity(state.network)
    _require_finite(perplexity)
    state.perplexities.append(perplexity)
    logger.info("Epoch %d: held-out perplexity %.1f", len(state.perplexities), perplexity)
    if state.best_epoch == len(state.perplexities):
        for name, array in state.network.weights.items():
            state.best_weights[name][:] = array


def _require_finite(value: float) -> None:
    if not math.isfinite(value):
        raise InputError("the RNNLM's training diverged", "Lower its learning rates.")
