"""From an aligned corpus to a table that the decoder maps."""

from pathlib import Path
from typing import Any

from smtflow import _native
from smtflow.base.config.phrase import PhraseTableSettings
from smtflow.base.running.memory import Memory

DEFAULT_MEMORY_MB = 2000


def extract_phrases(
    source: Path,
    target: Path,
    alignment: Path,
    output: Path,
    settings: PhraseTableSettings,
    threads: int = 1,
    memory_mb: int | None = DEFAULT_MEMORY_MB,
) -> dict[str, int]:
    """Write the table and return its counts. What exceeds the memory spills beside `output`."""
    return describe_counts(
        _native.phrase.extract(
            source,
            target,
            alignment,
            output.absolute(),
            **settings.model_dump(),
            threads=threads,
            workspace=Memory(output, memory_mb, threads).workspace(),
        )
    )


def describe_counts(counts: Any) -> dict[str, int]:
    return {
        name: getattr(counts, name) for name in ("source_phrases", "phrase_pairs", "spilled_bytes")
    }
