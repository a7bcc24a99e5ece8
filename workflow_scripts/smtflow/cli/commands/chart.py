from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_counts
from smtflow.cli.options import MemoryMb, Output, SettingsText, Threads

app = typer.Typer()

Target = Annotated[Path, typer.Argument(help="Tokenised target text.")]
Alignment = Annotated[Path, typer.Argument(help="Pharaoh links, source first.")]


@app.command()
def extract_hiero(
    source: Annotated[Path, typer.Argument(help="Tokenised source text.")],
    target: Target,
    alignment: Alignment,
    output: Output,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    memory_mb: MemoryMb = 4000,
) -> None:
    """Train a Hiero model from aligned text."""
    from smtflow.base.config.chart import HieroExtractSettings
    from smtflow.stages.grammars import hiero

    parsed = HieroExtractSettings.parse(settings)
    counts = hiero.extract_hiero(source, target, alignment, output, parsed, threads, memory_mb)
    write_counts(output, counts)


@app.command()
def extract_tree_rules(
    trees: Annotated[Path, typer.Argument(help="The source's parse trees, one a line.")],
    target: Target,
    alignment: Alignment,
    output: Output,
    travatar: Annotated[
        Path | None, typer.Option(help="Also write the rules here, as a Travatar rule table.")
    ] = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    memory_mb: MemoryMb = 4000,
) -> None:
    """Extract the rules of T2S and F2S systems from parsed, aligned text."""
    from smtflow.base.config.chart import TreeExtractSettings
    from smtflow.stages.grammars import tree_rules

    parsed = TreeExtractSettings.parse(settings)
    counts = tree_rules.extract_tree_rules(
        trees, target, alignment, output, parsed, threads, memory_mb, travatar
    )
    write_counts(output, counts)


@app.command()
def import_tree_rules(
    table: Annotated[Path, typer.Argument(help="An uncompressed Travatar rule table.")],
    output: Output,
    settings: SettingsText = "{}",
) -> None:
    """Convert a Travatar rule table for the builtin T2S and F2S decoder."""
    from smtflow.base.config.chart import TreeExtractSettings
    from smtflow.stages.grammars import tree_rules

    parsed = TreeExtractSettings.parse(settings)
    write_counts(output, tree_rules.import_tree_rules(table, output, parsed))
