"""Where the report finds what it shows."""

from pathlib import Path
from typing import Literal

from smtflow.base.config.base import Settings


class Choices(Settings):
    members: list[str]
    counts: Path
    """The counts of the step `combine`, which number the member chosen for each piece of a line."""
    source_tokens: Path | None = None
    protected: Path | None = None
    """These two tell its pieces, where they are not those of the test set's other systems."""


class TestSet(Settings):
    direction: str
    name: str
    source: Path
    source_tokens: Path
    protected: Path | None = None
    references: list[Path]
    outputs: list[tuple[str, Path]]
    """Each system's translation, in the config's order."""
    choices: dict[str, Choices]


class SelectionPoint(Settings):
    selected: Path | None
    """One side of the selected pairs."""
    scores: Path


class SelectionCurve(Settings):
    label: str
    score: Literal["bleu", "dev_bleu"]
    points: list[SelectionPoint]


class AlignedText(Settings):
    label: str
    source: Path
    target: Path
    links: Path
    permutations: Path | None = None


class RuleGraph(Settings):
    """Jobs of one rule are one node, unless one of them depends on another."""

    rules: list[str]
    jobs: list[int]
    edges: list[tuple[int, int]]


class ReportIndex(Settings):
    experiment: str
    synthetic: bool
    also_learnt: tuple[str, ...] = ()
    """The held-out corpora that the model folders have learnt, unlike the scored systems."""
    has_memory: bool = False
    metric: str = "bleu"
    """The column of the scores that the systems were tuned for."""
    scores: Path
    tables: Path
    test_sets: list[TestSet]
    tunings: dict[str, dict[str, Path]]
    """The counts of each tuning, by direction and system."""
    selection: list[SelectionCurve]
    alignments: list[AlignedText]
    preorderings: list[AlignedText]
    graph: RuleGraph
