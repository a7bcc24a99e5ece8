"""Tree-to-string rule tables: extracted from parsed text, or read from Travatar's format."""

from pathlib import Path

from smtflow import _native
from smtflow.base.config.chart import TreeExtractSettings
from smtflow.base.config.pack import PackSettings
from smtflow.base.running.memory import Memory

_USUAL_OPTIONS = 20


def extract_tree_rules(
    trees: Path,
    target: Path,
    alignment: Path,
    output: Path,
    settings: TreeExtractSettings,
    threads: int = 1,
    memory_mb: int = 4000,
    travatar: Path | None = None,
) -> dict[str, int]:
    """Write the binary table, and its text form to `travatar`. Returns what was counted."""
    for path in filter(None, (output, travatar)):
        path.parent.mkdir(parents=True, exist_ok=True)
    workspace = Memory(output, memory_mb, threads).workspace()
    options = settings.model_dump()
    options |= {"threads": threads, "workspace": workspace}
    return dict(_native.f2s.extract(trees, target, alignment, output, travatar, **options))


def import_tree_rules(table: Path, output: Path, settings: TreeExtractSettings) -> dict[str, int]:
    """Convert a Travatar table. The settings say how the trees of its training were binarised."""
    output.parent.mkdir(parents=True, exist_ok=True)
    return dict(
        _native.f2s.import_travatar(table, output, settings.binarize, settings.raise_punctuation)
    )


def prune_tree_rules(rules: Path, output: Path, settings: PackSettings, memory: Memory) -> None:
    """The table has no counts of target sides, so a rule's own count stands for its significance.

    One more occurrence adds about 10 to a pair's -log p.
    """
    significance = settings.significance
    least_count = 1 if significance is None or significance < 0 else 2 + int(significance / 10)
    options = min(settings.options or _USUAL_OPTIONS, 2**16)
    _native.f2s.prune(
        rules, output, options, least_count, settings.short_source, memory.workspace()
    )
