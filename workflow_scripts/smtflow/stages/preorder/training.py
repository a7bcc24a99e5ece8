"""Trains a pre-ordering model of any method."""

from pathlib import Path
from typing import Any

from smtflow.base.config.preorder import PreorderSettings
from smtflow.base.errors import InputError
from smtflow.base.formats.model_file import write_model
from smtflow.base.io.files import count_lines, scratch_folder
from smtflow.base.io.sampling import count_words
from smtflow.base.running.memory import Memory
from smtflow.stages.preorder.corpus import TrainingFiles
from smtflow.stages.preorder.itg import ROWS_PER_WORD, train_itg
from smtflow.stages.preorder.reorder import MODEL_KIND, MODEL_VERSION
from smtflow.stages.preorder.rules.rule_sets import choose_rules
from smtflow.stages.preorder.sampling import sampled
from smtflow.stages.preorder.transducer_training import train_transducer


def train(
    files: TrainingFiles,
    output: Path,
    settings: PreorderSettings,
    languages: tuple[str | None, str | None] = (None, None),
    threads: int = 1,
    seed: int = 1,
    memory_mb: int | None = None,
) -> dict[str, Any]:
    """Writes the model and returns the counts."""
    if settings.method != "rules" and settings.needs_trees and files.trees is None:
        raise InputError(
            f"the method {settings.method} needs trees with these settings",
            "Give the source text's parses as --trees.",
        )
    arrays: dict[str, Any] = {}
    if settings.method == "rules":
        model = counts = choose_rules(*languages)
    else:
        with scratch_folder(output) as scratch, sampled(files, settings, scratch, seed) as sample:
            Memory(output, memory_mb, threads).require(
                _likely_bytes(sample, settings), "lower `preordering.max_pairs`"
            )
            if settings.method == "itg":
                model, arrays, counts = train_itg(sample, settings, scratch, threads, seed)
            else:
                model, arrays, counts = train_transducer(sample, settings, scratch, threads)
    metadata = {"method": settings.method, "model": model}
    write_model(output, MODEL_KIND, MODEL_VERSION, metadata, arrays)
    return {"method": settings.method, **counts}


def _likely_bytes(files: TrainingFiles, settings: PreorderSettings) -> float:
    words = count_words(files.source)
    text = 50 * words + (1.5 * files.trees.stat().st_size if files.trees else 0)
    if settings.method == "tree":
        return (
            text
            + 100 * words
            + 800 * words * min(1, settings.tree.sentences / (count_lines(files.source) or 1))
        )
    rows = min(2**settings.itg.hash_bits, 2 * ROWS_PER_WORD * words)
    return text + 8 * 32 * rows + (200 * words if files.phrases else 0)
