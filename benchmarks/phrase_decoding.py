"""The decoding part of phrase.py: our decoder and Moses2 on the same tables, LM and weights.

Each decoder's clock starts after a first translation, so loading does not count. Moses2's loading
includes preparing the options of frequent phrases, which our decoder does on the clock.
"""

import argparse
import resource
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import chart_common as common
from measure import SMTFLOW, Cost, measure, measure_loaded, speed_up
from sacrebleu import BLEU

from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.formats.features import REORDERING_FEATURES, TRANSLATION_FEATURES
from smtflow.base.io.files import atomic_output, read_json, read_lines, write_json, write_lines
from smtflow.stages.decode.phrase import PhraseDecoder

MOSES_CONFIG = """\
[input-factors]
0
[mapping]
0 T 0
[distortion-limit]
6
[search-algorithm]
1
[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
ProbingPT name=TranslationModel0 num-features=4 path={table} {factors} table-limit=20
LexicalReordering name=LexicalReordering0 num-features=6 type={model} {factors} property-index=0
Distortion
KENLM name=LM0 factor=0 path={lm} order=5
[weight]
"""
MOSES_FEATURES = {
    "UnknownWordPenalty0": ["unknown_word"],
    "WordPenalty0": ["word_penalty"],
    "PhrasePenalty0": ["phrase_penalty"],
    "TranslationModel0": TRANSLATION_FEATURES,
    "LexicalReordering0": REORDERING_FEATURES,
    "Distortion0": ["distortion"],
    "LM0": ["lm0"],
}


@dataclass(frozen=True)
class Run:
    texts: list[str]
    scores: list[float]
    cost: Cost

    def describe(self, references: list[str]) -> str:
        bleu = BLEU(tokenize="none", force=True).corpus_score(self.texts, [references]).score
        return f"{self.cost}; model score {sum(self.scores):.2f}, BLEU {bleu:.2f}"


def open_decoder(options: argparse.Namespace, table: Path, **search: int) -> PhraseDecoder:
    lm = options.lm or common.language_model(options, "en")
    return PhraseDecoder(table, [lm], PhraseSearchSettings.parse(options.search, **search))


def tuned_weights(options: argparse.Namespace) -> dict[str, float]:
    """Tunes the whole corpus's table on dev2010."""
    if not (path := options.work / "phrases.weights").exists():
        decoder, dev = open_decoder(options, options.table), common.bench_set(options, "dev2010")
        write_json(path, common.tune(options, decoder, dev))
    return dict(read_json(path))


def with_reordering_property(phrases: Path, reorderings: Path) -> Iterator[str]:
    """CreateProbingPT caches the most frequent sources; numbers of pairs stand in for counts."""
    lines = zip(read_lines(phrases), read_lines(reorderings), strict=True)
    for _, group in groupby(lines, lambda pair: pair[0].partition(" ||| ")[0]):
        pairs = list(group)
        for phrase, reordering in pairs:
            scores = reordering.rpartition(" ||| ")[2]
            yield f"{phrase} ||| 1 {len(pairs)} 1 ||| ||| {{{{LexRO {scores}}}}}"


def filtered_text_table(options: argparse.Namespace, source: Path) -> Path:
    joined: Path = options.work / f"phrase-table.{source.stem}"
    if not joined.exists():
        phrases, reorderings = options.work / "phrases.txt", options.work / "reorderings.txt"
        flags = ["--reordering-table", reorderings, "--only-for", source, "--no-escape"]
        measure([*SMTFLOW, "export-phrases", options.table, "-o", phrases, *flags])
        write_lines(joined, with_reordering_property(phrases, reorderings))
        phrases.unlink()
        reorderings.unlink()
    return joined


def probing_table(options: argparse.Namespace, source: Path) -> Path:
    table: Path = options.work.resolve() / f"probing.{source.stem}"
    if not table.exists():
        with atomic_output(table) as partial:
            paths = ["--input-pt", filtered_text_table(options, source), "--output-dir", partial]
            counts = ["--num-scores", 4, "--num-lex-scores", 6, "--log-prob"]
            measure([options.moses / "bin" / "CreateProbingPT", *paths, *counts])
    return table


def moses_config(options: argparse.Namespace, source: Path, weights: Mapping[str, float]) -> Path:
    config: Path = options.work.resolve() / "moses.ini"
    features = MOSES_CONFIG.format(
        table=probing_table(options, source),
        lm=common.kenlm_model(options).resolve(),
        model="wbe-msd-bidirectional-fe-allff",
        factors="input-factor=0 output-factor=0",
    )
    lines = (
        f"{function}= {' '.join(str(weights[name]) for name in names)}\n"
        for function, names in MOSES_FEATURES.items()
    )
    config.write_text(features + "".join(lines))
    return config


def run_moses2(options: argparse.Namespace, lines: list[str], config: Path, pop_limit: int) -> Run:
    command = [options.moses / "bin" / "moses2", "-f", config, "-output-hypo-score"]
    command += ["-threads", options.decoding_threads]
    command += ["-cube-pruning-pop-limit", pop_limit, "-stack", pop_limit]
    _, cost, answers = measure_loaded(command, lines, options.work / "moses2.log")
    rows = [answer.partition(" ") for answer in answers]
    return Run([row[2].strip() for row in rows], [float(row[0]) for row in rows], cost)


def run_ours(
    options: argparse.Namespace, lines: list[str], weights: Mapping[str, float], pop_limit: int
) -> Run:
    start = time.perf_counter()
    decoder = open_decoder(options, options.table, pop_limit=pop_limit)
    decoder.decode(lines[:1], weights)
    wall, cpu = time.perf_counter(), time.process_time()
    print(f"pop limit {pop_limit}: loading and a first translation take {wall - start:.2f} s")
    lists = decoder.decode(lines, weights, threads=options.decoding_threads)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10
    cost = Cost(time.perf_counter() - wall, time.process_time() - cpu, megabytes)
    return Run([best.texts[0] for best in lists], [float(best.scores[0]) for best in lists], cost)


def compare(ours: Run, theirs: Run) -> str:
    same = sum(a == b for a, b in zip(ours.texts, theirs.texts, strict=True))
    # Moses2 prints six digits.
    gains = [(a - b) / max(abs(b), 10) for a, b in zip(ours.scores, theirs.scores, strict=True)]
    return (
        f"{speed_up(ours.cost, theirs.cost)}; "
        f"{same} of {len(gains)} translations are the same, "
        f"{sum(gain > 1e-5 for gain in gains)} score better, "
        f"{sum(gain < -1e-5 for gain in gains)} worse"
    )


def benchmark_decoding(options: argparse.Namespace) -> None:
    lines, references = common.bench_set(options, options.test_set)
    source, weights = options.data / "bench" / f"{options.test_set}.de", tuned_weights(options)
    config = moses_config(options, source, weights) if options.moses else None
    limits = zip(options.pop_limits, options.peer_pop_limits or options.pop_limits, strict=True)
    for pop_limit, peer_limit in limits:
        ours = run_ours(options, lines, weights, pop_limit)
        print(f"  smtflow: {ours.describe(references)}")
        if config:
            theirs = run_moses2(options, lines, config, peer_limit)
            print(f"  Moses2 at {peer_limit}: {theirs.describe(references)}")
            print(f"  {compare(ours, theirs)}")
            print(f"  {common.significance(ours.texts, theirs.texts, references)}")
