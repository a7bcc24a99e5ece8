from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_counts
from smtflow.cli.options import DiscardCheckpoints, MemoryLimit, Output, Seed, SettingsText, Threads

app = typer.Typer()


@app.command()
def train_joint(
    source: Annotated[Path, typer.Argument(help="Tokenised source text.")],
    target: Annotated[Path, typer.Argument(help="Its translation.")],
    alignment: Annotated[Path, typer.Argument(help="Their Pharaoh links.")],
    output: Output,
    max_words: Annotated[
        int | None, typer.Option(min=1, help="Of a longer text, learn from a sample of so many.")
    ] = None,
    checkpoints: Annotated[
        Path | None, typer.Option(help="Folder to save each epoch in, and to resume from.")
    ] = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    seed: Seed = 1,
    memory_mb: MemoryLimit = None,
    discard_checkpoints: DiscardCheckpoints = False,
) -> None:
    """Train a recurrent model of translations that also sees the aligned source words."""
    from smtflow.base.config.rnnlm import RnnlmSettings
    from smtflow.stages.joint.train import train_joint_model
    from smtflow.stages.rnnlm.checkpoint import discard_checkpoint

    report = train_joint_model(
        source,
        target,
        alignment,
        output,
        RnnlmSettings.parse(settings),
        max_words=max_words,
        checkpoints=checkpoints,
        seed=seed,
        threads=threads,
        memory_mb=memory_mb,
    )
    write_counts(output, asdict(report))
    if checkpoints and discard_checkpoints:
        discard_checkpoint(checkpoints)
