"""Pre-ordering: the ITG parser beside lader, its three ways to scale, and every method's accuracy.

python benchmarks/preorder.py DATA WORK [--lader BIN] [--trees DE EN] [--parts lader switches ...]
"""

import argparse
import gzip
import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from chart_common import reversed_links
from measure import SMTFLOW, Cost, measure

from smtflow.base.io.files import read_json, read_lines, write_lines

HELD_OUT = 2000
SWITCHES: dict[str, tuple[int, dict[str, Any]]] = {
    "defaults": (1, {}),
    "parallel_features, 2 threads": (2, {"parallel_features": True}),
    "parallel_cells, 2 threads": (2, {"parallel_cells": True}),
    "cache_features": (1, {"cache_features": True}),
    "k_best 10": (1, {"k_best": 10}),
    "k_best 10 without cube_growing": (1, {"k_best": 10, "cube_growing": False}),
}


@dataclass(frozen=True)
class Pair:
    source: str
    target: str
    links: str

    def reversed(self) -> "Pair":
        return Pair(self.target, self.source, reversed_links(self.links))

    def lader_links(self) -> str:
        return f"{len(self.source.split())}-{len(self.target.split())} ||| {self.links}"


def read_pairs(data: Path) -> list[Pair]:
    sides = [
        gzip.decompress((data / "bench" / f"train.{name}.gz").read_bytes()).decode().split("\n")
        for name in ("de", "en", "align")
    ]
    return [Pair(*lines) for lines in zip(*sides, strict=True) if lines[0]]


def write_pairs(pairs: list[Pair], work: Path, name: str) -> tuple[Path, Path]:
    text, links = work / f"{name}.text", work / f"{name}.links"
    write_lines(text, (pair.source for pair in pairs))
    write_lines(links, (pair.links for pair in pairs))
    return text, links


def train(text: Path, links: Path, model: Path, settings: dict[str, Any], *more: object) -> Cost:
    command = [*SMTFLOW, "train-preorder", text, links, "-o", model]
    return measure([*command, "--settings", json.dumps(settings), *more])


def reorder(model: Path, text: Path, orders: Path, *more: object) -> Cost:
    output = orders.with_suffix(".reordered")
    return measure(
        [*SMTFLOW, "preorder", model, text, "-o", output, "--permutations", orders, *more]
    )


def accuracy(links: Path, orders: Path, *more: object) -> str:
    output = orders.with_suffix(".scores")
    measure([*SMTFLOW, "score-order", links, orders, "-o", output, *more])
    new = read_json(output)
    old = new["unchanged"]
    return (
        f"tau {new['tau']:.4f} (unchanged {old['tau']:.4f}), chunk {new['chunk']:.4f} "
        f"({old['chunk']:.4f}), {new['reordered']} of {new['sentences']} sentences reordered"
    )


def compare_with_lader(pairs: list[Pair], options: argparse.Namespace) -> None:
    """Both use words alone and one thread. Our times include starting Python.

    The times compare only where both beat the unchanged order, which takes far more than the
    default pairs and passes.
    """
    work, passes = options.work, options.lader_passes
    pairs = [pair for pair in pairs if 5 <= len(pair.source.split()) <= 40]
    training, test = pairs[: options.lader_pairs], pairs[-options.lader_test_pairs :]
    text, links = write_pairs(training, work, "training")
    test_text, test_links = write_pairs(test, work, "test")
    write_lines(work / "training.lader", (pair.lader_links() for pair in training))
    write_lines(work / "test.lader", (pair.lader_links() for pair in test))

    settings = {"held_out": 0, "itg": {"iterations": passes, "max_training_length": 40}}
    ours = (
        train(text, links, work / "our.model", settings),
        reorder(work / "our.model", test_text, work / "our.orders"),
    )
    model, orders = work / "lader.model", work / "lader.orders"
    inputs = ["-source_in", text, "-align_in", work / "training.lader"]
    theirs = (
        measure(
            [options.lader / "train-lader", *inputs, "-model_out", model, "-iterations", passes]
        ),
        measure(
            [options.lader / "lader", "-model", model, "-out_format", "order"], test_text, orders
        ),
    )
    for step, our, their in zip(("training", "parsing"), ours, theirs, strict=True):
        print(f"{step}: smtflow {our}; lader {their}")
    print("smtflow:", accuracy(test_links, work / "our.orders"))
    print("lader:", accuracy(test_links, orders))
    evaluate = [options.lader / "evaluate-lader", work / "test.lader", orders, test_text]
    measure(evaluate, stdout=work / "lader.evaluation")
    print("lader, by its own scorer:", list(read_lines(work / "lader.evaluation"))[-1])


