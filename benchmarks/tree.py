"""T2S and F2S on the bench data: extraction, and decoding with default or tuned weights.

The folder of parses holds train.L.trees, and SET.L.trees and SET.L.forests for dev2010 and the test
set, as `smtflow parse` writes them for the source language L. Training uses as many pairs as there
are trees.
"""

import argparse
from itertools import islice
from pathlib import Path

import chart_common as common
from measure import SMTFLOW, measure

from smtflow.config.chart import TreeSearchSettings
from smtflow.decode.tree import TreeDecoder
from smtflow.text.files import read_lines, split_tokens, write_lines

PARTS = ("extraction", "decoding", "tuning")
INPUTS = {"t2s": "trees", "f2s": "forests"}


def reversed_links(line: str) -> str:
    return " ".join("-".join(link.split("-")[::-1]) for link in split_tokens(line))


def extract(options: argparse.Namespace, target: str, rules: Path) -> None:
    trees = options.work / "train.trees"
    parsed = read_lines(options.parses / f"train.{options.source}.trees")
    pairs = write_lines(trees, islice(parsed, options.pairs))
    alignment = common.training_file(options, "align", pairs)
    if options.source == "en":
        lines, alignment = read_lines(alignment), alignment.with_suffix(".reversed")
        write_lines(alignment, map(reversed_links, lines))
    files = [trees, common.training_file(options, target, pairs), alignment]
    flags = ["-o", rules, "--threads", options.threads, "--settings", options.extraction]
    cost = measure([*SMTFLOW, "extract-tree-rules", *files, *flags])
    print(f"extract-tree-rules, {pairs} pairs: {cost}; {rules.stat().st_size / 2**20:.0f} MB")


def main() -> None:
    parser = common.common_parser(__doc__)
    parser.add_argument("parses", type=Path, help="the folder of trees and forests")
    parser.add_argument("--source", choices=("en", "de"), default="en")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS[:2])
    parser.add_argument("--systems", nargs="+", choices=INPUTS, default=list(INPUTS))
    parser.add_argument("--extraction", default="{}", help="the extraction's settings")
    options = parser.parse_args()
    target = "de" if options.source == "en" else "en"
    rules = options.work / f"tree-rules.{options.source}-{target}{options.pairs or ''}.bin"
    if "extraction" in options.parts or not rules.exists():
        extract(options, target, rules)
    if not {"decoding", "tuning"} & set(options.parts):
        return

    def bench_set(name: str, system: str) -> tuple[list[str], list[str]]:
        source = options.parses / f"{name}.{options.source}.{INPUTS[system]}"
        references = options.data / "bench" / f"{name}.{target}"
        return common.first_lines(options, source), common.first_lines(options, references)

    lm = options.lm or common.language_model(options, target)
    for system in options.systems:
        decoder = TreeDecoder(rules, [lm], TreeSearchSettings.parse(options.search))
        test = bench_set(options.test_set, system)
        if "decoding" in options.parts:
            common.time_decoding(system, decoder, decoder.default_weights, test, options.threads)
        if "tuning" in options.parts:
            weights = common.tune(options, decoder, bench_set("dev2010", system))
            common.time_decoding(f"{system}, tuned", decoder, weights, test, options.threads)


if __name__ == "__main__":
    main()
