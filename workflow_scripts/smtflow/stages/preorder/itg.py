"""The discriminative ITG parser of POSTECH (section 2): its model, and the loop that trains it.

A model's metadata are the fields of `ItgModel.options`. Its arrays are `weights` (float32, eight
for each hashed row), `words` (UTF-8, joined by spaces), their `classes`, and the hashes of known
`phrases`.
"""

import logging
from collections import Counter
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow import _native
from smtflow.base.config.preorder import ItgSettings, PreorderSettings
from smtflow.base.formats.classes import read_classes
from smtflow.base.formats.model_file import checked, is_score, require
from smtflow.base.io.files import split_tokens
from smtflow.stages.preorder.corpus import Sentences, TrainingFiles, divide
from smtflow.stages.preorder.order import OrderScore, Permutation, Ranks, read_ranks, score_order
from smtflow.stages.preorder.phrases import hash_phrases, table_phrases

log = logging.getLogger(__name__)

STRAIGHT_BIASES = (0.0, -0.25, 0.25, -0.5, 0.5, 1.0, 2.0, 4.0)
ROWS_PER_WORD = 8
LONGEST_PIECE = 200
"""The most that the settings allow; parsing takes cubic time."""


@dataclass(frozen=True)
class ItgOptions:
    hash_bits: int
    tags: bool
    max_terminal: int
    max_length: int
    straight_bias: float = 0.0


class ItgParser:
    def __init__(self, metadata: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> None:
        self._options = options = ItgOptions(**metadata)
        require(is_score(options.straight_bias))
        require(max(options.max_terminal, options.max_length) <= LONGEST_PIECE)
        weights = checked(arrays["weights"], np.float32)
        self._parser = _make_parser(_make_generator(options, arrays), weights, options)
        self.needs_trees = options.tags

    def permute(
        self, sentences: Sentences, applications: Counter[str], threads: int
    ) -> list[Permutation]:
        tags = _tag_lines(sentences) if self.needs_trees else []
        return self._parser.reorder(sentences.lines, tags, self._options.straight_bias, threads)


@dataclass(frozen=True)
class _Validation:
    lines: list[str]
    tags: list[str]
    ranks: list[Ranks]
    threads: int

    def score(self, parser: Any, straight_bias: float = 0.0) -> OrderScore:
        orders = parser.reorder(self.lines, self.tags, straight_bias, self.threads)
        return score_order(self.ranks, orders)


def train_itg(
    files: TrainingFiles, settings: PreorderSettings, scratch: Path, threads: int, seed: int
) -> tuple[dict[str, Any], dict[str, NDArray[Any]], dict[str, Any]]:
    """The model's metadata and arrays, and the counts. The feature cache goes below `scratch`."""
    itg = settings.itg
    sentences = Sentences.read(files.source, files.trees if itg.tags else None)
    lengths = sentences.lengths()
    ranks = read_ranks(files.alignment, lengths, files.source)
    tags = _tag_lines(sentences) if itg.tags else []
    training, tuning = divide(len(sentences), settings)
    validation = _Validation(list(sentences.lines[tuning]), tags[tuning], ranks[tuning], threads)

    enough_bits = max((ROWS_PER_WORD * sum(lengths[training])).bit_length(), 12)
    options = ItgOptions(
        min(itg.hash_bits, enough_bits), itg.tags, itg.max_terminal, itg.max_length
    )
    arrays = _read_resources(files)
    generator = _make_generator(options, arrays)
    with TemporaryDirectory(prefix=".features.", dir=scratch) as folder:
        trainer = _native.preorder.Trainer(
            generator,
            _training_options(itg, Path(folder) / "features", threads, seed),
            sentences.lines[training],
            tags[training],
            ranks[training],
        )
        if trainer.instance_count == 0:  # As in a word list. Such a model changes no order.
            message = "warning: %s: has no pair of 2 to %d words to learn a word order from"
            logging.getLogger(__name__).warning(message, files.source, itg.max_training_length)
        arrays["weights"], history = (
            _iterate(trainer, generator, options, itg, validation)
            if trainer.instance_count
            else (np.zeros_like(trainer.average()), [])
        )

    parser = _make_parser(generator, arrays["weights"], options)
    scores = {bias: validation.score(parser, bias) for bias in STRAIGHT_BIASES}
    bias = max(scores, key=lambda bias: _merit(scores[bias]))
    counts = {
        "training_pairs": training.stop,
        "licensed_pairs": trainer.instance_count,
        "validation_pairs": len(validation.lines),
        "straight_bias": bias,
        "validation": asdict(scores[bias]),
        "iterations": history,
    }
    return asdict(replace(options, straight_bias=bias)), arrays, counts


def _iterate(
    trainer: Any, generator: Any, options: ItgOptions, itg: ItgSettings, validation: _Validation
) -> tuple[NDArray[np.float32], list[dict[str, Any]]]:
    """The mean weights at the best iteration, the latest among equals, and each one's counts."""
    history = []
    best_weights, best_merit, last_gain = trainer.average(), -1.0, 0
    for iteration in range(1, itg.iterations + 1):
        updates = trainer.iterate(min(itg.instances, trainer.instance_count))
        weights = trainer.average()
        score = validation.score(_make_parser(generator, weights, options))
        history.append({"updates": updates, **asdict(score)})
        log.info("iteration %d: tau %.4f, chunk %.4f", iteration, score.tau, score.chunk)
        if _merit(score) > best_merit:
            last_gain = iteration
        if _merit(score) >= best_merit:
            best_weights, best_merit = weights, _merit(score)
        if iteration - last_gain >= itg.patience:
            break
    return best_weights, history


def _merit(score: OrderScore) -> float:
    return score.tau + score.chunk


def _tag_lines(sentences: Sentences) -> list[str]:
    return [" ".join(tree.tags()) if tree else "" for _, tree in sentences.with_trees()]


def _read_resources(files: TrainingFiles) -> dict[str, NDArray[Any]]:
    classes = read_classes(files.classes) if files.classes else {}
    classes = {word: number for word, number in classes.items() if " " not in word}
    text = files.source if files.own_phrases else None
    phrases = table_phrases(files.phrases, text) if files.phrases else hash_phrases([])
    return {
        "words": np.frombuffer(" ".join(classes).encode(), np.uint8),
        "classes": np.fromiter(classes.values(), np.uint32),
        "phrases": phrases,
    }


def _make_generator(options: ItgOptions, arrays: dict[str, NDArray[Any]]) -> Any:
    words = split_tokens(arrays["words"].tobytes().decode())
    return _native.preorder.FeatureGenerator(
        words, arrays["classes"].tolist(), arrays["phrases"], options.tags, options.hash_bits
    )


def _make_parser(generator: Any, weights: NDArray[np.float32], options: ItgOptions) -> Any:
    return _native.preorder.Parser(generator, weights, options.max_terminal, options.max_length)


def _training_options(itg: ItgSettings, cache: Path, threads: int, seed: int) -> Any:
    search = _native.preorder.SearchOptions(
        max_terminal=itg.max_terminal,
        k_best=itg.k_best,
        cube_growing=itg.cube_growing,
        threads=threads if itg.parallel_cells else 1,
    )
    return _native.preorder.TrainingOptions(
        search=search,
        max_length=itg.max_training_length,
        chunk_loss=itg.chunk_loss,
        tau_loss=itg.tau_loss,
        learning_rate=itg.learning_rate,
        straight_rate=itg.straight_rate,
        shrinkage=itg.shrinkage,
        feature_threads=threads if itg.parallel_features else 1,
        feature_cache=cache if itg.cache_features else None,
        seed=seed % 2**64,
    )
