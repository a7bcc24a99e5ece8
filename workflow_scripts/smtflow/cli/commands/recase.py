from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, require_equal_line_counts, write_counts, write_lines
from smtflow.cli.options import MemoryLimit, Output, Seed, SettingsText, Threads

app = typer.Typer()


@app.command()
def train_recaser(
    texts: Annotated[list[Path], typer.Argument(help="Tokenised text with its natural case.")],
    output: Output,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    memory_mb: MemoryLimit = None,
    seed: Seed = 1,
    language: Annotated[
        str | None, typer.Option("--lang", help="Needed for Turkish and its like, for their i.")
    ] = None,
    bitext: Annotated[
        tuple[Path, Path] | None,
        typer.Option(help="Cased source tokens and their translation, for a bilingual recaser."),
    ] = None,
    classes: Annotated[
        Path | None, typer.Option(help="For that, classes of the lowercased target's words.")
    ] = None,
) -> None:
    """Train a recaser, and write it as a folder."""
    from smtflow.base.config.recase import RecaserSettings
    from smtflow.stages.recase.train import CasedBitext, train_recaser

    chosen = RecaserSettings.parse(settings)
    if chosen.bilingual and not bitext:
        raise InputError("a bilingual recaser learns from pairs", "Give --bitext.")
    pairs = CasedBitext(*bitext, classes) if bitext else None
    write_counts(
        output, train_recaser(texts, output, chosen, threads, memory_mb, seed, language, pairs)
    )


@app.command()
def recase(
    recaser: Annotated[Path, typer.Argument(help="A folder from train-recaser.")],
    text: Annotated[Path, typer.Argument(help="Tokenised text.")],
    output: Output,
    threads: Threads = 1,
    source: Annotated[
        Path | None, typer.Option(help="For a bilingual recaser, the source's cased tokens.")
    ] = None,
) -> None:
    """Restore the case of tokenised text."""
    from smtflow.stages.recase.recaser import Recaser

    if source:
        require_equal_line_counts(text, source)
    lines, sources = list(read_lines(text)), list(read_lines(source)) if source else None
    write_lines(output, Recaser(recaser).recase(lines, threads, sources=sources))
