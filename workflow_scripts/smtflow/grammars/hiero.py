"""Training of Hiero models."""

from pathlib import Path

from smtflow import _native
from smtflow.config.chart import HieroExtractSettings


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
    output.parent.mkdir(parents=True, exist_ok=True)
    options = settings.model_dump() | {"threads": threads, "memory_mb": memory_mb}
    return dict(_native.hiero.train(source, target, alignment, output, **options))
