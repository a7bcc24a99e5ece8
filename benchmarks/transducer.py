"""What ILLC's transducer gains in dev BLEU, beside the gain of knowing the right permutations.

    python benchmarks/transducer.py SOURCE TREES TARGET LM WORK --dev-pairs N

The three files are tokenised training text with its trees, followed by the N pairs of a dev set.
The oracle unfolds every sentence by its own links, and so has seen the references.
"""

import argparse
from pathlib import Path
from statistics import fmean

from measure import SMTFLOW, measure

from smtflow.base.config.preorder import PRIMARY_CATEGORIES, PreorderSettings
from smtflow.base.io.files import read_json, read_lines, write_lines
from smtflow.stages.preorder.corpus import Sentences, TrainingFiles
from smtflow.stages.preorder.nodes import describe_nodes, transduce
from smtflow.stages.preorder.order import Permutation, apply_permutation, read_ranks, unchanged
from smtflow.stages.preorder.reorder import Preorderer
from smtflow.stages.preorder.training import train

WITH_VP = (*PRIMARY_CATEGORIES, "VP")
ARMS = {
    "none": None,
    "primary": {"variant": "primary"},
    "primary+VP": {"variant": "primary", "categories": WITH_VP},
    "secondary": {"variant": "secondary"},
}


def oracle(sentences: Sentences, links: Path, tree: dict) -> list[Permutation]:
    ranks = read_ranks(links, sentences.lengths(), links, attach_unaligned=False)
    categories = tree.get("categories", PRIMARY_CATEGORIES)
    groups, unfolded = describe_nodes(sentences, tree["variant"], ranks, categories)
    if tree["variant"] == "secondary":
        return unfolded
    orders = list(map(unchanged, sentences.lengths()))
    for nodes in groups.values():
        rows = zip(nodes.sentences, nodes.bounds.tolist(), nodes.orders.tolist(), strict=True)
        for at, bounds, children in rows:
            if children != sorted(children):
                orders[at] = transduce(orders[at], bounds, children)
    return orders


def dev_bleu(options: argparse.Namespace, lines: list[str], orders: list[Permutation]) -> float:
    """The links are permuted with the words, and not made anew."""
    work, cut = options.work, len(lines) - options.dev_pairs
    moved = list(map(apply_permutation, lines, orders))
    write_lines(work / "moved", moved[:cut])
    write_lines(work / "dev", moved[cut:])
    write_lines(work / "orders", (" ".join(map(str, order)) for order in orders[:cut]))
    links, table = work / "moved.links", work / "phrases.bin"
    measure([*SMTFLOW, "permute-links", work / "train.links", work / "orders", "-o", links])
    measure(
        [*SMTFLOW, "extract-phrases", work / "moved", work / "train.target", links, "-o", table]
    )
    command = [*SMTFLOW, "tune", table, work / "dev", "--lm", options.lm, "-o", work / "weights"]
    command += ["--reference", work / "dev.target", "--search", "{pop_limit: 150}"]
    measure([*command, "--settings", "{iterations: 6}"])
    return read_json(work / "weights.json")["dev_bleu"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in "source", "trees", "target", "lm", "work":
        parser.add_argument(name, type=Path)
    parser.add_argument("--dev-pairs", type=int, required=True)
    options = parser.parse_args()
    work, cut, links = options.work, -options.dev_pairs, options.work / "links"
    measure([*SMTFLOW, "align", options.source, options.target, "-o", links])
    for name in "source", "trees", "target", "links":
        lines = list(read_lines(getattr(options, name, links)))
        write_lines(work / f"train.{name}", lines[:cut])
        write_lines(work / f"dev.{name}", lines[cut:])
    sentences = Sentences.read(options.source, options.trees)
    files = TrainingFiles(work / "train.source", work / "train.links", work / "train.trees")
    lines, kept = list(sentences.lines), list(map(unchanged, sentences.lengths()))
    for name, tree in ARMS.items():
        results = {name: kept}
        if tree:
            settings = PreorderSettings.model_validate({"method": "tree", "tree": tree})
            train(files, work / "transducer.bin", settings)
            learnt = Preorderer(work / "transducer.bin").permutations(lines, sentences.tree_lines)
            results = {name: learnt, f"{name}, oracle": oracle(sentences, links, tree)}
        for label, orders in results.items():
            share = fmean(a != b for a, b in zip(orders[cut:], kept[cut:], strict=True))
            bleu = dev_bleu(options, lines, orders)
            print(f"{label}: moves {share:.0%} of dev sentences, BLEU {bleu:.2f}", flush=True)


if __name__ == "__main__":
    main()
