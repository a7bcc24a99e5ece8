from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_json
from smtflow.cli.options import MemoryLimit, Output, Seed, SettingsText, Threads

app = typer.Typer()


@app.command()
def align(
    source: Path,
    target: Path,
    output: Output,
    settings: SettingsText = "{}",
    seed: Seed = 1,
    threads: Threads = 1,
    memory_mb: MemoryLimit = None,
) -> None:
    """Align two tokenised files in both directions, and write the joined links."""
    from smtflow.base.config.alignment import AlignmentSettings
    from smtflow.stages.align import aligner

    aligner.align(
        source, target, output, AlignmentSettings.parse(settings), seed, threads, memory_mb
    )


@app.command()
def align_direction(
    source: Path,
    target: Path,
    output: Output,
    settings: SettingsText = "{}",
    seed: Seed = 1,
    threads: Threads = 1,
    memory_mb: MemoryLimit = None,
) -> None:
    """Link each target word to at most one source word."""
    from smtflow.base.config.alignment import AlignerSettings
    from smtflow.stages.align import aligner

    aligner.align_direction(
        source, target, output, AlignerSettings.parse(settings), seed, threads, memory_mb
    )


@app.command()
def symmetrise(
    forward: Path, backward: Path, output: Output, settings: SettingsText = "{}"
) -> None:
    """Join a source-target and a target-source alignment."""
    from smtflow.base.config.alignment import AlignmentSettings
    from smtflow.stages.align import aligner

    aligner.symmetrise(forward, backward, output, AlignmentSettings.parse(settings).heuristic)


@app.command()
def score_alignment(
    alignment: Path,
    gold: Path,
    output: Output,
    invert: Annotated[bool, typer.Option(help="The gold links have the target first.")] = False,
) -> None:
    """Write the error rate of an alignment's last lines against gold links, as JSON."""
    from smtflow.stages.align.error_rate import alignment_error_rate

    write_json(output, alignment_error_rate(alignment, gold, invert))
