"""Steps 4 to 7 of Moses's train-model.perl: word probabilities, extraction, scoring, reordering.

The programs are called as that script calls them, but with no shell and on uncompressed files.
"""

import gzip
import shutil
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from smtflow import _native
from smtflow.base.config.chart import HieroExtractSettings
from smtflow.base.config.phrase import PhraseTableSettings
from smtflow.base.errors import InputError
from smtflow.base.io.files import atomic_output, read_parallel, remove, split_tokens, write_json
from smtflow.stages.engines.moses import GET_LEXICAL, check_settings, required_programs
from smtflow.stages.engines.moses.probing import create_probing_table
from smtflow.stages.engines.moses.table import (
    DESCRIPTION,
    REORDERING_TABLE,
    REORDERING_TYPES,
    TABLE,
    TableDescription,
    require_new_folder,
)
from smtflow.stages.engines.moses.text import escape
from smtflow.stages.engines.moses.work import Workshop
from smtflow.stages.engines.programs import Programs

ExtractionSettings = PhraseTableSettings | HieroExtractSettings

_SMOOTHING_FLAGS = {"good_turing": ["--GoodTuring"], "kneser_ney": ["--KneserNey"], "none": []}
_SIDES = ("source", "target", "links")


def train_table(
    corpus: tuple[Path, Path, Path],
    output: Path,
    engine: str,
    settings: ExtractionSettings,
    programs: Programs,
    threads: int = 1,
    memory_mb: int = 2000,
) -> dict[str, int]:
    """`corpus` is the source text, the target text and their links. Returns what was counted."""
    description = _describe(engine, settings)
    check_settings(description.decoder, engine, settings, None)
    needed = required_programs(description.decoder, engine)
    programs.require(name for name in needed if name not in (engine, "build_binary"))
    require_new_folder(output)
    _native.moses.check_corpus(*corpus)
    with atomic_output(output) as folder:
        work = Workshop(folder.absolute() / "work", programs, threads, memory_mb)
        work.folder.mkdir(parents=True)
        counts = _write_corpus(corpus, work)
        counts["instances"] = _extract(work, settings, description)
        if not counts["instances"]:
            remedy = "Give sentence pairs that have word links."
            raise InputError("yields no phrase pairs", remedy, corpus[2])
        counts["entries"] = _score(work, settings, description)
        if description.storage == "probing":
            create_probing_table(work, description)
        for name in description.parts:
            (work / name).rename(folder / name)
        remove(work.folder)
        sizes = description.measure(folder)
        write_json(folder / DESCRIPTION, description.model_dump() | {"sizes": sizes})
    return counts


def _describe(engine: str, settings: ExtractionSettings) -> TableDescription:
    description = {"storage": "probing" if engine == "moses2" else "text"}
    if isinstance(settings, HieroExtractSettings):
        return TableDescription.model_validate(description | {"decoder": "hiero"})
    phrases = settings.model_dump(include={"reordering", "max_length"})
    return TableDescription.model_validate(description | phrases | {"decoder": "phrase"})


def _write_corpus(corpus: tuple[Path, Path, Path], work: Workshop) -> dict[str, int]:
    """Escaped: once whole, and once dealt out in a part for each thread."""
    counts = {"sentence_pairs": 0, "skipped": 0}
    with ExitStack() as stack:
        whole, *parts = [
            [stack.enter_context((work / f"{side}{suffix}").open("wb")) for side in _SIDES]
            for suffix in ["", *range(work.threads)]
        ]
        for number, (source, target, links) in enumerate(read_parallel(*corpus)):
            lines = [escape(source), escape(target), " ".join(dict.fromkeys(split_tokens(links)))]
            if not (lines[0] and lines[1]):
                counts["skipped"] += 1
                continue
            counts["sentence_pairs"] += 1
            for files in (whole, parts[number % len(parts)]):
                for file, line in zip(files, lines, strict=True):
                    file.write(f"{line}\n".encode())
    return counts


