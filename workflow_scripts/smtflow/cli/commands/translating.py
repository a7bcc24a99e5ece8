import json
import logging
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.cli.options import (
    ArchiveMember,
    Column,
    GlossaryFile,
    InputFormat,
    InstalledEngines,
    MemoryFile,
    ModelDir,
    Output,
    ParserCommand,
    Protect,
    ScorerCommands,
    Threads,
    TokeniserCommand,
    model_opener,
)

if TYPE_CHECKING:
    from smtflow.runtime.translator import Translator

app = typer.Typer()


@app.command()
def translate(
    model: ModelDir,
    file: Annotated[
        Path, typer.Argument(help="Raw text; - is standard input.", allow_dash=True)
    ] = Path("-"),
    encoding: Annotated[str | None, typer.Option(help="Detected by default.")] = None,
    parser_command: ParserCommand = None,
    threads: Threads = 1,
    engines: InstalledEngines = "{}",
    kind: InputFormat = "auto",
    member: ArchiveMember = None,
    column: Column = None,
    tokeniser_command: TokeniserCommand = None,
    scorer_commands: ScorerCommands = None,
    protect: Protect = None,
    glossary: GlossaryFile = None,
    markup: Annotated[
        str | None, typer.Option(help="html: put tags back round the words that they held.")
    ] = None,
    line_by_line: Annotated[
        bool, typer.Option("--line-by-line", help="Answer each line of plain text at once.")
    ] = False,
    memory: MemoryFile = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Give each line's confidence, weak words and match too.")
    ] = False,
) -> None:
    """Print the translation of raw text, line for line."""
    if markup is not None:
        from smtflow.runtime.documents import require_markup

        require_markup(markup)
        if as_json:
            raise InputError("--json is for plain lines", "Leave out --markup.")
    opener = model_opener(parser_command, engines, tokeniser_command, protect, scorer_commands)
    translator = opener(model, glossary=glossary, memory=memory)
    if line_by_line:
        if kind not in ("auto", "text") or member or column:
            raise InputError("--line-by-line reads plain text", "Leave it out for other formats.")
        _answer_each_line(translator, file, encoding, markup, threads, as_json)
        return
    from smtflow.files.reading.readers import origin_of, read_sentences

    _point_to_translate_file(file, markup)
    kind = "text" if markup and kind == "auto" and not column else kind
    language = translator.source_language
    lines = read_sentences(file, language, kind, encoding, member, column, verbatim=True)
    if markup:
        from smtflow.files.documents.document import as_utf8

        document = as_utf8("".join(f"{line}\n" for line in lines))
        _print(*translator.translate([document], threads, markup=markup, lines_apart=True))
        return
    if as_json:
        _print("".join(_as_json(translator, list(lines), threads)))
        return
    for line in translator.stream(lines, threads, origin_of(file)):
        sys.stdout.buffer.write(f"{line}\n".encode())
    sys.stdout.buffer.flush()


def _point_to_translate_file(file: Path, markup: str | None) -> None:
    from smtflow.files.documents.formats import format_by_name

    if format_by_name(file.name) not in (None, "text", "html" if markup else None):
        message = "note: this prints bare lines. `smtflow translate-file` gives %s back as a whole."
        logging.getLogger(__name__).warning(message, file)


def _as_json(translator: "Translator", lines: list[str], threads: int) -> Iterator[str]:
    for line, (best,) in zip(lines, translator.nbest(lines, 1, threads, links=False), strict=True):
        record = {"source": line, "text": best.text, "confidence": best.confidence}
        record |= {"unknown_words": best.unknown_words, "doubtful_words": best.doubtful_words}
        yield (
            json.dumps(record | {"match": best.match and vars(best.match)}, ensure_ascii=False)
            + "\n"
        )


def _print(text: str) -> None:
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()


def _answer_each_line(
    translator: "Translator",
    file: Path,
    encoding: str | None,
    markup: str | None,
    threads: int,
    as_json: bool,
) -> None:
    from smtflow.files.reading.piped import piped_lines
    from smtflow.files.reading.readers import origin_of

    with sys.stdin.buffer if str(file) == "-" else file.open("rb") as stream:
        for line in piped_lines(stream, encoding, origin_of(file)):
            if as_json:
                answer = next(_as_json(translator, [line], threads)).removesuffix("\n")
            elif markup:
                (answer,) = translator.translate([line], threads, markup=markup)
            else:
                (answer,) = translator.stream([line], threads, split_sentences=True)
            _print(f"{answer}\n")


@app.command(hidden=True)
def package_model(
    files: list[Path],
    output: Output,
    settings: Annotated[list[str], typer.Option(help="The manifest; repeat it for each option.")],
    tuning: Annotated[
        list[Path] | None, typer.Option(help="Of each manifest or member, to keep only the best.")
    ] = None,
) -> None:
    """Write a model folder from its manifest and the files that the manifest lists."""
    from itertools import islice

    from smtflow.base.config.model import Manifest
    from smtflow.base.formats.model_folder import write_folder
    from smtflow.stages.tune.results import best_of

    manifests, remaining = list(map(Manifest.parse, settings)), iter(files)
    own = [dict(zip(e.files, islice(remaining, len(e.files)), strict=True)) for e in manifests]
    best = best_of(tuning) if tuning else 0
    if len(manifests) == 1 and len(tuning or ()) > 1:
        manifest, paths = manifests[0].with_only(best), own[0]
    else:
        manifest, paths = manifests[best], own[best]
    write_folder(output, manifest, [paths[name] for name in manifest.files])
