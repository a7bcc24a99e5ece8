"""The phrase-based system on the German-English bench data, beside Moses.

Parts: extraction (time), decoding (beside Moses2, if given), threads,
moses-training (Moses's training
script beside ours), agreement (with a sample of Moses's tables in bench/peers) and recasing
(accuracy on dev2010).
Inputs that a part prepares stay in the work folder and are used again.
"""

import argparse
import time
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

import chart_common as common
from chart_common import corpus, read_compressed
from measure import SMTFLOW, Cost, measure, speed_up
from moses_training import train_moses
from phrase_decoding import benchmark_decoding, open_decoder, tuned_weights

from smtflow import _native
from smtflow.base.io.files import read_json, read_lines, split_tokens
from smtflow.stages.recase import Recaser
from smtflow.stages.recase.capitals import capitalise

PARTS = ("extraction", "decoding", "threads", "moses-training", "agreement", "recasing")
SCORE_NAMES = ("p(f|e)", "lex(f|e)", "p(e|f)", "lex(e|f)", "reordering")


def extract(options: argparse.Namespace, table: Path, pairs: int | None = None) -> Cost:
    limits = ["--threads", options.threads, "--memory-mb", options.memory_mb]
    cost = measure([*SMTFLOW, "extract-phrases", *corpus(options, pairs), "-o", table, *limits])
    print(f"extract-phrases: {cost}; the table has {table.stat().st_size / 2**20:.0f} MB")
    return cost


def full_table(options: argparse.Namespace) -> Path:
    table: Path = options.table or options.work / "phrases.bin"
    if not table.exists():
        extract(options, table)
    return table


def exported_lines(table: Path, sources: Sequence[str]) -> Iterator[tuple[bytes, bytes]]:
    exporter = _native.phrase.MosesExporter(table, False, sources)
    for phrases, reorderings in iter(exporter.next_lines, (b"", b"")):
        yield from zip(phrases.splitlines(), reorderings.splitlines(), strict=True)


def benchmark_agreement(options: argparse.Namespace) -> None:
    peers, names = options.data / "bench" / "peers", ("phrase-table", "reordering-table")
    samples = [read_compressed(peers / f"{name}.sample.gz") for name in names]
    compare_tables(full_table(options), samples)


def compare_tables(table: Path, samples: Sequence[Iterable[str]]) -> None:
    """`samples` are some lines of Moses's phrase table and of its reordering table."""
    references: list[dict[tuple[bytes, ...], bytes]] = []
    for lines in samples:
        rows = (line.encode().split(b" ||| ") for line in lines)
        references.append({(row[0], row[1]): row[2] for row in rows})
    sources = [source.decode() for reference in references for source, _ in reference]
    errors: dict[str, list[float]] = {name: [] for name in SCORE_NAMES}
    for lines_of_pair in exported_lines(table, sources):
        pair = tuple(lines_of_pair[0].split(b" ||| ", 2)[:2])
        for is_reordering, reference in enumerate(references):
            if pair not in reference:
                continue
            ours = lines_of_pair[is_reordering].split(b" ||| ")[2].split()
            for index, (a, b) in enumerate(zip(ours, reference[pair].split(), strict=True)):
                name = SCORE_NAMES[-1 if is_reordering else index]
                errors[name].append(abs(float(a) - float(b)) / max(float(a), float(b)))
    print(f"found {len(errors['p(f|e)'])} of the {len(references[0])} sampled phrase pairs")
    for name, values in errors.items():
        shares = [sum(value < bound for value in values) / len(values) for bound in (1e-4, 1e-2)]
        print(
            f"{name}: {shares[0]:.2%} within 0.01%, {shares[1]:.2%} within 1%, "
            f"largest difference {max(values):.3%}"
        )


