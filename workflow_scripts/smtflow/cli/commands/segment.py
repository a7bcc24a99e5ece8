from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import read_lines, write_counts, write_lines
from smtflow.cli.options import MemoryLimit, Output, SettingsText

app = typer.Typer()


@app.command()
def train_segmenter(
    texts: Annotated[list[Path], typer.Argument(help="Token files of one language.")],
    output: Output,
    settings: SettingsText = "{}",
    memory_mb: MemoryLimit = None,
) -> None:
    """Learn to split compounds, or BPE or unigram subwords."""
    from smtflow.base.config.segment import SegmenterSettings
    from smtflow.base.running.memory import Memory
    from smtflow.stages.segment import Segmenter

    segmenter = Segmenter.train(texts, SegmenterSettings.parse(settings), Memory(output, memory_mb))
    segmenter.save(output)
    write_counts(output, {"word_types": len(segmenter.counts), "token_types": len(segmenter.units)})


@app.command()
def segment(
    model: Annotated[Path, typer.Argument(help="From `smtflow train-segmenter`.")],
    file: Annotated[Path, typer.Argument(help="A token file.")],
    output: Output,
    parses: Annotated[
        bool, typer.Option("--parses", help="The file holds trees or forests.")
    ] = False,
    join: Annotated[bool, typer.Option("--join", help="Join subwords into words.")] = False,
) -> None:
    """Split a file's words, and count the unknown ones before and after."""
    from collections import Counter

    from smtflow.stages.segment import Segmenter

    if join and parses:
        raise typer.BadParameter("--join takes a token file, not --parses.")
    segmenter = Segmenter.load(model)
    if join:
        write_counts(output, {"lines": write_lines(output, map(segmenter.join, read_lines(file)))})
        return
    seen: Counter[str] = Counter()
    lines = write_lines(output, segmenter.split_file(file, parses, seen))
    write_counts(output, {"lines": lines, **segmenter.statistics(seen)})
