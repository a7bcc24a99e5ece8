"""Runs Moses's training script on the bench corpus, from its word alignment on."""

import argparse
import shutil
from pathlib import Path

import chart_common as common
from measure import Cost, measure


def train_moses(options: argparse.Namespace, root: Path, *flags: str) -> Cost:
    """It sorts in memory and on all threads, and compresses with pigz where that is installed."""
    source, _, alignment = common.corpus(options, options.pairs)
    shutil.rmtree(root, ignore_errors=True)
    (root / "model").mkdir(parents=True)
    shutil.copy(alignment, root / "model" / "aligned.grow-diag-final-and")
    values = {
        "root-dir": root,
        "corpus": source.with_suffix(""),
        "f": "de",
        "e": "en",
        "alignment": "grow-diag-final-and",
        "score-options": "--GoodTuring",
        "first-step": 4,
        "cores": options.threads,
        "sort-parallel": options.threads,
        "sort-buffer-size": "4G",
    }
    script = options.moses / "scripts" / "training" / "train-model.perl"
    arguments = [f"--{flag}={value}" for flag, value in values.items()]
    cost = measure(["perl", script, "--parallel", *arguments, *flags])
    print(f"train-model.perl: {cost}", flush=True)
    return cost
