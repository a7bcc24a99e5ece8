"""Speed and perplexity of word classes and the recurrent language model, on the bench corpus.

    python benchmarks/rnnlm.py DATA WORK [--parts classes speed perplexity nbest] [--nbest FILE]

`nbest` scores a decoder's lists with the model that `perplexity` leaves in WORK.
"""

import argparse
import gzip
import subprocess
import time
from collections.abc import Callable
from itertools import islice
from pathlib import Path

import numpy as np
from measure import SMTFLOW, measure
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from smtflow.base.config.rnnlm import RnnlmSettings
from smtflow.base.formats.nbest import read_nbest
from smtflow.base.io.files import read_lines
from smtflow.base.io.numbered import number_words
from smtflow.stages.rnnlm.model import RnnLanguageModel
from smtflow.stages.rnnlm.network import Network, initial_network
from smtflow.stages.rnnlm.optimiser import (
    DENSE,
    Moments,
    Optimiser,
    minibatch_count,
    shuffled_streams,
)
from smtflow.stages.rnnlm.vocabulary import build_vocabulary


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Wall and CPU seconds."""
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - cpu


def word_classes(text: Path, options: argparse.Namespace) -> None:
    command = ["word-classes", text, "-o", options.work / "classes", "--threads", options.threads]
    print(f"128 word classes: {measure([*SMTFLOW, *command])}")


def multiply_adds_per_word(network: Network, tokens: NDArray[np.uint32], bptt: int) -> float:
    """A weight serves three products, but no gradient goes back from a minibatch's first step."""
    weights, sizes = network.weights, np.diff(network.vocabulary.class_offsets)
    dense = sum(weights[name].size for name in DENSE if name in weights)
    class_size = np.repeat(np.where(sizes > 1, sizes, 0), sizes)[tokens].mean()
    within_class = class_size * len(weights["recurrent"])
    return 3 * (dense + within_class) - weights["recurrent"].size / bptt


def blas_multiply_adds_per_second(rows: int, hidden: int) -> float:
    """On one thread, for a whole minibatch times a square matrix that stays in the cache."""
    threadpool_limits(1, user_api="blas")
    left, right = np.ones((rows, hidden), np.float32), np.ones((hidden, hidden), np.float32)
    result = np.empty_like(left)
    repeats = max(1, int(1e10 / (rows * hidden**2)))
    _, cpu = timed(lambda: [np.matmul(left, right, out=result) for _ in range(repeats)])
    return repeats * rows * hidden**2 / cpu


def training_speed(text: Path, options: argparse.Namespace) -> None:
    """Times the first minibatches, with the vocabulary and classes of the whole text."""
    settings = RnnlmSettings.parse(options.speed_settings)
    numbered = number_words(read_lines(text))
    vocabulary, tokens = build_vocabulary(numbered, settings, None, 1, options.threads)
    network = initial_network(vocabulary, tokens, settings, 1)
    optimiser = Optimiser(network, Moments.initial(network.weights), settings, 1, options.threads)
    streams = shuffled_streams(tokens, settings, np.random.default_rng(1))
    steps, rows = settings.bptt, settings.bptt * settings.streams
    count = minibatch_count(min(len(tokens), options.speed_words), settings)
    wall, cpu = timed(
        lambda: [
            optimiser.learn(streams[update * steps : (update + 1) * steps + 1], update, 1)
            for update in range(count)
        ]
    )
    words = count * rows
    achieved = multiply_adds_per_word(network, tokens, steps) * words / cpu
    share = achieved / blas_multiply_adds_per_second(rows, settings.hidden)
    print(
        f"Training on {options.threads} threads: {words / wall:.0f} words a second, "
        f"{words / cpu:.0f} a CPU second, {share:.2f} of the speed of BLAS alone"
    )


def perplexity(text: Path, options: argparse.Namespace) -> None:
    """Training holds out its own sentences, so the dev set decides only the mixture's weight."""
    model, ngram = options.work / "rnnlm.bin", options.work / "ngram.bin"
    training = ["train-rnnlm", text, "-o", model, "--settings", options.settings]
    print(f"Training: {measure([*SMTFLOW, *training, '--threads', options.threads])}", flush=True)
    measure([*SMTFLOW, "lm", "train", text, "--order", 5, "-o", ngram])
    dev = options.data / "bench" / f"dev2010.{options.lang}"
    subprocess.run([*SMTFLOW, "rnnlm-perplexity", model, dev, "--ngram", ngram], check=True)


def nbest_speed(_: Path, options: argparse.Namespace) -> None:
    if options.nbest is None:
        print("N-best scoring is skipped: it needs --nbest.")
        return
    model = RnnLanguageModel(options.work / "rnnlm.bin")
    lists = [entries.texts for entries in islice(read_nbest(options.nbest), options.lists)]
    whole = timed(lambda: [model.score_sentences(texts) for texts in lists])[1]
    shared = timed(lambda: [model.score_nbest(texts) for texts in lists])[1]
    print(
        f"{sum(map(len, lists))} hypotheses in {len(lists)} lists: {whole:.2f} s CPU whole, "
        f"{shared:.2f} s with shared prefixes, {whole / shared:.1f} times as fast"
    )


PARTS = {
    "classes": word_classes,
    "speed": training_speed,
    "perplexity": perplexity,
    "nbest": nbest_speed,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="The folder that holds bench/.")
    parser.add_argument("work", type=Path)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--lang", default="en")
    parser.add_argument("--sentences", type=int, help="Use only the first ones of the corpus.")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--settings", default="{}", help="Of the model trained for perplexity.")
    parser.add_argument("--speed-settings", default="{}", help="By default the paper's sizes.")
    parser.add_argument("--speed-words", type=int, default=200_000)
    parser.add_argument("--nbest", type=Path, help="A decoder's n-best file.")
    parser.add_argument("--lists", type=int, default=20, help="How many of its lists to score.")
    options = parser.parse_args()

    options.work.mkdir(parents=True, exist_ok=True)
    text = options.work / f"train.{options.lang}"
    with gzip.open(options.data / "bench" / f"train.{options.lang}.gz") as corpus:
        text.write_bytes(b"".join(islice(corpus, options.sentences)))
    for part in options.parts:
        PARTS[part](text, options)


if __name__ == "__main__":
    main()
