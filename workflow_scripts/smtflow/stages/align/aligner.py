"""Aligns a bitext in one direction, or in both and joins them."""

import math
import tempfile
from pathlib import Path

from smtflow import _native
from smtflow.base.config.alignment import AlignerSettings, AlignmentSettings, Heuristic
from smtflow.base.io.files import plain_output, require_equal_line_counts, write_counts
from smtflow.base.io.sampling import count_words
from smtflow.base.running.memory import Memory
from smtflow.stages.align.optional import require_thot

_THOT_BYTES_PER_WORD = 200
_REMEDY = "align in parts (`shards.alignment`)"


def align_direction(
    source: Path,
    target: Path,
    output: Path,
    settings: AlignerSettings,
    seed: int,
    threads: int,
    memory_mb: int | None = None,
) -> None:
    """Link each target word to at most one source word, and write source-target links."""
    pairs = require_equal_line_counts(source, target)
    memory = Memory(output, memory_mb, min(threads, settings.samplers))
    if settings.model != "bayesian":
        require_thot(settings.model)
        from smtflow.stages.align.thot import align_with_thot

        memory.require(_THOT_BYTES_PER_WORD * (count_words(source) + count_words(target)), _REMEDY)
        align_with_thot(source, target, output, settings, seed, threads)
        return
    # A sweep over a large corpus teaches more, so the chain needs fewer of them.
    sweeps = settings.sweeps or min(100, max(4, round(5000 / math.sqrt(max(pairs, 1)))))
    schedule = _native.align.Schedule(
        settings.samplers,
        sweeps,
        settings.stem_length,
        settings.null_prior,
        settings.jump_smoothing,
    )
    with plain_output(output) as partial:
        _native.align.align_direction(
            source, target, partial, schedule, seed, memory.workspace(_REMEDY), threads
        )


def symmetrise(forward: Path, backward: Path, output: Path, heuristic: Heuristic) -> None:
    """`backward` is the alignment of the target to the source, with the target's position first."""
    with plain_output(output) as partial:
        links = _native.align.symmetrise(forward, backward, partial, heuristic)
    write_counts(output, {"links": links})


def align(
    source: Path,
    target: Path,
    output: Path,
    settings: AlignmentSettings,
    seed: int,
    threads: int,
    memory_mb: int | None = None,
) -> None:
    with tempfile.TemporaryDirectory() as folder:
        forward, backward = Path(folder, "forward"), Path(folder, "backward")
        align_direction(source, target, forward, settings, seed, threads, memory_mb)
        align_direction(target, source, backward, settings, seed, threads, memory_mb)
        symmetrise(forward, backward, output, settings.heuristic)
