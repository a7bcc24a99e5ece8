"""What a translation memory, corrections, confidence and completion achieve on one test set."""

import argparse
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import cycle, islice
from pathlib import Path

from sacrebleu import corpus_bleu, corpus_chrf, sentence_chrf
from scipy.stats import spearmanr

import smtflow
from smtflow.files.reading.readers import Source, read_rows

BANDS = (1, 0.85, 0.7, 0.5, 0)

Pairs = Sequence[Sequence[str]]


def read(paths: Sequence[Path], languages: Sequence[str]) -> list[list[str]]:
    """Reads a source file and its reference, or any files that have both languages."""
    if len(paths) == 2 and paths[0].suffix != paths[1].suffix:
        sides = (read_rows(Source(p, str(p), [e])) for p, e in zip(paths, languages, strict=True))
        return [first + second for first, second in zip(*sides, strict=True)]
    return [
        row for path in paths for row in read_rows(Source(path, str(path), languages)) if all(row)
    ]


def scores(lines: Sequence[str], pairs: Pairs) -> str:
    references = [[target for _, target in pairs]]
    bleu, chrf = corpus_bleu(lines, references).score, corpus_chrf(lines, references).score
    return f"BLEU {bleu:5.2f} chrF {chrf:5.2f}"


def matches(model: Path, pairs: Pairs) -> None:
    translator, sources = smtflow.load(model), [source for source, _ in pairs]
    best = [each[0] for each in translator.nbest(sources, links=False)]
    columns = {
        "both": [each.text for each in best],
        "decoder": translator.without_memory().translate(sources),
        "memory": [each.match.target if each.match else "" for each in best],
    }
    bands = defaultdict(list)
    for at, each in enumerate(best):
        similarity = each.match.similarity if each.match else 0
        band = next(f"from {least:.0%}" for least in BANDS if similarity >= least)
        bands["exact" if each.match and each.match.is_exact else band].append(at)
    for band, rows in [("all", list(range(len(pairs)))), *sorted(bands.items())]:
        own = [pairs[at] for at in rows]
        cells = (f"{name} {scores([e[at] for at in rows], own)}" for name, e in columns.items())
        print(f"{band:10}{len(rows):5}", *cells, sep="   ")


def recall(model: Path, pairs: Pairs) -> None:
    """The pairs are those of the memory itself."""
    targets = defaultdict(set)
    for source, target in pairs:
        targets[source].add(target)
    clear = {source: each.pop() for source, each in targets.items() if len(each) == 1}
    lines = smtflow.load(model).translate(list(clear))
    same = sum(map(str.__eq__, (" ".join(line.split()) for line in lines), clear.values()))
    print(f"{same:,} of {len(clear):,} unambiguous strings come back")


def confidence(model: Path, pairs: Pairs) -> None:
    best = [each[0] for each in smtflow.load(model).nbest([e for e, _ in pairs], links=False)]
    quality = [sentence_chrf(e.text, [pair[1]]).score for e, pair in zip(best, pairs, strict=True)]
    by_word = [each.score / max(1, len(each.text.split())) for each in best]
    for name, values in (("confidence", [e.confidence for e in best]), ("score a word", by_word)):
        print(f"Spearman's correlation of {name} with chrF: {spearmanr(values, quality)[0]:.3f}")
    wrong = defaultdict(list)
    for each, (_, reference) in zip(best, pairs, strict=True):
        for word in filter(str.isalpha, each.text.split()):
            wrong[word in each.doubtful_words].append(word.lower() not in reference.lower())
    for is_doubtful, found in wrong.items():
        kind = "doubtful" if is_doubtful else "other"
        print(
            f"{statistics.fmean(found):.0%} of {len(found):,} {kind} words are not in the reference"
        )


def post_editing(model: Path, pairs: Pairs) -> None:
    with tempfile.TemporaryDirectory() as folder:
        translator, lines = smtflow.load(model, memory=Path(folder, "memory")), []
        print("before:", scores(translator.translate([source for source, _ in pairs]), pairs))
        for source, target in pairs:
            lines += translator.translate([source])
            translator.learn(source, target)
        print("learning each reference:", scores(lines, pairs))