def benchmark_moses_training(options: argparse.Namespace) -> None:
    root = options.work.resolve() / "moses-training"
    cost = train_moses(options, root, "--reordering=msd-bidirectional-fe", "--last-step=7")
    ours = extract(options, root / "phrases.bin", options.pairs)
    print(f"ours is {speed_up(ours, cost)}")
    table = root / "model" / "phrase-table.gz"
    pairs = read_json(root / "phrases.bin.json")["phrase_pairs"]
    print(f"phrase pairs: {pairs} ours, {sum(1 for _ in read_compressed(table))} Moses's")
    reorderings = root / "model" / "reordering-table.wbe-msd-bidirectional-fe.gz"
    samples = [islice(read_compressed(path), 0, None, 200) for path in (table, reorderings)]
    compare_tables(root / "phrases.bin", samples)
    flags = ["--reordering-table", reorderings, "--no-unescape", "-o", root / "imported.bin"]
    measure([*SMTFLOW, "import-phrases", table, *flags])
    weights, test = tuned_weights(options), common.bench_set(options, options.test_set)
    for name, path in (("our table", "phrases.bin"), ("Moses's table", "imported.bin")):
        decoder = open_decoder(options, root / path)
        common.time_decoding(name, decoder, weights, test, options.threads)


def cased_text(options: argparse.Namespace, raw: Path, language: str) -> Path:
    path: Path = options.work / f"{raw.stem}.cased"
    if not path.exists():
        flags = ["--keep-case", *(["--tokenised"] if ".tok." in raw.name else [])]
        partial = path.with_suffix(".partial")
        measure([*SMTFLOW, "prepare", "--lang", language, raw, *flags], stdout=partial)
        partial.replace(path)
    return path


def benchmark_recasing(options: argparse.Namespace, language: str) -> None:
    general = sorted((options.data / "general").glob(f"*.{language}.gz"))
    texts = [cased_text(options, path, language) for path in general]
    dev = options.data / "iwslt" / "de-en" / f"IWSLT16.TED.dev2010.de-en.{language}.xml"
    references = list(read_lines(cased_text(options, dev, language)))
    folder = options.work / f"recaser.{language}"
    cost = measure([*SMTFLOW, "train-recaser", *texts, "-o", folder])
    lowercased = [line.lower() for line in references]
    start = time.process_time()
    recased = Recaser(folder).recase(lowercased)
    print(f"{language}: training {cost}; loading and recasing {time.process_time() - start:.1f} s")
    seen = {word for path in texts for line in read_lines(path) for word in line.lower().split(" ")}
    for name, lines in (("recaser", recased), ("first letter only", map(capitalise, lowercased))):
        words = zip(split_tokens(" ".join(lines)), split_tokens(" ".join(references)), strict=True)
        judged = [(a == b, a.lower() in seen) for a, b in words if a.lower() != a.upper()]
        unseen = [right for right, is_seen in judged if not is_seen]
        print(
            f"  {name}: {sum(right for right, _ in judged) / len(judged):.2%} of {len(judged)} "
            f"words with letters, {sum(unseen) / len(unseen):.2%} of {len(unseen)} unseen ones"
        )


def parse_options() -> argparse.Namespace:
    parser = common.common_parser(__doc__)
    parser.set_defaults(threads=2)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS[:2])
    parser.add_argument("--moses", type=Path, help="a built mosesdecoder folder")
    parser.add_argument("--table", type=Path, help="the bench corpus's table, if there is one")
    parser.add_argument("--moses-lm", type=Path, help="the LM as ARPA or a KenLM binary")
    parser.add_argument("--decoding-threads", type=int, default=1)
    parser.add_argument("--memory-mb", type=int, default=2000)
    parser.add_argument("--pop-limits", type=int, nargs="+", default=[100, 400, 1000])
    parser.add_argument("--peer-pop-limits", type=int, nargs="+", help="Moses2's, if not ours")
    options = parser.parse_args()
    if "moses-training" in options.parts and not options.moses:
        parser.error("moses-training needs --moses")
    return options


def main() -> None:
    options = parse_options()
    options.work.mkdir(parents=True, exist_ok=True)
    if "extraction" in options.parts:
        extract(options, options.work / f"phrases{options.pairs or ''}.bin", options.pairs)
    if "agreement" in options.parts:
        benchmark_agreement(options)
    if {"decoding", "threads", "moses-training"} & set(options.parts):
        options.table = full_table(options)
    if "decoding" in options.parts:
        benchmark_decoding(options)
    if "threads" in options.parts:
        load, lines = (
            partial(open_decoder, options, options.table),
            common.bench_set(options, options.test_set)[0],
        )
        print(common.compare_threads(load, tuned_weights(options), lines))
    if "moses-training" in options.parts:
        benchmark_moses_training(options)
    if "recasing" in options.parts:
        for language in ("de", "en"):
            benchmark_recasing(options, language)


if __name__ == "__main__":
    main()
