from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import count_lines, read_lines, write_counts, write_json, write_lines
from smtflow.cli.options import Output, References, Seed, SettingsText, Threads, command_words

if TYPE_CHECKING:
    from smtflow.stages.rescore.scorers import Scorer

app = typer.Typer()

Lists = Annotated[Path, typer.Argument(help="N-best lists.")]
Scores = Annotated[
    list[Path], typer.Argument(help="Their scores from `smtflow score-nbest`, for each scorer.")
]
Names = Annotated[
    list[str] | None, typer.Option("--name", help="Of each scorer's feature; by default rnnlm.")
]


def _names(names: list[str] | None, scores: list[Path], lists: Path) -> list[str]:
    from smtflow.base.formats.features import numbered
    from smtflow.base.formats.nbest import read_feature_names
    from smtflow.stages.rescore.rerank import FEATURE

    names = names or numbered([FEATURE] * len(scores))
    is_word = (name.isidentifier() for name in names)
    if len(set(names) - set(read_feature_names(lists))) != len(scores) or not all(is_word):
        remedy = "Give each file of scores one word that no other feature has."
        raise InputError(f"{', '.join(names)} cannot name the scorers", remedy, "--name")
    return names


def _write_scores(
    scorer: "Scorer",
    lists: Path,
    source: Path | None,
    output: Path,
    threads: int,
    with_case: Callable[..., Any] | None = None,
) -> None:
    from itertools import repeat

    from smtflow.base.formats.nbest import read_nbest
    from smtflow.language.constraints import without_constraints

    if source and (count := sum(1 for _ in read_nbest(lists, 1))) != (lines := count_lines(source)):
        problem = f"has {lines} lines, but {lists} has {count} sentences"
        raise InputError(problem, "Give the text that was translated.", source)
    sources = read_lines(source) if source else repeat("")
    pairs: Any = zip(sources, (entries.texts for entries in read_nbest(lists)), strict=False)
    pairs = with_case(pairs) if with_case else ((without_constraints(f), e) for f, e in pairs)
    scores = (repr(score) for each in scorer.score_lists(pairs, threads) for score in each.tolist())
    write_counts(output, {"hypotheses": write_lines(output, scores)})


@app.command()
def score_nbest(
    rnnlm: Annotated[
        Path,
        typer.Argument(
            metavar="MODEL", help="An RNNLM, a joint model, a KenLM binary or an n-gram model."
        ),
    ],
    lists: Lists,
    output: Output,
    threads: Threads = 1,
    source: Annotated[
        Path | None, typer.Option(help="For a joint model, the source's lowercased tokens.")
    ] = None,
    inverse: Annotated[
        bool, typer.Option("--inverse", help="The joint model is of the opposite direction.")
    ] = False,
    kind: Annotated[str, typer.Option(help="Needed for the scorer of another package.")] = "lm",
    settings: SettingsText = "{}",
    language: Annotated[str | None, typer.Option("--lang", hidden=True)] = None,
    recaser: Annotated[Path | None, typer.Option(hidden=True)] = None,
    forms: Annotated[Path | None, typer.Option(hidden=True)] = None,
) -> None:
    """Write a model's log probability of each line of an n-best file."""
    from smtflow.stages.rescore.scorers import reads_source
    from smtflow.systems.registry import find

    if source is None and rnnlm.is_file() and reads_source(rnnlm):
        raise InputError("needs the source sentences", "Give --source.", rnnlm)
    component = find("scorer", kind)
    scorer = component.load(rnnlm, component.Options.parse(settings), inverse)
    with_case = _recasing(recaser, language, forms) if component.reads_case else None
    _write_scores(scorer, lists, source, output, threads, with_case)


def _recasing(model: Path | None, language: str | None, forms: Path | None) -> Callable[..., Any]:
    from smtflow.language.tokens.casing import casing_of
    from smtflow.stages.recase.forms import read_forms, with_case
    from smtflow.systems.components import recaser

    casing = casing_of(language)
    return lambda pairs: with_case(recaser.load(model), casing, pairs, read_forms(forms, casing))


@app.command()
def score_by_command(
    source: Annotated[Path, typer.Argument(help="The source's lowercased tokens.")],
    lists: Lists,
    command: Annotated[
        str, typer.Option(help="Reads a source, a tab and a hypothesis; prints a number.")
    ],
    output: Output,
) -> None:
    """Write your own program's score of each line of an n-best file."""
    from smtflow.stages.rescore.command import CommandScorer

    if not (words := command_words(command, "--command")):
        raise InputError("is empty", "Name a program.", "--command")
    _write_scores(CommandScorer(words), lists, source, output, 1)


@app.command()
def tune_rescoring(
    lists: Lists,
    scores: Scores,
    weights: Annotated[Path, typer.Option(help="The weights that the lists were decoded with.")],
    references: References,
    output: Output,
    settings: SettingsText = "{method: mert}",
    threads: Threads = 1,
    seed: Seed = 1,
    names: Names = None,
) -> None:
    """Fit the weights of the decoder's features and the scorers' to the dev set's lists."""
    from smtflow.base.config.tuning import OptimiserSettings
    from smtflow.stages.rescore import rerank
    from smtflow.stages.tune.dev_set import read_references

    optimiser = OptimiserSettings.parse(settings)
    tuned, counts = rerank.tune_rescoring(
        lists,
        scores,
        weights,
        read_references(references),
        optimiser,
        seed,
        threads,
        _names(names, scores, lists),
    )
    write_counts(output, counts)
    write_json(output, tuned)


@app.command()
def rescore(
    lists: Lists,
    scores: Scores,
    weights: Annotated[Path, typer.Option(help="From `smtflow tune-rescoring`.")],
    output: Output,
    nbest: Annotated[int, typer.Option(min=1, help="Entries to keep of each list.")] = 1,
    names: Names = None,
) -> None:
    """Rerank n-best lists with the scorers' values."""
    from smtflow.base.formats.nbest import read_feature_names, write_nbest
    from smtflow.base.formats.weights import read_weights
    from smtflow.base.io.compression import unpacked_size
    from smtflow.stages.rescore.rerank import read_scored_lists, reranked

    if not any(unpacked_size(file) for file in (lists, *scores)):  # A shard with no sentences.
        write_nbest(output, [], [])
        return
    names = [*read_feature_names(lists), *_names(names, scores, lists)]
    tuned = read_weights(weights, names)
    scored = read_scored_lists(lists, scores)
    write_nbest(output, names, (reranked(entries, tuned, nbest) for entries in scored))
