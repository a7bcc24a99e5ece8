from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from smtflow.cli.options import Output, Seed, SettingsText, Threads

app = typer.Typer()

NBestFiles = Annotated[
    list[Path], typer.Argument(help="Each system's n-best lists, always in the same order.")
]


@app.command()
def train_combination(
    nbest: NBestFiles,
    references: Annotated[
        list[Path], typer.Option("--reference", help="Tokenised references; may be repeated.")
    ],
    output: Output,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    seed: Seed = 1,
) -> None:
    """Learn from a dev set how to choose among several systems' translations."""
    from smtflow.combine.train import train_combination
    from smtflow.config.combine import CombinationSettings
    from smtflow.text.files import write_counts

    model, report = train_combination(
        nbest, references, CombinationSettings.parse(settings), seed, threads
    )
    model.save(output)
    write_counts(output, {"model": asdict(model), **asdict(report)})


@app.command()
def combine(
    model: Annotated[Path, typer.Argument(help="From `smtflow train-combination`.")],
    nbest: NBestFiles,
    output: Output,
) -> None:
    """Choose each sentence's translation of least risk from several systems' n-best lists."""
    from smtflow.combine.model import Combination, combine_files
    from smtflow.text.files import write_counts

    write_counts(output, combine_files(Combination.load(model), nbest, output))
