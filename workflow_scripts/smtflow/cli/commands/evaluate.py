from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.io.files import write_json
from smtflow.cli.options import Output, References, SettingsText

app = typer.Typer()


@app.command()
def score(
    translation: Annotated[Path, typer.Argument(help="Detokenised text.")],
    references: References,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Write the scores here, with sentence statistics."),
    ] = None,
    detailed: Annotated[
        bool,
        typer.Option(
            "--detailed", help="Add cased TER, all signatures and all metrics' statistics."
        ),
    ] = False,
    language: Annotated[
        str | None, typer.Option("--lang", help="Chinese, Japanese and Korean need it for BLEU.")
    ] = None,
) -> None:
    """Print BLEU, chrF, TER, RIBES and NIST as JSON."""
    import json

    from smtflow.stages.evaluate.scores import score_files

    scores = score_files(translation, references, detailed, language)
    if output:
        write_json(output, scores)
    else:
        del scores["statistics"]
        scores.pop("sentence_statistics", None)
        print(json.dumps(scores, indent=2))


@app.command(hidden=True)
def tabulate(
    output: Output, tables: Annotated[Path, typer.Option()], settings: SettingsText
) -> None:
    """Write an experiment's scores.tsv and its tables."""
    from smtflow.workflow.indexes.results import ResultIndex
    from smtflow.workflow.tables.results import write_tables

    write_tables(ResultIndex.parse(settings), output, tables)


@app.command(hidden=True)
def count_words(files: list[Path], output: Output) -> None:
    """Count the sentences, words and distinct words of token files, taken together."""
    from smtflow.workflow.tables.texts import count_words

    write_json(output, count_words(files))
