from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import write_counts
from smtflow.cli.options import Output, References, Seed, SettingsText, Threads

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
    weights: Annotated[
        list[Path] | None,
        typer.Option(help="Each system's weights, if it was tuned on this dev set; in order."),
    ] = None,
    shared_scorer: Annotated[
        bool, typer.Option("--shared-scorer", help="All lists' last feature is of one model.")
    ] = False,
) -> None:
    """Learn from a dev set how to choose among several systems' translations."""
    from smtflow.base.config.combine import CombinationSettings
    from smtflow.stages.combine.train import train_combination

    model, report = train_combination(
        nbest,
        references,
        CombinationSettings.parse(settings),
        seed,
        threads,
        weights or [],
        shared_scorer,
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
    from smtflow.stages.combine.model import Combination, combine_files

    write_counts(output, combine_files(Combination.load(model), nbest, output))


@app.command()
def train_confusion(
    nbest: NBestFiles,
    references: References,
    output: Output,
    settings: SettingsText = "{}",
    tuning: Annotated[str, typer.Option(help="The `tuning` settings, as YAML or JSON.")] = "{}",
    threads: Threads = 1,
    seed: Seed = 1,
) -> None:
    """Learn from a dev set how to build translations from several systems' words."""
    from smtflow.base.config.base import load_option
    from smtflow.base.config.combine import CombinationSettings
    from smtflow.base.config.tuning import TuningSettings
    from smtflow.stages.combine.network import DevNetworks, NetworkCombination, Voting
    from smtflow.stages.combine.pool import read_ranked
    from smtflow.stages.tune.dev_set import read_references
    from smtflow.stages.tune.loop import Tuner

    chosen = CombinationSettings.parse(settings)
    how = TuningSettings.check(load_option(tuning, "--tuning"), "--tuning")
    dev, texts = list(read_ranked(nbest, max(chosen.top_k))), read_references(references)
    if len(dev) != len(texts):
        problem = f"has {len(texts)} lines, but {nbest[0]} has {len(dev)} sentences"
        raise InputError(
            problem, "Give the references of the text that was translated.", references[0]
        )
    voting = Voting.fit(dev, max(chosen.top_k), chosen.aligned)
    tuner = Tuner(DevNetworks(voting, dev, threads), [""] * len(dev), texts, how, seed, threads)
    best = tuner.run()
    NetworkCombination(voting, best.weights).save(output)
    write_counts(output, tuner.counts(best))


@app.command()
def decode_confusion(
    model: Annotated[Path, typer.Argument(help="From `smtflow train-confusion`.")],
    lists: NBestFiles,
    output: Output,
    nbest: Annotated[int, typer.Option(min=1, max=10_000, help="Paths to keep.")] = 1,
) -> None:
    """Write n-best lists of the paths through each sentence's confusion networks."""
    from smtflow.base.formats.nbest import write_nbest
    from smtflow.stages.combine.network import NetworkCombination
    from smtflow.stages.combine.pool import read_ranked

    combination = NetworkCombination.load(model)
    sentences = read_ranked(lists, combination.voting.top_k)
    paths = (combination.combine(each, nbest) for each in sentences)
    write_nbest(output, list(combination.weights), paths)
