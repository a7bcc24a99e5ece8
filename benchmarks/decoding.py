"""How the phrase-based and Hiero decoders scale with threads, and how soon a model answers.

Parts: phrase and hiero (`smtflow decode` on one thread and on several, with loading left out and
Hiero's extraction of rules included); start (`smtflow translate` on one line, from a model folder).
As many one-thread processes at once show what the machine itself allows.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median

import chart_common as common
from measure import SMTFLOW, measure

from smtflow.base.io.files import read_json, write_lines

PARTS = ("phrase", "hiero", "start")
RUNS = 3
STARTS = 5


def table(options: argparse.Namespace, decoder: str) -> Path:
    command, name = {
        "phrase": ("extract-phrases", "phrases"),
        "hiero": ("extract-hiero", "hiero"),
    }[decoder]
    path: Path = options.work / f"{name}{options.pairs or ''}.bin"
    if not path.exists():
        corpus = common.corpus(options, options.pairs)
        measure([*SMTFLOW, command, *corpus, "-o", path, "--threads", options.threads])
    return path


def thread_scaling(options: argparse.Namespace, decoder: str) -> None:
    text = options.work / "input"
    source = options.data / "bench" / f"{options.test_set}.de"
    write_lines(text, common.first_lines(options, source))
    model = [table(options, decoder), options.lm or common.language_model(options, "en")]
    for path in model:
        measure(["cat", path])  # So that the first run finds it in memory too.
    command = [*SMTFLOW, "decode", model[0], text, "--lm", model[1], "--decoder", decoder]
    command += ["--search", options.search]
    outputs = [options.work / f"output{number}" for number in range(options.threads)]
    translations = set()

    def seconds(output: Path, threads: int = 1) -> float:
        measure([*command, "-o", output, "--threads", threads])
        translations.add(output.read_bytes())
        return read_json(output.with_suffix(".json"))["seconds"]

    with ThreadPoolExecutor(options.threads) as pool:
        runs = [
            (
                seconds(outputs[0]),
                seconds(outputs[0], options.threads),
                mean(pool.map(seconds, outputs)),
            )
            for _ in range(RUNS)
        ]
    one, several, apart = map(median, zip(*runs, strict=True))
    print(
        f"{decoder}, after loading: {one:.2f} s on one thread, {several:.2f} s on "
        f"{options.threads}; {one / several:.2f} times as fast, where separate processes reach "
        f"{options.threads * one / apart:.2f}; the same output: {len(translations) == 1}"
    )


def first_translation(options: argparse.Namespace) -> None:
    if options.model is None:
        print("The first translation is skipped: it needs --model.")
        return
    text, output = options.work / "input", options.work / "output"
    write_lines(text, [options.line])
    command = [*SMTFLOW, "translate", options.model, text]
    first, *costs = (measure(command, stdout=output) for _ in range(1 + STARTS))
    walls = [cost.wall_seconds for cost in costs]
    print(f"{options.line} -> {output.read_text().strip()}\n  the first run: {first}")
    print(
        f"  the median of {STARTS} more: {median(walls):.2f} s wall ({min(walls):.2f} to "
        f"{max(walls):.2f}), {median(cost.cpu_seconds for cost in costs):.2f} s CPU"
    )


def main() -> None:
    parser = common.common_parser(__doc__)
    parser.set_defaults(threads=2)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--model", type=Path, help="such as results/ted/de-en/pbmt/model")
    parser.add_argument("--line", default="Morgen fahren wir mit dem Zug in die Berge.")
    options = parser.parse_args()
    for part in options.parts:
        if part == "start":
            first_translation(options)
        else:
            thread_scaling(options, part)


if __name__ == "__main__":
    main()
