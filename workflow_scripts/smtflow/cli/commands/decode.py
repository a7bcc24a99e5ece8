import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from smtflow.base.io.files import (
    count_lines,
    read_lines,
    require_equal_line_counts,
    write_counts,
    write_json,
    write_lines,
)
from smtflow.base.running.memory import Memory
from smtflow.cli.options import MemoryLimit, Output, References, Seed, SettingsText, Threads

if TYPE_CHECKING:
    from smtflow.stages.decode.interface import Decoder

app = typer.Typer()

Table = Annotated[Path, typer.Argument(help="A binary phrase table, grammar or rule table.")]
Sentences = Annotated[Path, typer.Argument(help="Tokens, trees or forests, one sentence a line.")]
LanguageModels = Annotated[
    list[Path], typer.Option("--lm", default_factory=list, help="An n-gram model; repeatable.")
]
Features = Annotated[
    list[Path] | None, typer.Option("--feature", help="From `smtflow train-feature`; repeatable.")
]
DecoderKind = Annotated[str, typer.Option("--decoder", help="Such as phrase, hiero, t2s or f2s.")]
Search = Annotated[str, typer.Option(help="The decoder's `search` settings, as YAML or JSON.")]
Weights = Annotated[Path | None, typer.Option(help="Feature weights, in place of the defaults.")]
TargetSegmenter = Annotated[
    Path | None, typer.Option(help="The model that split the target side, to join it again.")
]
WholeSource = Annotated[
    bool,
    typer.Option("--whole-source", help="Only the target has subwords: leave copied words alone."),
]
EngineName = Annotated[
    str, typer.Option("--engine", help="builtin, moses, moses2 or travatar: what made the table.")
]
Installed = Annotated[
    str | None, typer.Option(help="An outside engine's folder, or '{image: ..., folder: ...}'.")
]


def _load(
    kind: str,
    table: Path,
    models: list[Path],
    features: list[Path] | None,
    search: str,
    engine: str,
    installation: str | None,
    memory: Memory,
) -> "Decoder":
    from smtflow.base.config.base import load_option
    from smtflow.base.config.engines import Installation
    from smtflow.systems.components.engines import load_decoder

    place = Installation.parse(installation) if installation else None
    settings = load_option(search, "--search")
    return load_decoder(kind, table, models, settings, engine, place, memory, features or [])


def _cpu_seconds() -> float:
    """Counts those of an outside engine's programs too."""
    return sum(os.times()[:4])


def _joiner(path: Path | None, whole_source: bool) -> Callable[[str], str] | None:
    from smtflow.systems.components import segmenter

    return segmenter.joiner(segmenter.load(path), whole_source)


@app.command()
def decode(
    table: Table,
    sentences: Sentences,
    language_models: LanguageModels,
    output: Output,
    kind: DecoderKind = "phrase",
    weights: Weights = None,
    nbest: Annotated[
        int | None,
        typer.Option(min=1, max=10_000, help="Write n-best lists of this size, not plain text."),
    ] = None,
    search: Search = "{}",
    target_segmenter: TargetSegmenter = None,
    threads: Threads = 1,
    engine: EngineName = "builtin",
    installation: Installed = None,
    whole_source: WholeSource = False,
    memory_mb: MemoryLimit = None,
    features: Features = None,
) -> None:
    """Translate prepared sentences into lowercased tokens."""
    import time

    from smtflow.base.formats.nbest import write_nbest
    from smtflow.base.formats.weights import read_weights
    from smtflow.stages.decode.loading import decode_stream, reading

    memory = Memory(output, memory_mb, threads)
    decoder = _load(kind, table, language_models, features, search, engine, installation, memory)
    chosen = read_weights(weights, decoder.feature_names) if weights else decoder.default_weights
    start, cpu_start = time.perf_counter(), _cpu_seconds()
    lists = decode_stream(
        decoder,
        read_lines(sentences),
        chosen,
        nbest or 1,
        threads,
        _joiner(target_segmenter, whole_source),
    )
    with reading(sentences):
        if nbest:
            write_nbest(output, decoder.feature_names, lists)
        else:
            write_lines(output, (entries.texts[0] for entries in lists))
    counts = {
        "seconds": round(time.perf_counter() - start, 2),
        "cpu_seconds": round(_cpu_seconds() - cpu_start, 2),
    }
    write_counts(output, {"sentences": count_lines(sentences), **counts})


@app.command()
def tune(
    table: Table,
    sentences: Sentences,
    language_models: LanguageModels,
    references: References,
    output: Output,
    kind: DecoderKind = "phrase",
    weights: Weights = None,
    search: Search = "{}",
    target_segmenter: TargetSegmenter = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    seed: Seed = 1,
    engine: EngineName = "builtin",
    installation: Installed = None,
    whole_source: WholeSource = False,
    memory_mb: MemoryLimit = None,
    features: Features = None,
    lowercase: Annotated[
        str | None, typer.Option(help="The target language, if the decoder writes capitals.")
    ] = None,
) -> None:
    """Tune feature weights against tokenised references. A stopped run resumes."""
    from smtflow.base.config.tuning import TuningSettings
    from smtflow.base.formats.weights import read_weights
    from smtflow.language.tokens.casing import casing_of
    from smtflow.stages.decode.loading import reading
    from smtflow.stages.tune.dev_set import read_references
    from smtflow.stages.tune.loop import Tuner
    from smtflow.stages.tune.rounds import Checkpoints

    tuning = TuningSettings.parse(settings)
    require_equal_line_counts(sentences, *references)
    memory = Memory(output, memory_mb, threads)
    decoder = _load(kind, table, language_models, features, search, engine, installation, memory)
    if weights:
        first = read_weights(weights, decoder.feature_names) | tuning.initial_weights
        tuning = tuning.model_copy(update={"initial_weights": first})
    inputs = [table, sentences, *language_models, *(features or []), *references, target_segmenter]
    checkpoints = Checkpoints.beside(output, filter(None, inputs), [kind, search, tuning.nbest])
    tuner = Tuner(
        decoder,
        list(read_lines(sentences)),
        read_references(references),
        tuning,
        seed,
        threads,
        casing_of(lowercase).lower if lowercase else _joiner(target_segmenter, whole_source),
        checkpoints,
    )
    with reading(sentences):
        best = tuner.run()
    write_counts(output, tuner.counts(best) | {"warnings": tuner.warnings})
    write_json(output, best.weights)
    checkpoints.clear()
