"""The parser's labelled F1, its training time, and its speed on TED sentences.

    python benchmarks/parser.py DATA WORK [--languages en de] [--parts train accuracy speed]

DATA holds treebanks/ and bench/. `accuracy` and `speed` use the model that `train` left in WORK.
English is trained and scored on GUM's official splits. German holds out the documents of the
Potsdam Commentary Corpus whose numbers end in 1 (dev) and in 2 (test).
"""

import argparse
import json
import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

from measure import SMTFLOW, Cost, measure

from smtflow.base.formats.forests import Forest, read_forests
from smtflow.base.formats.trees import Tree, format_tree, read_trees
from smtflow.base.io.decoding import read_user_lines
from smtflow.base.io.files import write_lines
from smtflow.stages.parser.score import score_parses

Source = tuple[Path, dict[str, list[str]]]
"""A treebank's path, and which of its documents to take."""


def sources(treebanks: Path, language: str, split: str) -> list[Source]:
    if language == "en":
        sections = (treebanks / "en-gum" / "splits.md").read_text().split("## ")
        section = next(section for section in sections if section.split()[0] == split)
        return [(treebanks / "en-gum" / "const.tgz", {"include": re.findall(r"\* (\S+)", section)})]
    potsdam = treebanks / "de-pcc" / "syntax.tgz"
    if split != "train":
        return [(potsdam, {"include": ["*1.xml" if split == "dev" else "*2.xml"]})]
    return [
        (potsdam, {"exclude": ["*[12].xml"]}),
        (treebanks / "de-gsd", {"include": ["*-dev"]}),
        (treebanks / "de-lit", {}),
        (treebanks / "de-hdt", {}),
    ]


def convert(data: Path, work: Path, language: str, split: str) -> tuple[list[Path], Cost]:
    paths, cost = [], Cost(0, 0, 0)
    for number, (source, spec) in enumerate(sources(data / "treebanks", language, split)):
        paths.append(work / f"{split}.{number}.trees")
        options = ["--lang", language, "--settings", json.dumps(spec), "-o", paths[-1]]
        cost += measure([*SMTFLOW, "read-treebank", source, *options])
    return paths, cost


def ted_lines(data: Path, language: str, path: Path, limit: int | None) -> int:
    return write_lines(
        path, islice(read_user_lines(data / "bench" / f"train.{language}.gz"), limit)
    )


def train(arguments: argparse.Namespace, work: Path, language: str) -> None:
    trees, cost = convert(arguments.data, work, language, "train")
    print(f"{language} reading the treebanks: {cost}")
    classes = arguments.classes and arguments.classes / f"classes.{language}"
    if classes is None:
        classes = work / "classes"
        ted_lines(arguments.data, language, work / "ted", None)
        measure([*SMTFLOW, "word-classes", work / "ted", "-o", classes])
    options = ["--classes", classes, "--settings", arguments.settings, "-o", work / "parser.bin"]
    cost = measure([*SMTFLOW, "train-parser", *trees, *options, "--threads", arguments.threads])
    print(f"{language} training: {cost}")


def oracle_line(forest: Forest | None, gold: Tree | None) -> str:
    """The forest's tree with the most right phrases over wrong ones."""
    if forest is None or gold is None:
        return ""
    right = {(start, end, node.label) for node, start, end in gold.spans()}
    edges = [
        edge._replace(score=(1 if forest.nodes[edge.head] in right else -1) * bool(edge.tails))
        for edge in forest.edges
    ]
    return format_tree(replace(forest, edges=edges).best_tree())


def accuracy(arguments: argparse.Namespace, work: Path, language: str) -> None:
    for split in arguments.splits:
        [gold], _ = convert(arguments.data, work, language, split)
        text, parses, forests, oracles = (
            work / f"{split}.{kind}" for kind in ("text", "parses", "forests", "oracles")
        )
        measure([*SMTFLOW, "tree-words", gold, "-o", text])
        measure([*SMTFLOW, "parse", work / "parser.bin", text, "-o", parses, "--forests", forests])
        print(f"{language} {split}: {score_parses(parses, gold)}")
        write_lines(oracles, map(oracle_line, read_forests(forests), read_trees(gold)))
        print(f"{language} {split}: F1 of the forests' oracle {score_parses(oracles, gold)['f1']}")


def speed(arguments: argparse.Namespace, work: Path, language: str) -> None:
    """Start-up is included."""
    text, forests = work / "speed.text", work / "speed.forests"
    command = [*SMTFLOW, "parse", work / "parser.bin", text, "-o", work / "speed.trees"]
    for name, limit, options in (
        ("trees", arguments.sentences, []),
        ("forests", max(1, arguments.sentences // 5), ["--forests", forests]),
    ):
        count = ted_lines(arguments.data, language, text, limit)
        cost = measure([*command, *options, "--threads", arguments.threads])
        print(f"{language} {name}: {count / cost.cpu_seconds:.0f} sentences a CPU second; {cost}")
    sizes = [(len(forest.edges), len(forest.words)) for forest in read_forests(forests) if forest]
    edges, words = map(sum, zip(*sizes, strict=True))
    print(f"{language} forests: {edges / words:.1f} edges for each word")


def main() -> None:
    parts = {"train": train, "accuracy": accuracy, "speed": speed}
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("data", type=Path)
    options.add_argument("work", type=Path)
    options.add_argument("--languages", nargs="+", choices=["en", "de"], default=["en", "de"])
    options.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    options.add_argument("--splits", nargs="+", choices=["dev", "test"], default=["dev", "test"])
    options.add_argument("--classes", type=Path, help="a folder that holds classes.{en,de} already")
    options.add_argument("--settings", default="{}", help="those of train-parser")
    options.add_argument("--sentences", type=int, default=20_000, help="how many are timed")
    options.add_argument("--threads", type=int, default=1)
    arguments = options.parse_args()
    for language in arguments.languages:
        for part in arguments.parts:
            parts[part](arguments, arguments.work / language, language)


if __name__ == "__main__":
    main()