def _extraction_command(settings: ExtractionSettings) -> tuple[str, list[object]]:
    if isinstance(settings, HieroExtractSettings):
        limits = {
            "--MaxSpan": settings.max_span,
            "--MaxSymbolsSource": settings.max_symbols,
            "--MaxNonTerm": settings.max_gaps,
            "--MinHoleSource": settings.min_gap,
        }
        return "extract-rules", [item for limit in limits.items() for item in limit]
    if settings.reordering == "none":
        return "extract", [settings.max_length]
    model = f"{REORDERING_TYPES[settings.reordering]}-msd"
    return "extract", [settings.max_length, "orientation", "--model", model]


def _extract(work: Workshop, settings: ExtractionSettings, description: TableDescription) -> int:
    """Writes `lex.*` and the sorted `extract`, `extract.inv` and `extract.o`; counts the lines."""
    program, options = _extraction_command(settings)
    parts = range(work.threads)
    files = [[f"target{n}", f"source{n}", f"links{n}", f"part{n}"] for n in parts]
    work.in_parallel(
        [
            partial(work.run, GET_LEXICAL, *_SIDES, "lex"),
            *(partial(work.run, program, *names, *options) for names in files),
        ]
    )
    suffixes = ["", ".inv"] + ([] if description.reordering == "none" else [".o"])
    outputs = {f"extract{suffix}": [f"part{n}{suffix}" for n in parts] for suffix in suffixes}
    lines = {name: sum(map(work.count_lines, inputs)) for name, inputs in outputs.items()}
    work.require_equal(program, lines)
    work.require_equal(
        GET_LEXICAL, {name: work.count_lines(name) for name in ("lex.f2e", "lex.e2f")}
    )
    if lines["extract"]:
        work.in_parallel(partial(work.sort, inputs, name) for name, inputs in outputs.items())
    return lines["extract"]


def _score(work: Workshop, settings: ExtractionSettings, description: TableDescription) -> int:
    """Writes the tables, and returns their number of lines."""
    flags = ["--Hierarchical"] if description.decoder == "hiero" else []
    smoothing = _SMOOTHING_FLAGS[settings.smoothing]

    def score_direct() -> None:
        work.run("score", "extract", "lex.f2e", "direct", *flags, *smoothing)
        (work / "extract").unlink()

    def score_inverse() -> None:
        inverse = ["--Inverse", *(smoothing if settings.smoothing == "kneser_ney" else [])]
        work.run("score", "extract.inv", "lex.e2f", "unsorted", *inverse, *flags)
        (work / "extract.inv").unlink()
        work.sort(["unsorted"], "inverse")

    tasks = [score_inverse, score_direct]
    if isinstance(settings, PhraseTableSettings) and settings.reordering != "none":
        tasks.append(partial(_score_reordering, work, settings))
    work.in_parallel(tasks)

    lines = {name: work.count_lines(name) for name in ("direct", "inverse")}
    work.require_equal("score", lines)
    counts_of_counts = [*smoothing, "direct.coc"] if smoothing else []
    work.run("consolidate", "direct", "inverse", TABLE, *flags, *counts_of_counts)
    for name in lines:
        (work / name).unlink()
    entries = {TABLE: work.count_lines(TABLE)}
    work.require_equal("consolidate", lines | entries)
    if description.reordering != "none":
        reorderings = {REORDERING_TABLE: work.count_lines(REORDERING_TABLE)}
        work.require_equal("lexical-reordering-score", entries | reorderings)
    return entries[TABLE]


def _score_reordering(work: Workshop, settings: PhraseTableSettings) -> None:
    program, kind = "lexical-reordering-score", REORDERING_TYPES[settings.reordering]
    model = f"{kind}-msd-bidirectional-fe"
    smoothing = settings.reordering_smoothing
    work.run(program, "extract.o", smoothing, "ordering.", "--model", f"{kind} msd {model}")
    (work / "extract.o").unlink()
    try:
        with (
            gzip.open(work / f"ordering.{model}.gz") as compressed,
            (work / REORDERING_TABLE).open("wb") as plain,
        ):
            shutil.copyfileobj(compressed, plain)
    except (EOFError, FileNotFoundError, gzip.BadGzipFile):
        raise work.failure(program, "wrote no whole table") from None
