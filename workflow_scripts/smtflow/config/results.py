"""Where the figures of an experiment are, for the step that makes its tables."""

from pathlib import Path

from smtflow.config.base import Settings


class SystemResult(Settings):
    direction: str
    system: str
    test_set: str
    members: list[str]
    files: dict[str, Path]
    """JSON files: `scores` and `tuning`; `order` and `applications` of a pre-ordering; `choices`
    of a combination."""


class ResultIndex(Settings):
    results: list[SystemResult]
    corpora: dict[str, Path]
    alignment: Path | None
    synthetic: bool
    seed: int
