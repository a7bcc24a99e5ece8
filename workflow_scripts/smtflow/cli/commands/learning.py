"""The steps that prepare a model for learning."""

from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_counts
from smtflow.cli.options import (
    InstalledEngines,
    ModelDir,
    Output,
    ParserCommand,
    ScorerCommands,
    Seed,
    SettingsText,
    Threads,
    TokeniserCommand,
    TokenisersText,
    model_opener,
)

app = typer.Typer()


@app.command()
def learn_lexicon(
    source: Path,
    target: Path,
    alignment: Path,
    output: Output,
    source_segmenter: Annotated[
        Path | None, typer.Option(help="If links are of its tokens.")
    ] = None,
    target_segmenter: Annotated[Path | None, typer.Option(help="Likewise.")] = None,
) -> None:
    """Count the links between whole words, with which a model aligns its corrections."""
    from smtflow.stages.memory import lexicon
    from smtflow.systems.components import segmenter

    models = map(segmenter.load, (source_segmenter, target_segmenter))
    splits = [model.split_word if model else None for model in models]
    lexicon.learn_lexicon([source, target, alignment], splits).save(output)


@app.command(hidden=True)
def build_memory(
    lexicon: Path,
    files: list[Path],
    output: Output,
    corpus: Annotated[list[str], typer.Option(help="Each one's spec, in the order of the files.")],
    languages: Annotated[tuple[str, str], typer.Option()],
    tokenisers: TokenisersText = "{}",
) -> None:
    """Write a model's translation memory."""
    from itertools import islice

    from smtflow.base.config.corpora import CorpusSpec
    from smtflow.base.config.text import Tokenisers
    from smtflow.files.corpora.pairs import pairs_of
    from smtflow.language.tokens.tokenisers import Tokeniser
    from smtflow.runtime.memory.bank import Tokenising, write_memory
    from smtflow.stages.memory.lexicon import Lexicon

    counts, methods, paths = Lexicon.load(lexicon), Tokenisers.parse(tokenisers), iter(files)
    source, target = (Tokeniser(language, methods.of(language)) for language in languages)
    pairs = (
        pair
        for spec in map(CorpusSpec.parse, corpus)
        for pair in pairs_of(spec, list(islice(paths, len(spec.all_files()))), languages)
    )
    count = write_memory(output, pairs, Tokenising(source, target, lambda _: counts))
    write_counts(output, {"pairs": count})


@app.command()
def tune_learning(
    model: ModelDir,
    output: Output,
    settings: SettingsText = "{}",
    seed: Seed = 1,
    threads: Threads = 1,
    parser_command: ParserCommand = None,
    engines: InstalledEngines = "{}",
    tokeniser_command: TokeniserCommand = None,
    scorer_commands: ScorerCommands = None,
) -> None:
    """Fit to a model's dev set how much its memory counts, and its confidence."""
    from smtflow.base.config.tuning import TuningSettings
    from smtflow.base.io.files import write_json
    from smtflow.runtime.fitting import fit_learning

    opener = model_opener(parser_command, engines, tokeniser_command, None, scorer_commands)
    weights, counts = fit_learning(opener(model), TuningSettings.parse(settings), seed, threads)
    write_json(output, weights.model_dump(mode="json"))
    write_counts(output, counts)
