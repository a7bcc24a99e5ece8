"""Speed and agreement of the n-gram estimator, and the effect of interpolation.

    python benchmarks/lm.py DATA WORK [--parts train agree interpolate] [--kenlm-bin FOLDER]

DATA holds bench/ and general/. FOLDER holds KenLM's lmplz and build_binary.
"""

import argparse
from itertools import islice
from pathlib import Path

import numpy as np
from measure import SMTFLOW, measure, speed_up

from smtflow.base.io.files import read_json, read_lines, split_tokens, write_lines
from smtflow.language.tokens.tokenise import lowercase, retokenise, tokenise
from smtflow.stages.lm.files import read_sentences
from smtflow.stages.lm.model import LanguageModel

# What lmplz -o 5 reports for bench/train.en.gz.
LMPLZ_COUNTS = [46_033, 493_851, 1_239_273, 1_736_953, 1_894_034]


def train_command(text: Path, order: int, model: Path, threads: int) -> list[object]:
    return [*SMTFLOW, "lm", "train", text, "--order", order, "-o", model, "--threads", threads]


def time_training(text: Path, test: Path, work: Path, threads: int, kenlm_bin: Path | None) -> None:
    ours = measure(train_command(text, 5, work / "lm5.bin", threads))
    print(f"text to binary store: {ours}")
    if kenlm_bin is None:
        return
    arpa = work / "lmplz.arpa"
    theirs = measure([kenlm_bin / "lmplz", "-o", 5, "-S", "1G", "-T", work], text, arpa)
    theirs += measure([kenlm_bin / "build_binary", "probing", arpa, work / "kenlm.bin"])
    print(f"lmplz and build_binary: {theirs}")
    print(f"ours is {speed_up(ours, theirs)}")
    compare_perplexities(work / "lm5.bin", work / "kenlm.bin", list(read_sentences(test)))


def compare_perplexities(store: Path, kenlm_binary: Path, test: list[str]) -> None:
    import kenlm

    peer = kenlm.Model(str(kenlm_binary))
    scores = [score for sentence in test for score, _, _ in peer.full_scores(sentence)]
    ours = LanguageModel(store).perplexity(test).perplexity
    print(f"tst2010 perplexity: {ours:.3f} ours, {10 ** -np.mean(scores):.3f} KenLM's")


def check_agreement(text: Path, bench: Path, work: Path, threads: int, is_recorded: bool) -> None:
    import kenlm

    store, arpa = work / "lm5.bin", work / "lm5.arpa"
    measure(train_command(text, 5, store, threads))
    print(f"text to ARPA: {measure(train_command(text, 5, arpa, threads))}")
    model, test = LanguageModel(store), list(read_sentences(bench / "tst2010.en"))
    print(f"n-grams: {model.counts}; tst2010 perplexity {model.perplexity(test).perplexity:.2f}")
    if is_recorded:
        expected = np.loadtxt(bench / "peers" / "tst2010.lmplz5.log10")
        gap = np.abs(model.sentence_scores(test) - expected).max()
        print(f"counts equal lmplz's: {model.counts == LMPLZ_COUNTS}")
        print(f"largest gap to lmplz's sentence scores: {gap:.1e}")
    peer = kenlm.Model(str(arpa))
    scores = [score for sentence in test for score, _, _ in peer.full_scores(sentence)]
    gap = np.abs(model.text_scores(test).log10 - scores).max()
    print(f"largest gap to kenlm's word scores: {gap:.1e}")


def prepare(source: Path, target: Path, tokenised: bool, limit: int | None) -> Path:
    split = retokenise if tokenised else tokenise
    lines = islice(read_sentences(source), limit)
    write_lines(target, (lowercase(split(line, "en")) for line in lines))
    return target


def total_probability(model: LanguageModel, context: list[str], words: list[str]) -> float:
    """Adds up the probabilities of the words, an unknown word and the end, after a context."""
    start = " ".join(context)
    scores = model.text_scores(f"{start} {word}" for word in [*words, "NEVER-SEEN", ""])
    return float((10 ** scores.log10[scores.starts + len(context)].astype(np.float64)).sum())


def check_interpolation(data: Path, work: Path, threads: int, limit: int | None) -> None:
    texts = [prepare(data / "bench" / "train.en.gz", work / "ted.en", True, limit)]
    for source in sorted((data / "general").glob("*.en.gz")):
        texts.append(prepare(source, work / source.stem, ".tok." in source.name, limit))
    dev = prepare(data / "bench" / "dev2010.en", work / "dev.en", True, None)
    parts = [text.with_suffix(".bin") for text in texts]
    for text, part in zip(texts, parts, strict=True):
        measure(train_command(text, 6, part, threads))
    merged = work / "merged.bin"
    command = [*SMTFLOW, "lm", "interpolate", *parts, "--dev", dev, "-o", merged]
    print(f"interpolating {len(parts)} 6-gram models: {measure([*command, '--threads', threads])}")

    counts = read_json(work / "merged.bin.json")
    for text, found in zip(texts, counts["parts"], strict=True):
        weight, perplexity = found["weight"], found["dev_perplexity"]
        print(f"  {text.stem}: weight {weight:.3f}, dev perplexity {perplexity:.1f}")
    print(f"  exact mixture: {counts['mixture_dev_perplexity']:.1f}")
    print(f"  merged: {counts['dev_perplexity']:.1f}, with {sum(counts['ngrams'])} n-grams")
    words = sorted(
        {word for text in texts for line in read_lines(text) for word in split_tokens(line)}
    )
    contexts = [split_tokens(line)[: n % 6] for n, line in enumerate(islice(read_lines(dev), 12))]
    model = LanguageModel(merged)
    gap = max(abs(total_probability(model, context, words) - 1) for context in contexts)
    print(f"  largest gap to a sum of one, in {len(contexts)} contexts: {gap:.1e}")


def main() -> None:
    parts = ["train", "agree", "interpolate"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--kenlm-bin", type=Path)
    parser.add_argument("--lines", type=int, help="train on only this many lines of each text")
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    bench, work, threads = arguments.data / "bench", arguments.work, arguments.threads
    text = work / "train.en"
    write_lines(text, islice(read_sentences(bench / "train.en.gz"), arguments.lines))
    if "train" in arguments.parts:
        time_training(text, bench / "tst2010.en", work, threads, arguments.kenlm_bin)
    if "agree" in arguments.parts:
        is_recorded = arguments.lines is None and (bench / "peers").is_dir()
        check_agreement(text, bench, work, threads, is_recorded)
    if "interpolate" in arguments.parts:
        check_interpolation(arguments.data, work, threads, arguments.lines)


if __name__ == "__main__":
    main()
