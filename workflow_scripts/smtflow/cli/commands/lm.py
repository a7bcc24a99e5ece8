from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_counts
from smtflow.cli.options import MemoryLimit, SettingsText, Threads

app = typer.Typer()
lm = typer.Typer(help="N-gram language models.", no_args_is_help=True)
app.add_typer(lm, name="lm")

Model = Annotated[Path, typer.Argument(help="A binary store, or an ARPA file, compressed or not.")]
ModelOutput = Annotated[
    Path,
    typer.Option(
        "--output", "-o", help="ARPA if it ends in .arpa or .arpa.gz, else the binary store."
    ),
]
Packed = Annotated[
    bool, typer.Option("--packed", help="Write the store in its small layout, with rounded values.")
]
Order = Annotated[int | None, typer.Option(help="Length of the longest n-grams; 5 by default.")]


@lm.command()
def train(
    texts: Annotated[list[Path], typer.Argument(help="Tokenised text.")],
    output: ModelOutput,
    order: Order = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    memory_mb: MemoryLimit = None,
    packed: Packed = False,
) -> None:
    """Estimate an interpolated modified Kneser-Ney model."""
    from smtflow.base.config.lm import LmSettings
    from smtflow.stages.lm.train import train_language_model

    chosen = LmSettings.parse(settings, order=order)
    write_counts(output, train_language_model(texts, output, chosen, threads, memory_mb, packed))


@lm.command()
def convert(
    model: Model,
    output: ModelOutput,
    threads: Threads = 1,
    memory_mb: MemoryLimit = None,
    packed: Packed = False,
) -> None:
    """Turn an ARPA file into the binary store, or the store into ARPA."""
    from smtflow.base.running.memory import Memory
    from smtflow.stages.lm.files import read_ngrams, write_ngrams

    ngrams = read_ngrams(model, threads, Memory(output, memory_mb, threads))
    write_ngrams(ngrams, output, threads, packed)
    write_counts(output, {"ngrams": ngrams.counts})


@lm.command()
def perplexity(model: Model, text: Annotated[Path, typer.Argument(help="Tokenised text.")]) -> None:
    """Print a text's perplexity, with and without its unknown words, as JSON."""
    import json
    from dataclasses import asdict

    from smtflow.stages.lm.files import read_sentences
    from smtflow.stages.lm.model import LanguageModel

    print(json.dumps(asdict(LanguageModel(model).perplexity(read_sentences(text))), indent=2))


@lm.command()
def interpolate(
    models: Annotated[list[Path], typer.Argument(help="Binary stores or ARPA files.")],
    dev: Annotated[Path, typer.Option(help="Tokenised text to fit the weights to.")],
    output: ModelOutput,
    threads: Threads = 1,
    memory_mb: MemoryLimit = None,
    packed: Packed = False,
) -> None:
    """Mix models with the weights of lowest dev perplexity, and merge them into one."""
    from smtflow.stages.lm.interpolate import interpolate_models

    write_counts(output, interpolate_models(models, dev, output, threads, memory_mb, packed))


@lm.command()
def web1t(
    folder: Annotated[Path, typer.Argument(help="Holds 1gms/vocab.gz, 2gms/2gm-0000.gz, ...")],
    output: ModelOutput,
    order: Order = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    memory_mb: MemoryLimit = None,
    packed: Packed = False,
) -> None:
    """Estimate a Witten-Bell model from count files in the Web 1T format."""
    from smtflow.base.config.lm import Web1tSettings
    from smtflow.stages.lm.web1t import train_from_counts

    chosen = Web1tSettings.parse(settings, order=order)
    write_counts(output, train_from_counts(folder, output, chosen, threads, memory_mb, packed))
