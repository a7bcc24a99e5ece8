"""Training the parser."""

import logging
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.config.parser import ParserTrainingSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.heads import add_missing_heads
from smtflow.base.formats.trees import Tree
from smtflow.stages.parser.forms import lookup_forms

logger = logging.getLogger(__name__)


def train_parser(
    trees: Iterable[Tree],
    classes: Mapping[str, int],
    model: Path,
    settings: ParserTrainingSettings,
    *,
    threads: int = 1,
    seed: int = 1,
) -> dict[str, float]:
    """Write the model, and return what was counted."""
    counts: Counter[str] = Counter(trees=0, words=0, too_long=0)
    trainer = make_trainer(trees, classes, settings, seed, counts)
    for epoch in range(1, settings.epochs + 1):
        loss = trainer.run_epoch(threads)
        if not math.isfinite(loss):
            raise InputError("the parser's training diverged", "Lower `learning_rate`.")
        logger.info("epoch %d of %d: loss %.3f for each word", epoch, settings.epochs, loss)
    model.parent.mkdir(parents=True, exist_ok=True)
    trainer.save(model)
    return {**counts, "loss": round(loss, 4)}


def make_trainer(
    trees: Iterable[Tree],
    classes: Mapping[str, int],
    settings: ParserTrainingSettings,
    seed: int,
    counts: Counter[str],
) -> Any:
    treebank = _native.parser.Treebank()
    for tree in trees:
        leaves = tree.preterminals()
        if len(leaves) > settings.max_length:
            counts["too_long"] += 1
            continue
        counts.update(trees=1, words=len(leaves))
        forms = lookup_forms(" ".join(leaf.word or "" for leaf in leaves)).split(" ")
        chains = _add_phrases(add_missing_heads(tree.rooted()), treebank)
        treebank.add_tree(forms, [leaf.label for leaf in leaves], list(chains.items()))
        counts["phrases"] += len(chains)
    if not counts["phrases"]:
        raise InputError(
            f"there is no tree of at most {settings.max_length} words with a phrase to learn from",
            "Give the output of `smtflow read-treebank`.",
        )
    native_settings = _native.parser.TrainingSettings(
        **settings.model_dump(exclude={"max_length"}), seed=seed % 2**64
    )
    return _native.parser.Trainer(treebank, list(classes.items()), native_settings)


def _add_phrases(tree: Tree, treebank: Any) -> dict[tuple[int, int], list[str]]:
    """Records the heads, and returns each span's labels from the bottom up, without the root."""
    chains: dict[tuple[int, int], list[str]] = {}
    for node, start, end in tree.spans():
        if len(node.children) > 1:
            treebank.add_head(node.label, [child.label for child in node.children], node.head)
        if node.children and node is not tree:
            chain = chains.setdefault((start, end), [])
            if node.label not in chain:
                chain.append(node.label)
    return chains
