from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_counts
from smtflow.cli.options import Output, SettingsText

app = typer.Typer()
mgiza = typer.Typer(help="Word alignment by an installed MGIZA.", no_args_is_help=True)
app.add_typer(mgiza, name="mgiza")

Text = Annotated[Path, typer.Argument(help="Tokenised text.")]
Classes = Annotated[Path, typer.Option(help="That side's word classes.")]
Installed = Annotated[str, typer.Option(help="MGIZA's folder, or '{image: ..., folder: ...}'.")]


@mgiza.command()
def classes(text: Text, output: Output, installation: Installed) -> None:
    """Cluster a text's words into 50 classes with mkcls."""
    from smtflow.base.config.engines import Installation
    from smtflow.stages.engines.mgiza.classes import learn_classes

    write_counts(output, learn_classes(text, output, Installation.parse(installation)))


@mgiza.command()
def align(
    source: Text,
    target: Text,
    output: Output,
    source_classes: Classes,
    target_classes: Classes,
    installation: Installed,
    settings: SettingsText = "{}",
    threads: Annotated[
        int, typer.Option(min=1, help="Threads to use; with several, a few links can vary.")
    ] = 1,
) -> None:
    """Link each target word to at most one source word."""
    from smtflow.base.config.alignment import AlignerSettings
    from smtflow.base.config.engines import Installation
    from smtflow.stages.engines.mgiza.align import align_direction

    place, parsed = Installation.parse(installation), AlignerSettings.parse(settings)
    counts = align_direction(
        source, target, output, source_classes, target_classes, place, parsed, threads
    )
    write_counts(output, counts)
