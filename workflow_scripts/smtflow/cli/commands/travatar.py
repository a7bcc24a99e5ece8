from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_counts
from smtflow.cli.options import MemoryLimit, MemoryMb, Output, PackedTrie, SettingsText, Threads

app = typer.Typer()
travatar = typer.Typer(help="T2S and F2S models for an installed Travatar.", no_args_is_help=True)
app.add_typer(travatar, name="travatar")

Installed = Annotated[str, typer.Option(help="Travatar's folder, or '{image: ..., folder: ...}'.")]


@travatar.command()
def train(
    trees: Annotated[Path, typer.Argument(help="The source's parse trees, one a line.")],
    target: Annotated[Path, typer.Argument(help="Tokenised target text.")],
    links: Annotated[Path, typer.Argument(help="Pharaoh links, source first.")],
    output: Output,
    installation: Installed,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    memory_mb: MemoryMb = 4000,
) -> None:
    """Extract and score rules with Travatar's programs, and write them to a folder."""
    from smtflow.base.config.chart import TreeExtractSettings
    from smtflow.base.config.engines import Installation
    from smtflow.stages.engines.travatar.train import train as train_rules

    place, parsed = Installation.parse(installation), TreeExtractSettings.parse(settings)
    counts = train_rules(trees, target, links, output, place, parsed, threads, memory_mb)
    write_counts(output, counts)


@travatar.command()
def convert_lm(
    model: Annotated[Path, typer.Argument(help="A binary store, or an ARPA file.")],
    output: Output,
    installation: Installed,
    threads: Threads = 1,
    packed: PackedTrie = False,
    memory_mb: MemoryLimit = None,
) -> None:
    """Write a language model in the form, and with the escapes, that Travatar needs."""
    from smtflow.base.config.engines import Installation
    from smtflow.stages.engines.travatar.language_model import convert_language_model

    place = Installation.parse(installation)
    write_counts(output, convert_language_model(model, output, place, threads, packed, memory_mb))
