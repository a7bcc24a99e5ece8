"""Tunes the phrase-based system on the bench corpus's dev2010, and scores tst2010."""

import argparse
from pathlib import Path

from measure import SMTFLOW, measure
from phrase import full_table, language_model

from smtflow.evaluate.bleu import corpus_bleu
from smtflow.text.files import read_json, read_lines, read_parallel


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds bench/")
    parser.add_argument("work", type=Path)
    parser.add_argument("settings", nargs="*", default=["{}"], help="one tuning run for each")
    parser.add_argument("--table", type=Path, help="the bench corpus's table, if it is made")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--memory-mb", type=int, default=4000)
    options = parser.parse_args()

    bench, weights, output = options.data / "bench", options.work / "weights", options.work / "out"
    model = [full_table(options), "--lm", language_model(options, "lm5.bin")]
    model += ["--threads", options.threads]
    for settings in options.settings:
        dev = [bench / "dev2010.de", "--reference", bench / "dev2010.en"]
        cost = measure([*SMTFLOW, "tune", *model, *dev, "--settings", settings, "-o", weights])
        rounds = read_json(weights.with_suffix(".json"))["rounds"]
        print(f"{settings}: {cost}; dev BLEU", *(f"{score:.2f}" for score in rounds))
        test = [bench / "tst2010.de", "--weights", weights]
        measure([*SMTFLOW, "decode", *model, *test, "-o", output])
        score = corpus_bleu(list(read_lines(output)), list(read_parallel(bench / "tst2010.en")))
        print(f"  tst2010 BLEU {score:.2f}", flush=True)


if __name__ == "__main__":
    main()
