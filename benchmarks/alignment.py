"""Time and quality of word alignment, beside eflomal and MGIZA.

Each aligner links the bench corpus in both directions, and our symmetrisation joins them, untimed.
Quality is the BLEU of a tuned phrase-based system on those links. Where DATA holds
gold-alignments/, those pairs are appended to the corpus, and give an error rate too.
"""

import argparse
import json
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice
from pathlib import Path

import chart_common as common
from measure import SMTFLOW, Cost, measure
from phrase_decoding import open_decoder

from smtflow.base.config.alignment import AlignmentSettings
from smtflow.base.io.files import read_lines, write_lines
from smtflow.stages.align.aligner import symmetrise
from smtflow.stages.align.error_rate import alignment_error_rate

Command = Sequence[object]
DEFAULTS = AlignmentSettings()


def side_by_side(*stages: Sequence[Command]) -> Cost:
    """The stages in turn, and each stage's commands at once."""
    start, total = time.perf_counter(), Cost(0, 0, 0)
    with ThreadPoolExecutor(2) as pool:
        for commands in stages:
            total = sum(pool.map(measure, commands), total)
    return replace(total, wall_seconds=time.perf_counter() - start)


def run_ours(texts: list[Path], settings: str, links: Path) -> Cost:
    """Runs our aligner as the workflow does."""
    align = [*SMTFLOW, "align-direction", "--settings", settings]
    return join_directions(texts, links, [[*align, *pair] for pair in (texts, texts[::-1])])


def run_mgiza(texts: list[Path], folder: Path, links: Path) -> Cost:
    """Runs mkcls and then MGIZA, with the options of Moses's training script."""
    place = ["--installation", json.dumps(str(folder))]
    classes = [
        [*SMTFLOW, "mgiza", "classes", text, "-o", f"{text}.mkcls", *place] for text in texts
    ]
    directions = []
    for source, target in (texts, texts[::-1]):
        flags = ["--source-classes", f"{source}.mkcls", "--target-classes", f"{target}.mkcls"]
        directions.append([*SMTFLOW, "mgiza", "align", source, target, *flags, *place])
    return side_by_side(classes) + join_directions(texts, links, directions)


def join_directions(texts: list[Path], links: Path, commands: Sequence[Command]) -> Cost:
    outputs = [text.with_name(f"{text.name}.links") for text in texts]
    cost = side_by_side([[*each, "-o", path] for each, path in zip(commands, outputs, strict=True)])
    symmetrise(outputs[0], outputs[1], links, DEFAULTS.heuristic)
    return cost


def run_eflomal(texts: list[Path], program: Path, prefix: int, links: Path) -> Cost:
    forward, reverse = (links.with_suffix(suffix) for suffix in (".forward", ".reverse"))
    flags = ["-s", texts[0], "-t", texts[1], "-f", forward, "-r", reverse, "--overwrite"]
    cost = measure([program, *flags, "--source-prefix", prefix, "--target-prefix", prefix])
    # Both of its files give the source first.
    write_lines(reverse, list(map(common.reversed_links, read_lines(reverse))))
    symmetrise(forward, reverse, links, DEFAULTS.heuristic)
    return cost


def report(
    options: argparse.Namespace, name: str, cost: Cost, texts: list[Path], links: Path
) -> None:
    gold = options.gold.with_suffix(".align")
    rates = alignment_error_rate(links, gold) if gold.exists() else {}
    print(name, cost, *(f"{rate} {value:.1f}" for rate, value in rates.items()), sep="; ")
    table = options.work / "aligned-phrases.bin"
    measure([*SMTFLOW, "extract-phrases", *texts, links, "-o", table, "--threads", options.threads])
    decoder = open_decoder(options, table)
    weights = common.tune(options, decoder, common.bench_set(options, "dev2010"))
    test = common.bench_set(options, options.test_set)
    common.time_decoding(options.test_set, decoder, weights, test, options.threads)


def main() -> None:
    parser = common.common_parser(__doc__)
    parser.set_defaults(threads=2, search="{pop_limit: 150}")
    parser.add_argument("settings", nargs="*", default=["{}"], help="ours; one run for each")
    parser.add_argument("--eflomal", type=Path, help="the program eflomal-align")
    parser.add_argument("--mgiza", type=Path, help="the folder of an MGIZA build")
    options = parser.parse_args()

    options.gold = options.data / "gold-alignments" / "europarl100"
    texts = [options.work / f"aligned.{language}" for language in ("de", "en")]
    for text in texts:
        corpus = common.read_compressed(options.data / "bench" / f"train{text.suffix}.gz")
        gold = options.gold.with_suffix(text.suffix)
        appended = gold.read_text("utf-8-sig").splitlines() if gold.exists() else []
        write_lines(text, [*islice(corpus, options.pairs), *appended])
    links = options.work / "aligned.links"
    for settings in options.settings:
        report(options, f"smtflow {settings}", run_ours(texts, settings, links), texts, links)
    # By default it sees whole words. Cutting them as ours does may suit it better.
    for prefix in (0, DEFAULTS.stem_length) if options.eflomal else ():
        cost = run_eflomal(texts, options.eflomal, prefix, links)
        report(options, f"eflomal, prefix {prefix}", cost, texts, links)
    if options.mgiza:
        report(options, "mkcls and MGIZA", run_mgiza(texts, options.mgiza, links), texts, links)


if __name__ == "__main__":
    main()
