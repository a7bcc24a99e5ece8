"""Tunes the phrase-based system on the bench corpus's dev2010, and scores tst2010.

With --moses, mert-moses.pl then tunes with Moses2, from the same weights and with the same table,
LM, search limits, optimiser, iterations and n-best size. Both keep the round that is best on dev.
Filtering the table and making it a probing table are not timed. Our decoder translates the test
set with both sets of weights.
"""

import argparse
import shutil
from itertools import islice
from pathlib import Path

from chart_common import language_model
from measure import SMTFLOW, Cost, measure, speed_up
from phrase import full_table
from phrase_decoding import moses_config

from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.config.tuning import TuningSettings
from smtflow.base.io.files import read_json, read_lines, read_parallel, write_json, write_lines
from smtflow.stages.decode.phrase import PhraseDecoder
from smtflow.stages.evaluate.bleu import corpus_bleu
from smtflow.stages.phrases.moses import read_moses_weights


def bench_set(options: argparse.Namespace, name: str, sentences: int | None) -> list[Path]:
    paths = [options.work.resolve() / f"{name}-{sentences or 'all'}.{to}" for to in ("de", "en")]
    for path in paths:
        lines = read_lines(options.data / "bench" / f"{name}{path.suffix}")
        write_lines(path, islice(lines, sentences))
    return paths


def model(options: argparse.Namespace) -> list[object]:
    search = ["--search", f"{{pop_limit: {options.pop_limit}}}"]
    return [options.table, "--lm", options.lm, *search, "--threads", options.threads]


def test_bleu(options: argparse.Namespace, weights: Path) -> float:
    source, references = bench_set(options, "tst2010", options.test_sentences)
    output = options.work / "out"
    measure([*SMTFLOW, "decode", *model(options), source, "--weights", weights, "-o", output])
    return corpus_bleu(list(read_lines(output)), list(read_parallel(references)))


def tune_ours(options: argparse.Namespace, settings: TuningSettings) -> Cost:
    source, references = bench_set(options, "dev2010", options.sentences)
    weights = options.work / "weights"
    flags = ["--reference", references, "--settings", settings.model_dump_json(), "-o", weights]
    cost = measure([*SMTFLOW, "tune", *model(options), source, *flags])
    rounds = read_json(weights.with_suffix(".json"))["rounds"]
    print(f"  smtflow: {cost}; {len(rounds)} decodes, dev BLEU", *(f"{b:.2f}" for b in rounds))
    print(f"    tst2010 BLEU {test_bleu(options, weights):.2f}", flush=True)
    return cost


def tune_moses(options: argparse.Namespace, settings: TuningSettings) -> Cost:
    source, references = bench_set(options, "dev2010", options.sentences)
    folder, moses = options.work.resolve() / "mert", options.moses.resolve()
    shutil.rmtree(folder, ignore_errors=True)
    # Our tuning starts from the weights of Moses's training script.
    decoder = PhraseDecoder(options.table, [options.lm], PhraseSearchSettings())
    config = moses_config(options, source, decoder.default_weights)
    limits = f"-cube-pruning-pop-limit {options.pop_limit} -stack {options.pop_limit}"
    flags = {
        "working-dir": folder,
        "mertdir": moses / "bin",
        "decoder-flags": f"-threads {options.threads} {limits}",
        "threads": options.threads,
        "nbest": settings.nbest,
        "maximum-iterations": settings.iterations,
    }
    command = ["perl", moses / "scripts" / "training" / "mert-moses.pl", source, references]
    command += [moses / "bin" / "moses2", config, "--no-filter-phrase-table", "--predictable-seeds"]
    command += ["--return-best-dev", *(f"--{flag}={value}" for flag, value in flags.items())]
    if settings.method == "mira":
        command += ["--batch-mira", f"--batch-mira-args=-J {settings.epochs} {options.kbmira}"]
    else:
        command += [f"--random-restarts={settings.restarts}"]
    cost = measure(command, stderr=options.work / "mert.log")
    outputs = [folder / f"run{number + 1}.out" for number in range(settings.iterations)]
    wanted = list(read_parallel(references))
    rounds = [corpus_bleu(list(read_lines(path)), wanted) for path in outputs if path.exists()]
    print(
        f"  mert-moses.pl: {cost}; {len(rounds)} decodes, dev BLEU", *(f"{b:.2f}" for b in rounds)
    )
    write_json(folder / "weights", read_moses_weights(folder / "moses.ini"))
    print(f"    tst2010 BLEU {test_bleu(options, folder / 'weights'):.2f}")
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds bench/")
    parser.add_argument("work", type=Path)
    parser.add_argument("settings", nargs="*", default=["{}"], help="one tuning run for each")
    parser.add_argument("--table", type=Path, help="the bench corpus's table, if it is made")
    parser.add_argument("--lm", type=Path, help="its 5-gram model as a binary store")
    parser.add_argument("--moses", type=Path, help="a built mosesdecoder folder")
    parser.add_argument("--moses-lm", type=Path, help="the same model as a KenLM binary")
    parser.add_argument("--kbmira", default="--model-bg", help="further flags of Moses's MIRA")
    parser.add_argument("--sentences", type=int, help="tune on only the first sentences")
    parser.add_argument("--test-sentences", type=int, help="score only the first sentences")
    parser.add_argument("--pop-limit", type=int, default=400)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--memory-mb", type=int, default=4000)
    options = parser.parse_args()

    options.table = full_table(options)
    options.lm = options.lm or language_model(options, "en")
    for text in options.settings:
        print(f"{text}:")
        settings = TuningSettings.parse(text, folds=0)  # Moses fits no held-out weights.
        ours = tune_ours(options, settings)
        if options.moses:
            print(f"  ours is {speed_up(ours, tune_moses(options, settings))}")


if __name__ == "__main__":
    main()