def terms(model: Path, pairs: Pairs) -> None:
    """A made-up word replaces a term in one correction. Does it come up in another sentence?"""
    translator, uses = smtflow.load(model).without_memory(), defaultdict(list)
    sources = list(dict.fromkeys(source for source, _ in pairs if 3 < len(source.split()) < 25))
    for source, (best,) in zip(sources, translator.nbest(sources), strict=True):
        for first, second in best.links:
            word, (start, end) = source[slice(*best.source_words[first])], best.target_words[second]
            is_alone = sum(first == s or second == t for s, t in best.links) == 1
            if is_alone and word.isalpha() and min(len(word), end - start) > 4:
                uses[word].append((source, f"{best.text[:start]}quandrel{best.text[end:]}"))
    held = []
    for earlier, *_, last in [each for each in uses.values() if len(dict(each)) > 1][:150]:
        with tempfile.TemporaryDirectory() as folder:
            learner = smtflow.load(model, memory=Path(folder, "memory"))
            learner.learn(*earlier)
            held.append("quandrel" in learner.translate([last[0]])[0].lower())
    print(f"{sum(held)} of {len(held)} terms carry over")


def median_ms(work: Callable[..., object], pairs: Pairs) -> float:
    times = []
    for pair in pairs:
        start = time.perf_counter()
        work(*pair)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def speed(model: Path, pairs: Pairs, stored: Pairs) -> None:
    def translating(translator: smtflow.Translator) -> str:
        translator.translate(["Ready"])
        single = median_ms(lambda source, _: translator.translate([source]), pairs[:500])
        start = time.perf_counter()
        translator.translate([source for source, _ in pairs[500:1000]])
        return f"translate {single:.1f} ms, {2 * (time.perf_counter() - start):.1f} in a batch"

    print("no memory:", translating(smtflow.load(model).without_memory()))
    for count in (100, 100_000):
        with tempfile.TemporaryDirectory(dir=".") as folder:
            translator = smtflow.load(model, memory=Path(folder, "memory"))
            rows = ("\t".join(pair) + "\n" for pair in islice(cycle(stored), count))
            header = f"{translator.source_language}\t{translator.target_language}\n"
            (table := Path(folder, "pairs.tsv")).write_text(header + "".join(rows))
            new, _ = translator.learn_file(table)
            opening = median_ms(partial(open_and_translate, model, Path(folder, "memory")), [()])
            figures = translating(translator), median_ms(translator.learn, pairs[:200])
            print(
                f"{new:,} corrections: {figures[0]}; learn {figures[1]:.1f} ms; open {opening:.0f}"
            )


def open_and_translate(model: Path, memory: Path) -> None:
    smtflow.load(model, memory=memory).translate(["Ready"])


def completion(model: Path, pairs: Pairs, every: int) -> None:
    """Each word of a reference is predicted from those before it. Marks do not count."""
    translator, right, times = smtflow.load(model), [], []
    for source, target in pairs[::every]:
        words = target.split()
        for at, word in enumerate(words):
            start = time.perf_counter()
            rest = translator.complete(source, "".join(f"{each} " for each in words[:at]))
            times.append(1000 * (time.perf_counter() - start))
            wanted, found = (e.strip('.,;:!?"').lower() for e in (word, [*rest.split(), ""][0]))
            right.append(found == wanted)
    share, median = statistics.fmean(right), statistics.median(times)
    print(f"{share:.1%} of {len(right):,} next words, in a median of {median:.0f} ms")


def main() -> None:
    parts = [
        each.__name__
        for each in (matches, recall, confidence, post_editing, terms, speed, completion)
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("files", type=Path, nargs="+", help="catalogues, or SOURCE REFERENCE")
    parser.add_argument("--parts", nargs="+", choices=parts, required=True)
    parser.add_argument("--stored", type=Path, nargs="+", default=[], help="corrections, for speed")
    parser.add_argument("--every", type=int, default=1, help="complete only each so many sentences")
    options = parser.parse_args()
    translator = smtflow.load(options.model)
    languages = translator.source_language, translator.target_language
    further = {"speed": [read(options.stored, languages)], "completion": [options.every]}
    for part in options.parts:
        globals()[part](options.model, read(options.files, languages), *further.get(part, []))


if __name__ == "__main__":
    main()