def compare_switches(pairs: list[Pair], options: argparse.Namespace) -> None:
    """Five passes, so that four of them can read cached features."""
    text, links = write_pairs(pairs[: options.switch_pairs], options.work, "switches")
    for name, (threads, switch) in SWITCHES.items():
        settings = {"held_out": 0, "validation": 10, "itg": {"iterations": 5, **switch}}
        cost = train(text, links, options.work / "switches.model", settings, "--threads", threads)
        print(f"{name}: {cost}")


def compare_methods(pairs: list[Pair], options: argparse.Namespace) -> None:
    """Trains and reorders the whole corpus in each direction, and scores the held-out pairs."""
    work, pairs = options.work, pairs[: options.pairs]
    for side, (source, target) in enumerate([("de", "en"), ("en", "de")]):
        oriented = [pair.reversed() for pair in pairs] if side else pairs
        text, links = write_pairs(oriented, work, source)
        classes, trees = work / f"{source}.classes", work / f"{source}.trees"
        measure([*SMTFLOW, "word-classes", text, "-o", classes])
        methods: dict[str, dict[str, Any]] = {"itg": {"method": "itg"}}
        with_trees = []
        if options.trees:
            write_lines(trees, list(read_lines(options.trees[side]))[: len(pairs)])
            with_trees = ["--trees", trees]
            methods["rules"] = {"method": "rules"}
            for variant in ("primary", "secondary"):
                methods[variant] = {"method": "tree", "tree": {"variant": variant}}
        inputs = [
            *with_trees,
            "--classes",
            classes,
            "--source-lang",
            source,
            "--target-lang",
            target,
        ]
        for name, settings in methods.items():
            model, orders = work / f"{source}.{name}.model", work / f"{source}.{name}.orders"
            training = train(text, links, model, settings, *inputs)
            reordering = reorder(model, text, orders, *with_trees)
            print(f"{source}-{target} {name}: training {training}; reordering {reordering}")
            print(" ", accuracy(links, orders, "--held-out", HELD_OUT))


PARTS: dict[str, Callable[[list[Pair], argparse.Namespace], None]] = {
    "lader": compare_with_lader,
    "switches": compare_switches,
    "methods": compare_methods,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds bench/")
    parser.add_argument("work", type=Path)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=["switches", "methods"])
    parser.add_argument("--lader", type=Path, help="the folder of lader's programs")
    parser.add_argument("--lader-pairs", type=int, default=500)
    parser.add_argument("--lader-passes", type=int, default=1)
    parser.add_argument("--lader-test-pairs", type=int, default=1000)
    parser.add_argument("--switch-pairs", type=int, default=5000)
    parser.add_argument("--pairs", type=int, help="compare the methods on the first pairs only")
    parser.add_argument("--trees", type=Path, nargs=2, help="parses of bench/train.de and .en")
    options = parser.parse_args()
    if "lader" in options.parts and options.lader is None:
        parser.error("the part lader needs --lader")
    options.work.mkdir(parents=True, exist_ok=True)
    pairs = read_pairs(options.data)
    for part in options.parts:
        PARTS[part](pairs, options)


if __name__ == "__main__":
    main()
