"""Hiero on the German-English bench data, beside Moses and Travatar.

Parts: training; decoding (with Moses's default weights); tuning (on dev2010, then the test set);
threads; moses-training (Moses's training script, whether the rules agree, and both systems'
translations); moses-tuning (after that part, both systems tuned alike); moses-decoding (beside
Moses2, Moses and Travatar; see hiero_decoding.py). Moses trains on 30,000 pairs in about 11 CPU
minutes.
"""

import argparse
import gzip
import math
import shutil
from collections.abc import Iterator
from functools import partial
from itertools import groupby, islice
from pathlib import Path

import chart_common as common
from hiero_decoding import MOSES_GAP, Comparison
from measure import SMTFLOW, Cost, measure, speed_up
from moses_training import train_moses

from smtflow.base.config.chart import HieroSearchSettings
from smtflow.base.config.engines import Installation
from smtflow.base.io.files import split_tokens, write_json
from smtflow.stages.decode.hiero import HieroDecoder, TargetSide
from smtflow.stages.engines.moses.decoder import MosesDecoder
from smtflow.stages.engines.moses.table import DESCRIPTION, TABLE, TableDescription
from smtflow.stages.engines.moses.text import unescape

PARTS = (
    "training",
    "decoding",
    "tuning",
    "threads",
    "moses-training",
    "moses-tuning",
    "moses-decoding",
)
MOSES_SCORES = ("phrase_inverse", "lexical_inverse", "phrase_direct", "lexical_direct")


def train(options: argparse.Namespace, model: Path) -> Cost:
    flags = ["-o", model, "--threads", options.threads]
    cost = measure([*SMTFLOW, "extract-hiero", *common.corpus(options, options.pairs), *flags])
    print(f"extract-hiero: {cost}; the model has {model.stat().st_size / 2**20:.0f} MB")
    return cost


def sampled_moses_rules(
    table: Path, step: int
) -> Iterator[tuple[list[str | None], dict[TargetSide, list[float]]]]:
    with gzip.open(table, "rt", encoding="utf-8", newline="\n") as file:
        by_source = groupby(file, lambda line: line.partition(" ||| ")[0])
        for text, lines in islice(by_source, 0, None, step):
            source = [None if word == MOSES_GAP else word for word in split_tokens(text)[:-1]]
            targets = {}
            for line in lines:
                _, words, scores, links = map(split_tokens, line.split(" ||| ")[:4])
                target: list[str | int] = list(words[:-1])
                for position, target_position in (map(int, link.split("-")) for link in links):
                    if source[position] is None:
                        target[target_position] = source[:position].count(None)
                targets[tuple(target)] = [math.log(float(score)) for score in scores]
            yield source, targets


def compare_rules(model: Path, table: Path) -> None:
    decoder = HieroDecoder(model, [], HieroSearchSettings(rule_limit=65535, sample_size=10**9))
    differences: list[list[float]] = []
    unshared = 0
    for source, theirs in sampled_moses_rules(table, step=500):
        ours = decoder.rules(source)
        unshared += len(ours.keys() ^ theirs.keys())
        for target in ours.keys() & theirs.keys():
            pairs = zip(MOSES_SCORES, theirs[target], strict=True)
            differences.append([abs(ours[target][name] - score) for name, score in pairs])
    print(f"every 500th source side: {len(differences)} shared rules, {unshared} unshared")
    for name, column in zip(MOSES_SCORES, zip(*differences, strict=True), strict=True):
        print(f"  {name}: {sum(value < 0.01 for value in column) / len(column):.2%} within 1%")


