from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from smtflow.cli.options import Output, Seed, SettingsText, Threads

app = typer.Typer()


@app.command()
def train_rnnlm(
    text: Annotated[Path, typer.Argument(help="Tokenised text.")],
    output: Output,
    dev: Annotated[
        Path | None, typer.Option(help="Text to stop by; otherwise part of TEXT is held out.")
    ] = None,
    classes: Annotated[
        Path | None, typer.Option(help="Output classes, as `smtflow word-classes` writes them.")
    ] = None,
    checkpoints: Annotated[
        Path | None, typer.Option(help="Folder to save each epoch in, and to resume from.")
    ] = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    seed: Seed = 1,
) -> None:
    """Train a recurrent neural network language model."""
    from smtflow.config.rnnlm import RnnlmSettings
    from smtflow.formats.classes import read_classes
    from smtflow.rnnlm.train import train_rnnlm
    from smtflow.text.files import write_counts

    report = train_rnnlm(
        text,
        output,
        RnnlmSettings.parse(settings),
        dev=dev,
        classes=read_classes(classes) if classes else None,
        checkpoints=checkpoints,
        seed=seed,
        threads=threads,
    )
    write_counts(output, asdict(report))
