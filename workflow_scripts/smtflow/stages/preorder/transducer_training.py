"""Trains the tree transducer on sentences unfolded under their trees (ILLC sections 3.1, 3.2)."""

from collections import Counter
from dataclasses import asdict
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtflow.base.config.lm import LmSettings
from smtflow.base.config.preorder import PreorderSettings, TreeSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import write_lines
from smtflow.stages.lm.train import train_language_model
from smtflow.stages.preorder.corpus import Sentences, TrainingFiles, divide
from smtflow.stages.preorder.maxent import fit
from smtflow.stages.preorder.nodes import describe_nodes
from smtflow.stages.preorder.order import (
    OrderScore,
    Ranks,
    apply_permutation,
    read_ranks,
    score_order,
    unchanged,
)
from smtflow.stages.preorder.transducer import TreeTransducer, search_greedily

# Among equals the first wins, which matters where there are no validation pairs.
LM_WEIGHTS = (0.25, 0.1, 0.0, 0.5, 1.0)
THRESHOLDS = (0.0, 0.5, -0.5, 1.0, 2.0)
_BATCH = 10_000


def train_transducer(
    files: TrainingFiles, settings: PreorderSettings, scratch: Path, threads: int
) -> tuple[dict[str, Any], dict[str, NDArray[Any]], dict[str, Any]]:
    """The model's metadata and arrays, and the counts. The LM is built below `scratch`."""
    sentences = Sentences.read(files.source, files.trees)
    lengths = sentences.lengths()
    training, tuning = divide(len(sentences), settings)
    if not any(lengths[training]):
        raise InputError("has no words to train on", "Give more aligned text.", files.source)

    aligned = read_ranks(files.alignment, lengths, files.source, attach_unaligned=False)[training]
    learnt, tree = min(training.stop, settings.tree.sentences), settings.tree
    groups, orders = describe_nodes(
        sentences[:learnt], tree.variant, aligned[:learnt], tree.categories
    )
    for start in range(learnt, training.stop, _BATCH):  # The LM sees the others too.
        batch = slice(start, min(start + _BATCH, training.stop))
        orders += describe_nodes(sentences[batch], "secondary", aligned[batch])[1]
    fitted = {key: fit(each.features, each.orders, settings.tree) for key, each in groups.items()}
    maxents = {key: maxent for key, maxent in fitted.items() if maxent}
    arrays = {
        f"{key}.{name}": array
        for key, maxent in maxents.items()
        for name, array in vars(maxent).items()
    }
    unfolded = list(map(apply_permutation, sentences.lines, orders))
    arrays["lm"] = _train_lm(unfolded, settings.tree.lm_order, scratch, threads)
    metadata = {
        "variant": settings.tree.variant,
        "lm_weight": 0.0,
        "threshold": 0.0,
        "maxents": list(maxents),
    }
    ranks = read_ranks(files.alignment, lengths, files.source)[tuning]
    tuned, score = _tune(TreeTransducer(metadata, arrays), sentences[tuning], ranks, settings.tree)
    counts = {
        "training_pairs": learnt,
        "nodes": sum(len(nodes.sentences) for nodes in groups.values()),
        "permutations": sum(len(maxent.orders) for maxent in maxents.values()),
        "validation_pairs": len(ranks),
        **tuned,
        "validation": asdict(score),
    }
    return metadata | tuned, arrays, counts


def _train_lm(lines: list[str], order: int, scratch: Path, threads: int) -> NDArray[np.uint8]:
    """Without the n-grams seen once. With them, the LM would recall the aligned order of each
    training sentence, and reorder the training corpus far better than any test set."""
    with TemporaryDirectory(prefix=".lm.", dir=scratch) as folder:
        text, model = Path(folder) / "permuted source", Path(folder) / "lm.bin"
        write_lines(text, lines)
        train_language_model([text], model, LmSettings(order=order, prune=(0, 1)[:order]), threads)
        return np.fromfile(model, np.uint8)


def _tune(
    transducer: TreeTransducer, sentences: Sentences, ranks: list[Ranks], settings: TreeSettings
) -> tuple[dict[str, float], OrderScore]:
    """The values with the best Kendall's tau, among those that do not lower the chunk score."""
    proposals = transducer.propose(sentences)
    lm_weights = LM_WEIGHTS if settings.lm_weight is None else (settings.lm_weight,)
    scores = {
        values: score_order(ranks, search_greedily(proposals, transducer.lm, *values, Counter()))
        for values in product(lm_weights, THRESHOLDS)
    }
    floor = score_order(ranks, [unchanged(len(each)) for each in ranks]).chunk
    best = max(scores, key=lambda values: (scores[values].chunk >= floor, scores[values].tau))
    return {"lm_weight": best[0], "threshold": best[1]}, scores[best]
