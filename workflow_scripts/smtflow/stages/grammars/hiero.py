"""Training and packing of Hiero models."""

from pathlib import Path

from smtflow import _native
from smtflow.base.config.chart import HieroExtractSettings
from smtflow.base.config.pack import PackSettings
from smtflow.base.running.memory import Memory


def extract_hiero(
    source: Path,
    target: Path,
    alignment: Path,
    output: Path,
    settings: HieroExtractSettings,
    threads: int = 1,
    memory_mb: int = 4000,
) -> dict[str, int]:
    """Index the aligned corpus and count its rules. Returns what was counted."""
    workspace = Memory(output, memory_mb, threads).workspace()
    options = settings.model_dump()
    options |= {"threads": threads, "workspace": workspace}
    return dict(_native.hiero.train(source, target, alignment, output, **options))


def pack_hiero(model: Path, output: Path, settings: PackSettings) -> None:
    """Rules are extracted from the model's corpus, so what can go is the counts of rare ones."""
    significance = settings.significance
    least_count = 0 if significance is None or significance < 0 else 0.5 + significance / 10
    _native.hiero.pack(model, max(least_count, 2**-16), output)