def compare_systems(options: argparse.Namespace, model: Path, root: Path, tuned: bool) -> None:
    """Each decoder with its own rules. Unpacking Moses's is not timed."""
    with gzip.open(root / "model" / "rule-table.gz") as packed, (root / TABLE).open("wb") as file:
        shutil.copyfileobj(packed, file)
    write_json(root / DESCRIPTION, TableDescription(decoder="hiero").model_dump())
    search, place = (
        HieroSearchSettings.parse(options.search),
        Installation(folder=str(options.moses)),
    )
    kenlm = common.kenlm_model(options)
    peer = MosesDecoder("hiero", "moses2", root, [kenlm], search.model_dump(), place)
    ours = HieroDecoder(model, [options.lm or common.language_model(options, "en")], search)
    weights = dict.fromkeys(ours.feature_names, 0.0) | peer.default_weights

    def plain(name: str) -> tuple[list[str], list[str]]:
        """The bench data is escaped already, and Moses's adapter escapes its input."""
        source, references = common.bench_set(options, name)
        return list(map(unescape, source)), list(map(unescape, references))

    if tuned:
        common.compare_tuned(options, (ours, partial(common.bench_set, options)), (peer, plain))
    else:
        test = common.bench_set(options, options.test_set)
        common.time_decoding("ours, with extraction", ours, weights, test, options.threads)
        name, test = "Moses2, with filtering and loading", plain(options.test_set)
        common.time_decoding(name, peer, peer.default_weights, test, options.threads)
    (root / TABLE).unlink()


def main() -> None:
    parser = common.common_parser(__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS[:2])
    parser.add_argument("--moses", type=Path, help="a built mosesdecoder folder")
    parser.add_argument("--moses-lm", type=Path, help="the LM as ARPA or a KenLM binary")
    parser.add_argument("--moses-pop-limit", type=int, default=100)
    parser.add_argument("--travatar", type=Path, help="a built travatar folder")
    parser.add_argument("--pop-limits", type=int, nargs="+", help="ours, beside the peers")
    parser.add_argument(
        "--peers",
        nargs="+",
        metavar="PROGRAM:POP_LIMIT",
        help="of moses2, moses, travatar (incremental search) and travatar-cp (cube pruning)",
    )
    options = parser.parse_args()
    programs = ["moses2", "moses", *(["travatar"] if options.travatar else [])]
    options.peers = options.peers or [f"{name}:{options.moses_pop_limit}" for name in programs]
    if not options.travatar and any(peer.startswith("travatar") for peer in options.peers):
        parser.error("Travatar as a peer needs --travatar")
    if not options.moses and any(part.startswith("moses") for part in options.parts):
        parser.error("the parts with Moses need --moses")
    model = options.work / f"hiero{options.pairs or ''}.bin"
    root = options.work.resolve() / f"moses-hiero{options.pairs or ''}"

    if "moses-training" in options.parts:
        theirs = train_moses(options, root, "--hierarchical", "--glue-grammar", "--last-step=6")
        print(f"ours is {speed_up(train(options, model), theirs)}")
        compare_rules(model, root / "model" / "rule-table.gz")
        compare_systems(options, model, root, tuned=False)
    elif "training" in options.parts or not model.exists():
        train(options, model)
    if "moses-tuning" in options.parts:
        compare_systems(options, model, root, tuned=True)
    if "moses-decoding" in options.parts:
        source, references = common.bench_set(options, options.test_set)
        Comparison(options, model, source).run(references)
    if not {"decoding", "tuning", "threads"} & set(options.parts):
        return
    lm = options.lm or common.language_model(options, "en")
    load = partial(HieroDecoder, model, [lm], HieroSearchSettings.parse(options.search))
    decoder = load()
    test = common.bench_set(options, options.test_set)
    if "decoding" in options.parts:
        for name in ("Moses's weights, with extraction", "the same, rules at hand"):
            common.time_decoding(name, decoder, decoder.moses_weights, test, options.threads)
    if "threads" in options.parts:
        print(common.compare_threads(load, decoder.default_weights, test[0]))
    if "tuning" in options.parts:
        weights = common.tune(options, decoder, common.bench_set(options, "dev2010"))
        common.time_decoding("tuned", decoder, weights, test, options.threads)


if __name__ == "__main__":
    main()
