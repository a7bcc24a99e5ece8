"""The cost of preparing the TED corpus, and dev2010's German unknown-word rate by segmentation."""

import argparse
import json
from pathlib import Path

import yaml
from measure import SMTFLOW, measure

CATALOGUE = Path(__file__).resolve().parents[1] / "config" / "catalogue.yaml"
METHODS = {
    "compounds": {"method": "compounds"},
    "compounds-unrestricted": {"method": "compounds", "min_part_length": 3, "max_word_count": None},
    "bpe": {"method": "bpe"},
    "unigram": {"method": "unigram"},
}


def prepare(data: Path, work: Path, pairs: int | None) -> None:
    corpora = yaml.safe_load(CATALOGUE.read_bytes())["corpora"]
    for name in ("ted-train", "ted-dev2010"):
        options = ["--settings", json.dumps(corpora[name]), "--data-dir", data, "-o", work / name]
        print(f"read-corpus {name}: {measure([*SMTFLOW, 'read-corpus', *options])}")
    command: list[object] = [*SMTFLOW, "clean", "-o", work / "clean"]
    for name in ("tokens.de", "tokens.en"):
        command += [work / "ted-train" / name, "--held-out", work / "ted-dev2010" / name]
    print(f"clean: {measure([*command, '--settings', json.dumps({'max_pairs': pairs})])}")


def segment(work: Path, name: str) -> None:
    model, output = work / f"{name}.model", work / f"dev2010.{name}"
    options = ["--settings", json.dumps(METHODS[name]), "-o", model]
    training = measure([*SMTFLOW, "train-segmenter", work / "clean/tokens.de", *options])
    measure([*SMTFLOW, "segment", model, work / "ted-dev2010/tokens.de", "-o", output])
    counts = json.loads(Path(f"{output}.json").read_bytes())
    before, after = (
        f"{counts[f'unknown_{unit}']} of {counts[unit]} "
        f"({counts[f'unknown_{unit}'] / counts[unit]:.2%})"
        for unit in ("words", "tokens")
    )
    print(f"{name}: unknown {before} before, {after} after; training {training}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data_dir")
    parser.add_argument("work", type=Path, help="a folder for the outputs")
    parser.add_argument("--pairs", type=int, help="train on the first so many pairs")
    parser.add_argument("--methods", nargs="*", choices=METHODS, default=list(METHODS))
    arguments = parser.parse_args()
    prepare(arguments.data, arguments.work, arguments.pairs)
    for name in arguments.methods:
        segment(arguments.work, name)


if __name__ == "__main__":
    main()
