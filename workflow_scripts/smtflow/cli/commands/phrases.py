from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import read_lines, write_counts, write_json
from smtflow.cli.options import MemoryMb, Output, SettingsText, Threads

app = typer.Typer()


@app.command()
def extract_phrases(
    source: Annotated[Path, typer.Argument(help="Tokenised source text.")],
    target: Annotated[Path, typer.Argument(help="Tokenised target text.")],
    alignment: Annotated[Path, typer.Argument(help="Their Pharaoh alignment.")],
    output: Output,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    memory_mb: MemoryMb = 2000,
) -> None:
    """Extract and score phrase pairs, and write them with their reordering model."""
    from smtflow.base.config.phrase import PhraseTableSettings
    from smtflow.stages.phrases.extract import extract_phrases

    parsed = PhraseTableSettings.parse(settings)
    counts = extract_phrases(source, target, alignment, output, parsed, threads, memory_mb)
    write_counts(output, counts)


@app.command()
def export_phrases(
    table: Annotated[Path, typer.Argument(help="A binary phrase table.")],
    output: Output,
    reordering_table: Annotated[
        Path | None, typer.Option(help="Where to write the reordering table.")
    ] = None,
    only_for: Annotated[
        Path | None, typer.Option(help="Keep only the pairs that match this tokenised text.")
    ] = None,
    escape: Annotated[
        bool, typer.Option(help="Write the characters that Moses reserves as entities.")
    ] = True,
) -> None:
    """Write a phrase table as Moses's text tables, compressed where a name ends in .gz."""
    from smtflow.stages.phrases.moses import export_tables

    sentences = list(read_lines(only_for)) if only_for else None
    write_counts(output, export_tables(table, output, reordering_table, escape, sentences))


@app.command()
def import_phrases(
    phrase_table: Annotated[Path, typer.Argument(help="A Moses phrase table with four scores.")],
    output: Output,
    reordering_table: Annotated[
        Path | None, typer.Option(help="Its msd-bidirectional-fe reordering table.")
    ] = None,
    hierarchical: Annotated[
        bool, typer.Option("--hierarchical", help="The reordering table is a hierarchical one.")
    ] = False,
    unescape: Annotated[
        bool, typer.Option(help="Turn Moses's entities back into characters.")
    ] = True,
    memory_mb: MemoryMb = 2000,
) -> None:
    """Turn Moses's text tables, plain or compressed, into a binary phrase table."""
    from smtflow.base.config.phrase import ReorderingModel
    from smtflow.stages.phrases.moses import import_tables

    model: ReorderingModel = "hierarchical" if hierarchical else "word"
    counts = import_tables(phrase_table, reordering_table, output, model, unescape, memory_mb)
    write_counts(output, counts)


@app.command()
def import_moses_weights(
    config: Annotated[Path, typer.Argument(help="The moses.ini of a phrase-based system.")],
    output: Output,
) -> None:
    """Write a moses.ini's weights as JSON, under the phrase-based decoder's feature names."""
    from smtflow.stages.phrases.moses import read_moses_weights

    write_json(output, read_moses_weights(config))
