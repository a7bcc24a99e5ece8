from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_counts
from smtflow.cli.options import MemoryLimit, Output, Seed, SettingsText, Threads

app = typer.Typer()


@app.command()
def word_classes(
    texts: Annotated[list[Path], typer.Argument(help="Tokenised text.")],
    output: Output,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    seed: Seed = 1,
    memory_mb: MemoryLimit = None,
) -> None:
    """Cluster words by their neighbours, and write each word with its class number."""
    from smtflow.base.config.classes import WordClassSettings
    from smtflow.base.formats.classes import write_classes
    from smtflow.base.io.sampling import Sample
    from smtflow.base.running.memory import Memory
    from smtflow.stages.classes.exchange import learn_classes, likely_bytes

    chosen = WordClassSettings.parse(settings)
    sample = Sample.of(texts, chosen.max_words, seed)
    Memory(output, memory_mb, threads).require(likely_bytes(sample), "lower `classes.max_words`")
    classes = learn_classes(sample, chosen, seed, threads)
    write_classes(output, classes)
    write_counts(output, {"words": len(classes), "classes": len(set(classes.values()))})
