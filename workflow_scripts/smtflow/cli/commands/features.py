from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_counts
from smtflow.cli.options import MemoryLimit, Output, SettingsText, Threads

app = typer.Typer()

Classes = Annotated[Path | None, typer.Option(help="From `smtflow word-classes`.")]


@app.command()
def train_feature(
    target: Annotated[Path, typer.Argument(help="Tokenised target text.")],
    output: Output,
    settings: SettingsText,
    source: Annotated[Path | None, typer.Option(help="Its source side, for osm.")] = None,
    alignment: Annotated[Path | None, typer.Option(help="Their links, for osm.")] = None,
    source_classes: Classes = None,
    target_classes: Classes = None,
    threads: Threads = 1,
    memory_mb: MemoryLimit = None,
) -> None:
    """Train a further feature of a decoder: a class LM or an operation sequence model."""
    from smtflow.base.config.features import FeatureSettings
    from smtflow.stages.features.interface import TrainingText
    from smtflow.stages.features.train import train_feature

    text, classes = TrainingText(target, source, alignment), (source_classes, target_classes)
    chosen = FeatureSettings.parse(settings)
    write_counts(output, train_feature(text, output, chosen, classes, threads, memory_mb))
