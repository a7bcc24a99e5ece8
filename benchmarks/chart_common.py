"""What the decoders' benchmarks share: preparing the bench data, and timing a decoder."""

import argparse
import gzip
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path

from measure import SMTFLOW, measure
from sacrebleu import BLEU
from sacrebleu.significance import PairedTest

from smtflow.base.config.tuning import TuningSettings
from smtflow.base.io.files import atomic_output, read_lines, write_lines
from smtflow.stages.decode.interface import Decoder
from smtflow.stages.engines.moses.text import unescape
from smtflow.stages.tune.loop import Tuner

System = tuple[Decoder, Callable[[str], tuple[list[str], list[str]]]]
"""A decoder, and what gives it the input and the references of a named set."""


def common_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("work", type=Path, help="a folder for models and outputs")
    parser.add_argument("--pairs", type=int, help="train on only the first pairs")
    parser.add_argument("--lm", type=Path, help="the whole target side's 5-gram model, if made")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--test-set", default="tst2010", choices=("dev2010", "tst2010"))
    parser.add_argument("--sentences", type=int, help="decode only the first sentences")
    parser.add_argument("--iterations", type=int, default=8, help="of tuning")
    parser.add_argument("--search", default="{}", help="the decoder's settings")
    return parser


def read_compressed(path: Path) -> Iterator[str]:
    with gzip.open(path, "rt", encoding="utf-8", newline="\n") as file:
        for line in file:
            yield line.removesuffix("\n")


def training_file(options: argparse.Namespace, suffix: str, pairs: int | None) -> Path:
    path: Path = options.work.resolve() / f"train{pairs or ''}.{suffix}"
    if not path.exists():
        lines = read_compressed(options.data / "bench" / f"train.{suffix}.gz")
        write_lines(path, islice(lines, pairs))
    return path


def corpus(options: argparse.Namespace, pairs: int | None = None) -> list[Path]:
    return [training_file(options, suffix, pairs) for suffix in ("de", "en", "align")]


def reversed_links(line: str) -> str:
    return " ".join("-".join(link.split("-")[::-1]) for link in line.split())


def language_model(options: argparse.Namespace, language: str, suffix: str = "bin") -> Path:
    path: Path = options.work.resolve() / f"lm5.{language}.{suffix}"
    if not path.exists():
        text = training_file(options, language, None)
        measure([*SMTFLOW, "lm", "train", text, "--order", 5, "-o", path])
    return path


def kenlm_model(options: argparse.Namespace) -> Path:
    """The English model in the form that the peers load fastest."""
    path: Path = options.moses_lm or options.work.resolve() / "lm5.en.kenlm"
    if not path.exists():
        builder, arpa = (
            options.moses / "bin" / "build_binary",
            language_model(options, "en", "arpa"),
        )
        with atomic_output(path) as partial:
            measure([builder, "probing", arpa, partial])
    return path


def first_lines(options: argparse.Namespace, path: Path) -> list[str]:
    return list(islice(read_lines(path), options.sentences))


def bench_set(options: argparse.Namespace, name: str) -> tuple[list[str], list[str]]:
    bench = options.data / "bench"
    source, target = (first_lines(options, bench / f"{name}.{to}") for to in ("de", "en"))
    return source, target


def describe(texts: Sequence[str], scores: Sequence[float], references: Sequence[str]) -> str:
    bleu = BLEU(tokenize="none", force=True).corpus_score(texts, [references])
    return f"BLEU {bleu.score:.2f}, length ratio {bleu.ratio:.3f}, model score {sum(scores):.1f}"


def time_decoding(
    name: str,
    decoder: Decoder,
    weights: Mapping[str, float],
    test: tuple[Sequence[str], Sequence[str]],
    threads: int,
) -> None:
    wall, cpu = time.perf_counter(), time.process_time()
    lists = decoder.decode(test[0], weights, threads=threads)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    texts, scores = [best.texts[0] for best in lists], [float(best.scores[0]) for best in lists]
    print(f"{name}: {wall:.1f} s wall, {cpu:.1f} s CPU; {describe(texts, scores, test[1])}")


def tune(
    options: argparse.Namespace, decoder: Decoder, dev: tuple[Sequence[str], Sequence[str]]
) -> dict[str, float]:
    settings, cpu = TuningSettings(iterations=options.iterations), time.process_time()
    tuner = Tuner(decoder, dev[0], [[line] for line in dev[1]], settings, threads=options.threads)
    best = tuner.run()
    rounds = ", ".join(f"{entry.bleu:.2f}" for entry in tuner.rounds)
    print(f"tuning: {time.process_time() - cpu:.1f} s CPU; dev BLEU by round {rounds}")
    return best.weights


def compare_tuned(options: argparse.Namespace, ours: System, theirs: System) -> None:
    """Tunes each with its own decoder, and tests whether their BLEU differs by more than chance."""
    outputs = []
    for name, (decoder, sets) in (("ours", ours), ("the peer", theirs)):
        weights, (source, references) = (
            tune(options, decoder, sets("dev2010")),
            sets(options.test_set),
        )
        lists = decoder.decode(source, weights, threads=options.threads)
        texts = [unescape(best.texts[0]) for best in lists]
        references, scores = list(map(unescape, references)), [best.scores[0] for best in lists]
        print(f"{name}, tuned: {describe(texts, scores, references)}", flush=True)
        outputs.append(texts)
    print(significance(outputs[0], outputs[1], references))


def significance(ours: Sequence[str], theirs: Sequence[str], references: Sequence[str]) -> str:
    """By sacrebleu's paired bootstrap."""
    metrics = {"BLEU": BLEU(tokenize="none", force=True)}
    systems = [("theirs", theirs), ("ours", ours)]
    _, results = PairedTest(systems, metrics, [references], "bs", 1000)()
    first, second = (each for each in results["BLEU"] if not isinstance(each, str))
    return f"BLEU differs by {second.score - first.score:+.2f}, with p = {second.p_value:.2f}"


def compare_threads(
    load: Callable[[], Decoder], weights: Mapping[str, float], lines: Sequence[str]
) -> str:
    """The best of three runs, each with a new decoder, since one has caches."""

    def seconds(threads: int) -> float:
        decoder = load()
        start = time.perf_counter()
        decoder.decode(lines, weights, threads=threads)
        return time.perf_counter() - start

    one, two = (min(seconds(threads) for _ in range(3)) for threads in (1, 2))
    return f"{one:.2f} s wall on one thread, {two:.2f} s on two; {one / two:.2f}x"
