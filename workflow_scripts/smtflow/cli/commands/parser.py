from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import atomic_output, read_lines, write_counts, write_lines
from smtflow.cli.options import Language, Output, Seed, SettingsText, Threads

app = typer.Typer()

Text = Annotated[Path, typer.Argument(help="Tokenised text, one sentence a line.")]
Forests = Annotated[Path | None, typer.Option(help="Where to write forests as well.")]


def _write_parses(parses: Iterable[tuple[str, str]], trees: Path, forests: Path | None) -> None:

    if forests is None:
        write_lines(trees, (tree for tree, _ in parses))
        return
    if forests.resolve() == trees.resolve():
        raise InputError("is named for trees and for forests", "Give two paths.", trees)
    with atomic_output(forests) as partial, partial.open("wb") as file:

        def tree_lines() -> Iterator[str]:
            for tree, forest in parses:
                file.write(f"{forest}\n".encode())
                yield tree

        write_lines(trees, tree_lines())


def _sentences(path: Path) -> Iterator[str]:

    for number, line in enumerate(read_lines(path), 1):
        if "\t" in line or "\r" in line:
            raise InputError(
                "holds a tab or a carriage return",
                "Convert it with `smtflow prepare`.",
                path,
                number,
            )
        yield line


@app.command()
def read_treebank(
    files: Annotated[list[Path], typer.Argument(help="Files, folders or archives of trees.")],
    language: Language,
    output: Output,
    settings: SettingsText = "{}",
) -> None:
    """Turn Penn brackets, TIGER-XML or CoNLL-U into lowercased trees in our tokenisation."""
    from smtflow.base.config.treebanks import TreebankSpec
    from smtflow.base.formats.trees import format_tree
    from smtflow.stages.treebank import read

    counts: Counter[str] = Counter()
    trees = read.read_treebank(files, language, TreebankSpec.parse(settings), counts)
    write_lines(output, map(format_tree, trees))
    write_counts(output, counts)


@app.command()
def train_parser(
    trees: Annotated[list[Path], typer.Argument(help="Outputs of read-treebank, to be pooled.")],
    output: Output,
    classes: Annotated[Path | None, typer.Option(help="The output of word-classes.")] = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    seed: Seed = 1,
) -> None:
    """Train the constituency parser."""
    from smtflow.base.config.parser import ParserTrainingSettings
    from smtflow.base.formats.classes import read_classes
    from smtflow.base.formats.trees import read_trees
    from smtflow.stages.parser import train

    counts = train.train_parser(
        (tree for path in trees for tree in read_trees(path) if tree),
        read_classes(classes) if classes else {},
        output,
        ParserTrainingSettings.parse(settings),
        threads=threads,
        seed=seed,
    )
    write_counts(output, counts)


@app.command()
def parse(
    model: Annotated[Path, typer.Argument(help="The output of train-parser.")],
    text: Text,
    output: Output,
    forests: Forests = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
) -> None:
    """Write each sentence's best tree, with tags and heads."""
    from smtflow.base.config.parser import ParseSettings
    from smtflow.stages.parser.parse import Parser

    search = ParseSettings.parse(settings)
    parser = Parser(model)
    parses = parser.stream(_sentences(text), search, forests=forests is not None, threads=threads)
    _write_parses(parses, output, forests)
    write_counts(output, parser.counts)


@app.command()
def run_parser(text: Text, output: Output, settings: SettingsText, forests: Forests = None) -> None:
    """Parse with another program: --settings '{command: [PROGRAM, ARGUMENT]}'."""
    from smtflow.base.config.parser import ParserCommandSettings
    from smtflow.stages.parser.external import CommandParser

    parser = CommandParser(ParserCommandSettings.parse(settings))
    _write_parses(parser.stream(_sentences(text)), output, forests)
    write_counts(output, parser.counts)


@app.command()
def import_parses(
    parses: Annotated[Path, typer.Argument(help="Penn trees or Egret forests.")],
    text: Text,
    output: Output,
    forests: Forests = None,
) -> None:
    """Convert your own trees or forests, and check them against the text line for line."""
    from smtflow.base.io.decoding import read_user_lines
    from smtflow.stages.parser import external

    counts: Counter[str] = Counter()
    lines = list(read_user_lines(parses))
    _write_parses(
        external.import_parses(lines, parses, list(_sentences(text)), counts), output, forests
    )
    write_counts(output, counts)


@app.command()
def export_egret(
    parses: Annotated[Path, typer.Argument(help="A tree file or a forest file.")], output: Output
) -> None:
    """Write trees or forests in Egret's format, which Travatar reads."""
    from smtflow.base.formats.egret import format_egret
    from smtflow.base.formats.forests import read_forests

    forests = enumerate(read_forests(parses), 1)
    write_lines(
        output, (line for number, forest in forests for line in format_egret(forest, number))
    )


@app.command()
def tree_words(trees: Annotated[Path, typer.Argument(help="A tree file.")], output: Output) -> None:
    """Write the words of each tree as a line of text."""
    from smtflow.base.formats.trees import read_trees

    write_lines(output, (" ".join(tree.words()) if tree else "" for tree in read_trees(trees)))


@app.command()
def score_parses(
    parses: Annotated[Path, typer.Argument(help="The trees to judge.")],
    gold: Annotated[Path, typer.Argument(help="The right trees of the same sentences.")],
) -> None:
    """Print labelled F1, precision, recall and tagging accuracy as JSON."""
    import json

    from smtflow.stages.parser import score

    print(json.dumps(score.score_parses(parses, gold)))
