from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_counts, write_json
from smtflow.cli.options import MemoryLimit, Output, Seed, SettingsText, Threads

app = typer.Typer()

Alignment = Annotated[Path, typer.Argument(help="Pharaoh links of the text in its own order.")]
Permutations = Annotated[Path, typer.Argument(help="As written by `preorder --permutations`.")]
Trees = Annotated[Path | None, typer.Option(help="The text's parse trees, one a line.")]


@app.command()
def train_preorder(
    source: Annotated[Path, typer.Argument(help="Tokenised source text.")],
    alignment: Alignment,
    output: Output,
    trees: Trees = None,
    classes: Annotated[
        Path | None, typer.Option(help="For itg: source word classes from `word-classes`.")
    ] = None,
    phrases: Annotated[
        Path | None, typer.Option(help="For itg: a phrase table in Moses's text format.")
    ] = None,
    own_phrases: Annotated[
        bool, typer.Option("--own-phrases", help="That table was extracted from SOURCE.")
    ] = False,
    source_lang: Annotated[str | None, typer.Option(help="For rules: de or en.")] = None,
    target_lang: Annotated[str | None, typer.Option(help="For rules: en or de.")] = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    seed: Seed = 1,
    memory_mb: MemoryLimit = None,
) -> None:
    """Learn to put source sentences into the word order of the target language."""
    from smtflow.base.config.preorder import PreorderSettings
    from smtflow.stages.preorder.corpus import TrainingFiles
    from smtflow.stages.preorder.training import train

    files = TrainingFiles(source, alignment, trees, classes, phrases, own_phrases)
    languages = (source_lang, target_lang)
    chosen = PreorderSettings.parse(settings)
    write_counts(output, train(files, output, chosen, languages, threads, seed, memory_mb))


@app.command()
def preorder(
    model: Annotated[Path, typer.Argument(help="A model from `train-preorder`.")],
    file: Annotated[Path, typer.Argument(help="Tokenised source text.")],
    output: Output,
    trees: Trees = None,
    parser: Annotated[
        Path | None, typer.Option(help="A parser model, to make the trees here.")
    ] = None,
    permutations: Annotated[
        Path | None, typer.Option(help="Also write each line's old positions in their new order.")
    ] = None,
    threads: Threads = 1,
) -> None:
    """Put tokenised sentences into the word order of the target language."""
    from smtflow.stages.preorder.reorder import reorder_file

    counts = reorder_file(
        model, file, output, trees=trees, parser=parser, permutations=permutations, threads=threads
    )
    write_counts(output, counts)


@app.command()
def permute_links(alignment: Alignment, permutations: Permutations, output: Output) -> None:
    """Carry a word alignment over to the pre-ordered source text."""
    from smtflow.stages.preorder import order

    write_counts(output, {"sentences": order.permute_links(alignment, permutations, output)})


@app.command()
def score_order(
    alignment: Alignment,
    permutations: Permutations,
    output: Output,
    held_out: Annotated[
        int | None,
        typer.Option(min=1, help="Score only the pairs that this `held_out` setting leaves out."),
    ] = None,
) -> None:
    """Write Kendall's tau and the chunk score of a pre-ordering and of the unchanged order."""
    from smtflow.stages.preorder.order import score_files

    write_json(output, score_files(alignment, permutations, held_out))
