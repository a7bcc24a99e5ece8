"""The decoding part of phrase.py: our decoder and Moses2 on the same tables, LM and weights.

Each decoder's clock starts after a first translation, so loading does not count. Moses2's loading
includes preparing the options of frequent phrases, which our decoder does on the clock.
"""

import argparse
import os
import resource
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path
from subprocess import PIPE, Popen

from measure import SMTFLOW, Cost, measure
from sacrebleu import BLEU

from smtflow.config.phrase import PhraseSearchSettings
from smtflow.decode.phrase import PhraseDecoder
from smtflow.phrases.moses import read_moses_weights
from smtflow.text.files import atomic_output, read_lines, write_lines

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
"""


@dataclass(frozen=True)
class Run:
    texts: list[str]
    scores: list[float]
    cost: Cost

    def describe(self, references: list[str]) -> str:
        bleu = BLEU(tokenize="none", force=True).corpus_score(self.texts, [references]).score
        return f"{self.cost}; model score {sum(self.scores):.2f}, BLEU {bleu:.2f}"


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


class Moses2:
    def __init__(self, options: argparse.Namespace, source: Path, weights: Path) -> None:
        config = options.work / "moses.ini"
        features = MOSES_CONFIG.format(
            table=probing_table(options, source),
            lm=options.moses_lm.resolve(),
            model="wbe-msd-bidirectional-fe-allff",
            factors="input-factor=0 output-factor=0",
        )
        config.write_text(features + weights.read_text())
        self._command = [options.moses / "bin" / "moses2", "-f", config, "-output-hypo-score"]
        self._command += ["-threads", options.decoding_threads]
        self._log = options.work / "moses2.log"

    def run(self, lines: list[str], pop_limit: int) -> Run:
        command = [*self._command, "-cube-pruning-pop-limit", pop_limit, "-stack", pop_limit]
        with (
            self._log.open("wb") as log,
            Popen(list(map(str, command)), stdin=PIPE, stdout=PIPE, stderr=log) as process,
            ThreadPoolExecutor(1) as feeder,
        ):
            self._translate(process, feeder, lines[:1])
            before = usage_so_far(process.pid)
            rows = [line.partition(" ") for line in self._translate(process, feeder, lines)]
            after = usage_so_far(process.pid)
        cost = Cost(
            after.wall_seconds - before.wall_seconds,
            after.cpu_seconds - before.cpu_seconds,
            after.peak_megabytes,
        )
        return Run([row[2].strip() for row in rows], [float(row[0]) for row in rows], cost)

    def _translate(
        self, process: Popen[bytes], feeder: ThreadPoolExecutor, lines: list[str]
    ) -> list[str]:
        assert process.stdin and process.stdout
        feeder.submit(process.stdin.writelines, [f"{line}\n".encode() for line in lines])
        feeder.submit(process.stdin.flush)
        translations = [line.decode() for line in islice(process.stdout, len(lines))]
        if len(translations) < len(lines):
            raise RuntimeError(f"Moses2 stopped early; see {self._log}")
        return translations


def usage_so_far(pid: int) -> Cost:
    """Of a running process, on Linux. The wall time is a reading of the clock."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    ticks = int(fields[11]) + int(fields[12])
    kilobytes = Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]
    return Cost(time.perf_counter(), ticks / os.sysconf("SC_CLK_TCK"), int(kilobytes) / 2**10)


def run_ours(options: argparse.Namespace, lines: list[str], weights: Path, pop_limit: int) -> Run:
    values = read_moses_weights(weights)
    start = time.perf_counter()
    decoder = PhraseDecoder(options.table, [options.lm], PhraseSearchSettings(pop_limit=pop_limit))
    decoder.decode(lines[:1], values)
    wall, cpu = time.perf_counter(), time.process_time()
    print(f"pop limit {pop_limit}: loading and a first translation take {wall - start:.2f} s")
    lists = decoder.decode(lines, values, threads=options.decoding_threads)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10
    cost = Cost(time.perf_counter() - wall, time.process_time() - cpu, megabytes)
    return Run([best.texts[0] for best in lists], [float(best.scores[0]) for best in lists], cost)


def compare(ours: Run, theirs: Run) -> str:
    same = sum(a == b for a, b in zip(ours.texts, theirs.texts, strict=True))
    # Moses2 prints six digits.
    gains = [(a - b) / max(abs(b), 10) for a, b in zip(ours.scores, theirs.scores, strict=True)]
    return (
        f"{theirs.cost.wall_seconds / ours.cost.wall_seconds:.2f} times as fast by wall time, "
        f"{theirs.cost.cpu_seconds / ours.cost.cpu_seconds:.2f} by CPU time; "
        f"{same} of {len(gains)} translations are the same, "
        f"{sum(gain > 1e-5 for gain in gains)} score better, "
        f"{sum(gain < -1e-5 for gain in gains)} worse"
    )


def benchmark_decoding(options: argparse.Namespace) -> None:
    bench = options.data / "bench"
    lines, references = (
        list(read_lines(bench / f"{options.test_set}.{language}"))[: options.sentences]
        for language in ("de", "en")
    )
    source = bench / f"{options.test_set}.de"
    weights = bench / "peers" / "pbmt.weights"
    peer = Moses2(options, source, weights) if options.moses else None
    for pop_limit in options.pop_limits:
        ours = run_ours(options, lines, weights, pop_limit)
        print(f"  smtflow: {ours.describe(references)}")
        recorded = bench / "peers" / f"{options.test_set}.moses2-pop{pop_limit}.en"
        if recorded.exists():
            same = sum(
                a == b.strip() for a, b in zip(ours.texts, read_lines(recorded), strict=False)
            )
            print(f"  {same} of {len(lines)} translations are those of {recorded.name}")
        if peer:
            theirs = peer.run(lines, pop_limit)
            print(f"  Moses2: {theirs.describe(references)}\n  {compare(ours, theirs)}")
