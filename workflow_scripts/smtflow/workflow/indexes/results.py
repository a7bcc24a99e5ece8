"""Where the figures of an experiment are, for the step that makes its tables."""

from pathlib import Path

from pydantic import Field

from smtflow.base.config.base import Settings

WARNINGS = "warnings.txt"
"""Among the tables: what the run has to say about its results, one on each line."""


class SystemResult(Settings):
    direction: str
    system: str
    test_set: str
    members: list[str]
    files: dict[str, Path]
    """JSON files: `scores` and `tuning`; `decoding` of one that is only decoded; `order` and
    `applications` of a pre-ordering; `choices` of a combination."""
    further_runs: list[Path] = Field([])
    """The `scores` of each tuning run after the first."""
    selected: Path | None = None
    """One side of the pairs that it took from the pool."""


class Substitution(Settings):
    """Where an experiment departs from an item of its paper's setup."""

    item: int
    tables: list[str]
    ours: list[str]
    """The values, or the corpora, that the experiment has there."""


class PaperIndex(Settings):
    path: Path
    substitutions: list[Substitution]
    corpora: dict[str, Path]
    """The counts of each corpus as it was read."""
    test_sets: dict[str, str]
    stand_ins: dict[str, list[str]]
    texts: dict[str, list[str]]
    """The corpora of each cell that counts text, by `cell_key`."""
    words: dict[str, Path]
    """What `count-words` found in them, for the cells that need more than their lines."""
    parallel: list[str] = Field([])
    """The corpora of the training text and the pool."""


class ResultIndex(Settings):
    results: list[SystemResult]
    corpora: dict[str, Path]
    readings: list[Path] = Field([])
    """The counts of each corpus as it was read."""
    alignment: Path | None
    synthetic: bool
    seed: int
    paper: PaperIndex | None = None


def cell_key(table: str, row: int, column: int) -> str:
    return f"{table}/{row}/{column}"
