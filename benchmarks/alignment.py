"""Time and error rate of word alignment, with gold-aligned pairs appended to the bench corpus."""

import argparse
import gzip
from itertools import islice
from pathlib import Path

from measure import SMTFLOW, measure

from smtflow.align.error_rate import alignment_error_rate
from smtflow.text.files import write_lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds bench/")
    parser.add_argument("work", type=Path)
    parser.add_argument("settings", nargs="*", default=["{}"], help="one run for each")
    parser.add_argument("--pairs", type=int, help="use only the first so many pairs")
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()

    gold = options.data / "gold-alignments" / "europarl100"
    texts = [options.work / f"train.{language}" for language in ("de", "en")]
    for text in texts:
        with gzip.open(options.data / "bench" / f"{text.name}.gz", "rb") as corpus:
            lines = [line.decode().rstrip("\n") for line in islice(corpus, options.pairs)]
        write_lines(text, lines + gold.with_suffix(text.suffix).read_text("utf-8-sig").splitlines())
    for number, settings in enumerate(options.settings):
        links = options.work / f"links.{number}"
        arguments = ["-o", links, "--settings", settings, "--threads", options.threads]
        cost = measure([*SMTFLOW, "align", *texts, *arguments])
        scores = alignment_error_rate(links, gold.with_suffix(".align"))
        print(settings, cost, *(f"{name} {value:.1f}" for name, value in scores.items()), sep="; ")


if __name__ == "__main__":
    main()
