"""How many TED pairs, hidden in the general-domain pool, data selection finds again.

    python benchmarks/selection.py DATA WORK [--lm ngram rnnlm] [--settings '{ngram: {order: 3}}']

DATA holds ted/train.{de,en}.gz and general/*.{de,en}.gz.
"""

import argparse
import random
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from measure import SMTFLOW, Cost, measure

from smtflow.base.config.select import ChoiceSettings, SelectionSettings
from smtflow.base.io.decoding import read_user_lines
from smtflow.base.io.files import write_lines
from smtflow.language.tokens.tokenise import lowercase, retokenise, tokenise
from smtflow.stages.select.choose import mark_best, read_scores

LANGUAGES = ("de", "en")
MAX_WORDS = 80

Pair = tuple[str, ...]


def read_pairs(stem: Path, tokenised: bool, limit: int | None) -> Iterator[Pair]:
    """Tokenised, lowercased and cut to length in one way, whatever the corpus."""
    prepare = retokenise if tokenised else tokenise
    sides = [read_user_lines(Path(f"{stem}.{language}.gz")) for language in LANGUAGES]
    for lines in islice(zip(*sides, strict=True), limit):
        pair = tuple(map(lowercase, map(prepare, lines, LANGUAGES)))
        if all(line and line.count(" ") < MAX_WORDS for line in pair):
            yield pair


def write_pairs(stem: Path, pairs: list[Pair]) -> list[Path]:
    paths = [stem.with_suffix(f".{language}") for language in LANGUAGES]
    for side, path in enumerate(paths):
        write_lines(path, (pair[side] for pair in pairs))
    return paths


def read_corpora(data: Path, limit: int | None) -> tuple[list[Pair], list[Pair]]:
    """TED's pairs are made distinct, so that no hidden pair is also in the in-domain text."""
    ted = list(dict.fromkeys(read_pairs(data / "ted" / "train", True, limit)))
    general: list[Pair] = []
    for path in sorted((data / "general").glob("*.de.gz")):
        stem = path.with_name(path.name.removesuffix(".de.gz"))
        general += read_pairs(stem, stem.suffix == ".tok", limit)
    return ted, general


def train_models(
    sample: Path, domain: str, kind: str, settings: SelectionSettings, threads: int
) -> tuple[list[Path], Cost]:
    command = ["lm", "train"] if kind == "ngram" else ["train-rnnlm"]
    options = ["--settings", getattr(settings, kind).model_dump_json(), "--threads", threads]
    models = [sample.with_name(f"{domain}.{language}.{kind}") for language in LANGUAGES]
    costs = [
        measure([*SMTFLOW, *command, sample / f"{domain}.{language}", "-o", model, *options])
        for language, model in zip(LANGUAGES, models, strict=True)
    ]
    return models, costs[0] + costs[1]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--lm", nargs="+", choices=["ngram", "rnnlm"], default=["ngram", "rnnlm"])
    parser.add_argument("--settings", default="{}", help="the selection section of a config")
    parser.add_argument("--hidden", type=int, default=5000, help="TED pairs to hide")
    parser.add_argument("--top", type=int, default=10_000, help="pairs to select")
    parser.add_argument("--lines", type=int, help="read only this many lines of each corpus")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1)
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    work, settings = arguments.work, SelectionSettings.parse(arguments.settings)
    ted, general = read_corpora(arguments.data, arguments.lines)
    random.Random(arguments.seed).shuffle(ted)
    in_domain = write_pairs(work / "ted", ted[arguments.hidden :])
    # Last, where they lose every tie.
    pool = write_pairs(work / "pool", general + ted[: arguments.hidden])
    pool_size = len(general) + arguments.hidden
    print(f"{arguments.hidden} of {pool_size} pairs are TED's")
    print(f"recall by chance: {min(arguments.top / pool_size, 1):.1%}")

    sample, scores, languages = work / "sample", work / "scores", ["--languages", *LANGUAGES]
    options = ["--settings", settings.sample.model_dump_json(), "--seed", arguments.seed]
    command = [*SMTFLOW, "select", "sample", *in_domain, *pool, *languages, *options]
    print(f"sampling: {measure([*command, '-o', sample])}")
    for kind in arguments.lm:
        command = [*SMTFLOW, "select", "score", *pool, *languages, "--sample", sample, "-o", scores]
        command += ["--threads", arguments.threads]
        # The second criterion needs the first one's models and four more.
        for criterion, domain in (("in_domain", "in_domain"), ("difference", "general")):
            models, training = train_models(sample, domain, kind, settings, arguments.threads)
            command += [f"--{domain.replace('_', '-')}-models", *models]
            if criterion == "difference":
                models, more = train_models(sample, "second", kind, settings, arguments.threads)
                command += ["--second-models", *models]
                training += more
            scoring = measure(command)
            chosen = mark_best(read_scores([scores]), ChoiceSettings(count=arguments.top))
            recall = np.mean(chosen[len(general) :])
            print(f"{kind}, {criterion}: recall in the top {arguments.top} is {recall:.1%}")
            print(f"  {domain} models: {training}; scoring: {scoring}", flush=True)


if __name__ == "__main__":
    main()
