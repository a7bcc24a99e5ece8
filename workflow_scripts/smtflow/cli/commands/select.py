from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import count_lines, write_counts, write_lines
from smtflow.cli.options import Output, Seed, SettingsText, Threads

app = typer.Typer()
select = typer.Typer(help="Select general-domain pairs that suit a domain.", no_args_is_help=True)
app.add_typer(select, name="select")

Languages = Annotated[
    tuple[str, str], typer.Option(help="The two languages, in the order of every pair of files.")
]
Pool = Annotated[
    tuple[Path, Path], typer.Argument(help="The two sides of the tokenised general-domain text.")
]


def _by_language(languages: tuple[str, str], paths: tuple[Path, Path]) -> dict[str, Path]:
    if languages[0] == languages[1] or any("/" in language for language in languages):
        raise InputError("needs two different language codes", "Write, say, de en.", "--languages")
    return dict(zip(languages, paths, strict=True))


@select.command()
def sample(
    in_domain: Annotated[
        tuple[Path, Path], typer.Argument(help="The two sides of the tokenised in-domain text.")
    ],
    pool: Pool,
    languages: Languages,
    output: Output,
    settings: SettingsText = "{}",
    seed: Seed = 1,
) -> None:
    """Write a folder with in_domain.LANG, general.LANG and second.LANG, to train models on."""
    from smtflow.base.config.select import SampleSettings
    from smtflow.stages.select.sample import draw_sample

    bitexts = _by_language(languages, in_domain), _by_language(languages, pool)
    write_counts(output, draw_sample(*bitexts, output, SampleSettings.parse(settings), seed))


@select.command()
def score(
    pool: Pool,
    languages: Languages,
    in_domain_models: Annotated[
        tuple[Path, Path],
        typer.Option(help="N-gram models, KenLM binaries or RNNLMs of the domain."),
    ],
    output: Output,
    sample: Annotated[
        Path | None, typer.Option(help="From `select sample`, if the models learnt from its texts.")
    ] = None,
    general_models: Annotated[
        tuple[Path, Path] | None,
        typer.Option(help="Those of general text. Without them, only the former count."),
    ] = None,
    second_models: Annotated[
        tuple[Path, Path] | None,
        typer.Option(help="Those of the sample's second texts."),
    ] = None,
    threads: Threads = 1,
) -> None:
    """Write a score for each pair of a pool, or of a shard of it. Lower is more in-domain."""
    from smtflow.stages.select.score import score_pool

    scores = score_pool(
        _by_language(languages, pool),
        sample,
        _by_language(languages, in_domain_models),
        _by_language(languages, general_models) if general_models else None,
        threads,
        _by_language(languages, second_models) if second_models else None,
    )
    write_counts(output, {"pairs": write_lines(output, (f"{score:.5f}" for score in scores))})


@select.command()
def score_randomly(
    side: Annotated[Path, typer.Argument(help="One side of the pool.")],
    output: Output,
    seed: Seed = 1,
) -> None:
    """Write a random score for each pair, as the baseline that a selection should beat."""
    import random

    dice = random.Random(seed)
    scores = (f"{dice.random():.9f}" for _ in range(count_lines(side)))
    write_counts(output, {"pairs": write_lines(output, scores)})


@select.command()
def choose(
    pool: Pool,
    scores: Annotated[list[Path], typer.Argument(help="The scores of all its shards, in order.")],
    languages: Languages,
    output: Output,
    count: Annotated[int | None, typer.Option(help="Keep this many pairs.")] = None,
    share: Annotated[float | None, typer.Option(help="Keep this share of the pool.")] = None,
    threshold: Annotated[float | None, typer.Option(help="Keep the scores below this.")] = None,
    settings: SettingsText = "{}",
) -> None:
    """Write a folder with tokens.LANG, the best pairs in the pool's order."""
    from smtflow.base.config.select import ChoiceSettings
    from smtflow.stages.select.choose import choose_pairs

    choice = ChoiceSettings.parse(settings, count=count, share=share, threshold=threshold)
    write_counts(output, choose_pairs(_by_language(languages, pool), scores, output, choice))
