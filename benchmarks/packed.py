"""A packed model beside its original and beside t5-small: size, BLEU, and sentences a CPU second.

    python benchmarks/packed.py SOURCE REFERENCE MODEL... [--t5 FOLDER]

The texts are raw, and the models translate German into English. t5-small cannot, so it translates
the references into German, in int8 with a beam of 2. It is converted into FOLDER, which needs the
extra `neural`. Everything runs on one thread, and loading is timed apart.
"""

import argparse
import tempfile
import time
from pathlib import Path

from measure import SMTFLOW, measure
from sacrebleu import BLEU

from smtflow.base.io.files import read_lines, write_lines

T5 = "google-t5/t5-small"


def report(model: Path, source: Path, references: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        first, output = Path(folder, "first"), Path(folder, "output")
        write_lines(first, [next(read_lines(source))])
        # The first run brings the files into memory.
        _, loading, whole = (
            measure([*SMTFLOW, "translate", model, text], stdout=output)
            for text in (first, first, source)
        )
        bleu = BLEU().corpus_score(list(read_lines(output)), [references]).score
    megabytes = sum(file.stat().st_size for file in model.rglob("*") if file.is_file()) / 1e6
    print(
        f"{model}: {megabytes:.1f} MB, BLEU {bleu:.2f}, "
        f"{len(references) / (whole - loading).cpu_seconds:.1f} sentences a CPU second after "
        f"{loading.cpu_seconds:.1f} s of loading, in {whole.peak_megabytes:.0f} MB",
        flush=True,
    )


def report_t5(folder: Path, lines: list[str]) -> None:
    import ctranslate2
    from transformers import AutoTokenizer

    if not folder.exists():
        ctranslate2.converters.TransformersConverter(T5).convert(str(folder), quantization="int8")
    pieces = AutoTokenizer.from_pretrained(T5)
    network = ctranslate2.Translator(str(folder), compute_type="int8", intra_threads=1)
    prompts = [pieces.tokenize(f"translate English to German: {line}</s>") for line in lines]
    for batch in (16, 64):
        start = time.process_time()
        network.translate_batch(prompts, beam_size=2, max_batch_size=batch)
        speed = len(lines) / (time.process_time() - start)
        print(f"t5-small in batches of {batch}: {speed:.1f} sentences a CPU second", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("reference", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--t5", type=Path, help="where to keep t5-small")
    options = parser.parse_args()
    references = list(read_lines(options.reference))
    for model in options.models:
        report(model, options.source, references)
    if options.t5:
        report_t5(options.t5, references)


if __name__ == "__main__":
    main()
