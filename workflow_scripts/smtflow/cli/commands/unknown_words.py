from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import write_counts
from smtflow.cli.options import MemoryLimit, Output, SettingsText

app = typer.Typer()


@app.command()
def learn_unknown_words(
    source: Annotated[Path, typer.Argument(help="The source's training tokens, after splitting.")],
    target: Annotated[Path, typer.Argument(help="The target's.")],
    alignment: Annotated[Path, typer.Argument(help="Their links.")],
    output: Output,
    segmenter: Annotated[Path | None, typer.Option(help="What split the source.")] = None,
    settings: SettingsText = "{}",
    memory_mb: MemoryLimit = None,
) -> None:
    """Write a segmenter for new text, which also replaces the words that training never saw."""
    from smtflow.base.config.segment import UNSPLIT, UnknownWordSettings
    from smtflow.base.running.memory import Memory
    from smtflow.stages.segment import Segmenter
    from smtflow.stages.segment.respelling import learn_respelling

    chosen, memory = UnknownWordSettings.parse(settings), Memory(output, memory_mb)
    base = Segmenter.load(segmenter) if segmenter else Segmenter.train([source], UNSPLIT, memory)
    if base.settings.can_join:
        raise InputError("leaves no word unknown", "Give a compound splitter, or none.", segmenter)
    arrays = (
        learn_respelling(source, target, alignment, base.counts, memory) if chosen.respell else {}
    )
    Segmenter(base.settings, base.counts, b"", base.units, chosen.back_off, arrays).save(output)
    write_counts(output, {"respells": bool(arrays)})
