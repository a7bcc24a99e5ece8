"""Decodes the same sentences with a tuned builtin model, and with Moses on that model's export.

BLEU is on lowercased tokens, before any rescoring.
At low pop limits the two searches err differently; --pop-limit tells that from a faulty export.
"""

import argparse
from itertools import islice
from pathlib import Path

from measure import SMTFLOW, measure
from sacrebleu import BLEU

from smtflow.base.config.engines import Installation
from smtflow.base.formats.model_folder import ModelFolder
from smtflow.base.formats.weights import read_weights
from smtflow.base.io.files import read_lines, remove, write_lines
from smtflow.stages.engines.moses.export import INPUT, choose_member
from smtflow.stages.engines.moses.ini import INI
from smtflow.stages.engines.moses.text import unescape
from smtflow.stages.engines.programs import Programs
from smtflow.stages.segment import Segmenter
from smtflow.systems.components.engines import load_decoder


def prepared(options: argparse.Namespace, language: str) -> Path:
    pattern = f"*.TED.{options.test_set}.{options.direction}.{language}.xml"
    [raw] = (options.data / "iwslt" / options.direction).glob(pattern)
    path: Path = options.work / f"{options.test_set}.{language}"
    measure([*SMTFLOW, "prepare", "--lang", language, raw], stdout=path)
    write_lines(path, list(islice(read_lines(path), options.sentences)))
    return path


def builtin_translations(
    options: argparse.Namespace, model: ModelFolder, sentences: list[str]
) -> list[str]:
    member = choose_member(model, None)
    language_models = [model / name for name in member.language_models]
    search = member.search | ({"pop_limit": options.pop_limit} if options.pop_limit else {})
    decoder = load_decoder(member.decoder, model / member.table, language_models, search)
    weights = read_weights(model / str(member.weights), decoder.feature_names)
    return [best.texts[0] for best in decoder.decode(sentences, weights, threads=options.threads)]


def compare(options: argparse.Namespace, model: ModelFolder, source: Path, reference: Path) -> None:
    member = choose_member(model, None)
    join = Segmenter.load(model / member.target_segmenter).join if member.target_segmenter else str
    references = [list(read_lines(reference))]

    def bleu(texts: list[str]) -> float:
        metric = BLEU(tokenize="none", force=True)
        return metric.corpus_score(list(map(join, texts)), references).score

    folder = options.work / member.name
    remove(folder)
    cost = measure([*SMTFLOW, "moses", "export", model.folder, "--input", source, "-o", folder])
    print(f"{member.name}: export {cost}")
    sentences = list(map(unescape, read_lines(folder / INPUT)))
    ours = builtin_translations(options, model, sentences)
    print(f"  builtin: BLEU {bleu(ours):.2f} on {len(ours)} sentences", flush=True)

    programs = Programs("moses", Installation(folder=str(options.moses)))
    for engine in options.engines:
        output = folder / f"{engine}.out"
        # moses.ini names its files relative to the working folder.
        command = ["env", "-C", folder, programs.path(engine), "-f", INI]
        if options.pop_limit:
            command += ["-cube-pruning-pop-limit", options.pop_limit, "-stack", options.pop_limit]
        cost = measure([*command, "-threads", options.threads], folder / INPUT, output)
        theirs = list(map(unescape, read_lines(output)))
        same = sum(first == second for first, second in zip(ours, theirs, strict=True))
        difference = bleu(theirs) - bleu(ours)
        print(
            f"  {engine}: BLEU {bleu(theirs):.2f} ({difference:+.2f}); "
            f"{same} translations are the same; with loading {cost}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder")
    parser.add_argument("work", type=Path, help="a folder for the exports")
    parser.add_argument("models", type=Path, nargs="+", help="builtin phrase or Hiero models")
    parser.add_argument("--moses", type=Path, required=True, help="Moses's folder")
    parser.add_argument("--engines", nargs="+", default=["moses"], choices=("moses", "moses2"))
    parser.add_argument("--direction", default="de-en", choices=("de-en", "en-de"))
    parser.add_argument("--test-set", default="dev2010", choices=("dev2010", "tst2010"))
    parser.add_argument("--sentences", type=int, help="decode only the first sentences")
    parser.add_argument("--pop-limit", type=int, help="for both, in place of the model's")
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    options.work.mkdir(parents=True, exist_ok=True)
    source, reference = (prepared(options, language) for language in options.direction.split("-"))
    for folder in options.models:
        compare(options, ModelFolder(folder), source, reference)


if __name__ == "__main__":
    main()
