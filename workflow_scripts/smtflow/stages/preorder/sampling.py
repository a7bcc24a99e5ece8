"""The pairs of a large corpus that a pre-orderer learns from."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from pathlib import Path

from smtflow.base.config.preorder import PreorderSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, require_equal_line_counts, write_lines
from smtflow.stages.preorder.corpus import TrainingFiles, divide


@contextmanager
def sampled(
    files: TrainingFiles, settings: PreorderSettings, scratch: Path, seed: int
) -> Iterator[TrainingFiles]:
    """The validation and held-out pairs stay the last. Errors name the lines of `files`."""
    given = {"source": files.source, "alignment": files.alignment}
    if files.trees and settings.needs_trees:
        given["trees"] = files.trees
    pairs = require_equal_line_counts(*given.values())
    training, _ = divide(pairs, settings)
    if training.stop <= settings.max_pairs:
        yield files
        return
    drawn = random.Random(seed).sample(range(training.stop), settings.max_pairs)
    numbers = list(chain(sorted(drawn), range(training.stop, pairs)))
    kept = frozenset(numbers)
    for name, path in given.items():
        lines = (line for number, line in enumerate(read_lines(path)) if number in kept)
        write_lines(scratch / name, lines)
    try:
        yield replace(
            files,
            source=scratch / "source",
            alignment=scratch / "alignment",
            trees=scratch / "trees" if "trees" in given else None,
        )
    except InputError as error:
        for name, path in given.items():
            error.problem = error.problem.replace(str(scratch / name), str(path))
            if str(error.path) == str(scratch / name):
                error.path, error.line = path, error.line and numbers[error.line - 1] + 1
        raise
