from pathlib import Path
from typing import Annotated

import typer

from smtflow.cli.options import Output, Seed, SettingsText, Threads

app = typer.Typer()


@app.command()
def word_classes(
    texts: Annotated[list[Path], typer.Argument(help="Tokenised text.")],
    output: Output,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    seed: Seed = 1,
) -> None:
    """Cluster words by their neighbours, and write each word with its class number."""
    from smtflow.classes.exchange import learn_classes
    from smtflow.config.classes import WordClassSettings
    from smtflow.formats.classes import write_classes
    from smtflow.text.files import read_lines, write_counts

    lines = (line for text in texts for line in read_lines(text))
    classes = learn_classes(lines, WordClassSettings.parse(settings), seed, threads)
    write_classes(output, classes)
    write_counts(output, {"words": len(classes), "classes": len(set(classes.values()))})
