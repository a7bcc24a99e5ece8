from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import read_lines, write_counts
from smtflow.cli.options import DiscardCheckpoints, MemoryLimit, Output, Seed, SettingsText, Threads

app = typer.Typer()


@app.command()
def train_rnnlm(
    text: Annotated[Path, typer.Argument(help="Tokenised text.")],
    output: Output,
    dev: Annotated[
        Path | None, typer.Option(help="Text to stop by; otherwise part of TEXT is held out.")
    ] = None,
    classes: Annotated[
        Path | None, typer.Option(help="Output classes, as `smtflow word-classes` writes them.")
    ] = None,
    checkpoints: Annotated[
        Path | None, typer.Option(help="Folder to save each epoch in, and to resume from.")
    ] = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    seed: Seed = 1,
    memory_mb: MemoryLimit = None,
    discard_checkpoints: DiscardCheckpoints = False,
) -> None:
    """Train a recurrent neural network language model."""
    from smtflow.base.config.rnnlm import RnnlmSettings
    from smtflow.base.formats.classes import read_classes
    from smtflow.stages.rnnlm.checkpoint import discard_checkpoint
    from smtflow.stages.rnnlm.train import train_rnnlm

    report = train_rnnlm(
        text,
        output,
        RnnlmSettings.parse(settings),
        dev=dev,
        classes=read_classes(classes) if classes else None,
        checkpoints=checkpoints,
        seed=seed,
        threads=threads,
        memory_mb=memory_mb,
    )
    write_counts(output, asdict(report))
    if checkpoints and discard_checkpoints:
        discard_checkpoint(checkpoints)


@app.command()
def rnnlm_perplexity(
    model: Annotated[Path, typer.Argument(help="From `smtflow train-rnnlm`.")],
    text: Annotated[Path, typer.Argument(help="Tokenised text.")],
    ngram: Annotated[
        Path | None,
        typer.Option(help="An n-gram model to interpolate with, on the words that both know."),
    ] = None,
    weight: Annotated[
        float | None,
        typer.Option(min=0, max=1, help="The RNNLM's share; by default the best one for TEXT."),
    ] = None,
    threads: Threads = 1,
) -> None:
    """Print, as JSON, the perplexity of a text under a recurrent language model."""
    import json

    from smtflow.stages.lm.model import LanguageModel
    from smtflow.stages.rnnlm.mixture import compare_with_ngram
    from smtflow.stages.rnnlm.model import RnnLanguageModel

    if weight is not None and ngram is None:
        raise InputError("--weight has nothing to interpolate with", "Give --ngram too.")
    lines = list(read_lines(text))
    if not lines:
        raise InputError("is empty", "Give at least one sentence.", text)
    rnnlm = RnnLanguageModel(model)
    if ngram is None:
        figures = {"rnnlm": rnnlm.perplexity(lines, threads)}
    else:
        figures = asdict(compare_with_ngram(rnnlm, LanguageModel(ngram), lines, weight, threads))
    print(json.dumps(figures, indent=2))
