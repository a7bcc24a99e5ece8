"""T2S and F2S on the bench data: extraction, and decoding with default or tuned weights.

inputs.py writes the folder of parses. Training uses as many pairs as there are trees.

The part travatar-extraction trains Travatar on the same trees, and tunes our decoder with each
table. The part travatar-decoding gives both decoders our rules as text. The part travatar-tuning
trains and tunes both systems whole. All three need --travatar.
"""

import argparse
from collections.abc import Sequence
from functools import partial
from itertools import islice
from pathlib import Path

import chart_common as common
import tree_peer
from measure import SMTFLOW, Cost, measure

from smtflow.base.config.chart import TreeSearchSettings
from smtflow.base.io.files import read_json, read_lines, write_lines
from smtflow.stages.decode.tree import TreeDecoder

PARTS = (
    "extraction",
    "decoding",
    "tuning",
    "threads",
    "travatar-extraction",
    "travatar-decoding",
    "travatar-tuning",
)
INPUTS = {"t2s": "trees", "f2s": "forests"}


def training_files(options: argparse.Namespace, target: str) -> list[Path]:
    trees = options.work / "train.trees"
    parsed = read_lines(options.parses / f"train.{options.source}.trees")
    pairs = write_lines(trees, islice(parsed, options.pairs))
    alignment = common.training_file(options, "align", pairs)
    if options.source == "en":
        lines, alignment = read_lines(alignment), alignment.with_suffix(".reversed")
        write_lines(alignment, map(common.reversed_links, lines))
    return [trees, common.training_file(options, target, pairs), alignment]


def extract(options: argparse.Namespace, files: Sequence[Path], rules: Path, *more: object) -> Cost:
    flags = ["-o", rules, "--threads", options.threads, "--settings", options.extraction, *more]
    return measure([*SMTFLOW, "extract-tree-rules", *files, *flags])


def parse_options() -> argparse.Namespace:
    parser = common.common_parser(__doc__)
    parser.add_argument("parses", type=Path, help="the folder of trees and forests")
    parser.add_argument("--source", choices=("en", "de"), default="en")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS[:2])
    parser.add_argument("--systems", nargs="+", choices=INPUTS, default=list(INPUTS))
    parser.add_argument("--extraction", default="{}", help="the extraction's settings")
    parser.add_argument("--travatar", type=Path, help="the folder of a Travatar build")
    parser.add_argument("--pop-limits", nargs="+", type=int, default=[100, 1000], help="ours")
    parser.add_argument(
        "--travatar-searches", nargs="+", default=["cp:100", "inc:100"], help="search:pop_limit"
    )
    options = parser.parse_args()
    if not options.travatar and any(part.startswith("travatar") for part in options.parts):
        parser.error("the parts that compare with Travatar need --travatar")
    return options


def main() -> None:
    options = parse_options()
    parts, target = set(options.parts), "de" if options.source == "en" else "en"
    rules = options.work / f"tree-rules.{options.source}-{target}{options.pairs or ''}.bin"
    files = training_files(options, target)
    if parts & {"extraction", "travatar-extraction"} or not rules.exists():
        cost = extract(options, files, rules)
        counts = read_json(Path(f"{rules}.json"))
        size = f"{counts['fragment_rules']} rules, {rules.stat().st_size >> 20} MB"
        print(f"extract-tree-rules, {counts['sentence_pairs']} pairs: {cost}; {size}")
    if parts == {"extraction"}:
        return

    def bench_set(name: str, system: str) -> tuple[list[str], list[str]]:
        source = options.parses / f"{name}.{options.source}.{INPUTS[system]}"
        references = options.data / "bench" / f"{name}.{target}"
        return common.first_lines(options, source), common.first_lines(options, references)

    lm = (options.lm or common.language_model(options, target)).resolve()

    def load(table: Path = rules) -> TreeDecoder:
        return TreeDecoder(table, [lm], TreeSearchSettings.parse(options.search))

    if "travatar-extraction" in parts:
        theirs = tree_peer.compare_extraction(options, files, cost, rules)
        for name, decoder in (("our table", load()), ("Travatar's table", load(theirs))):
            weights = common.tune(options, decoder, bench_set("dev2010", "f2s"))
            test = bench_set(options.test_set, "f2s")
            common.time_decoding(f"our f2s with {name}", decoder, weights, test, options.threads)
    if "travatar-tuning" in parts:
        sets = partial(bench_set, system="f2s")
        common.compare_tuned(
            options, (load(), sets), (tree_peer.own_system(options, files, lm), sets)
        )
    if "travatar-decoding" in parts:
        if not (table := rules.with_suffix(".txt")).exists():
            extract(options, files, rules, "--travatar", table)
        decoding = tree_peer.Decoding(options, options.work.resolve() / "same-rules", lm)
        decoding.compare(table, bench_set(options.test_set, "f2s"))
    for system in options.systems:
        decoder, test = load(), bench_set(options.test_set, system)
        if "decoding" in parts:
            common.time_decoding(system, decoder, decoder.default_weights, test, options.threads)
        if "threads" in parts:
            print(f"{system}: {common.compare_threads(load, decoder.default_weights, test[0])}")
        if "tuning" in parts:
            weights = common.tune(options, decoder, bench_set("dev2010", system))
            common.time_decoding(f"{system}, tuned", decoder, weights, test, options.threads)


if __name__ == "__main__":
    main()
