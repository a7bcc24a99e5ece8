"""The commands that teach a model, and that look after its corrections."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.cli.options import (
    InstalledEngines,
    MemoryFile,
    ModelDir,
    Output,
    ParserCommand,
    ScorerCommands,
    TokeniserCommand,
    model_opener,
)

app = typer.Typer()
memory_app = typer.Typer(no_args_is_help=True, help="List, remove or export your corrections.")
app.add_typer(memory_app, name="memory")

Corrections = Annotated[Path, typer.Argument(help="The file that --memory names.")]


def _print_row(*cells: object) -> None:
    """Line ends, tabs and control characters are shown as escapes, so that a row is one line."""
    shown = ("".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in str(e)) for e in cells)
    sys.stdout.buffer.write(("\t".join(shown) + "\n").encode())


@app.command()
def learn(
    model: ModelDir,
    corrections: Annotated[
        list[Path], typer.Argument(help="Corrected PO, XLIFF or TMX files, or tables.")
    ],
    memory: Annotated[Path, typer.Option(help="The file to add them to. It is made if need be.")],
    parser_command: ParserCommand = None,
    engines: InstalledEngines = "{}",
    tokeniser_command: TokeniserCommand = None,
    scorer_commands: ScorerCommands = None,
) -> None:
    """Teach a model your corrections. Fuzzy and unapproved translations are left out."""
    opener = model_opener(parser_command, engines, tokeniser_command, None, scorer_commands)
    translator = opener(model, memory=memory)
    for path in corrections:
        new, total = translator.learn_file(path)
        print(
            f"{path}: learnt {new:,} of {total:,} pairs" + "; the rest were known" * (new < total)
        )


@app.command()
def concordance(
    model: ModelDir,
    source: Annotated[str, typer.Argument(help="A word or phrase of the source language.")] = "",
    target: Annotated[str, typer.Option(help="One of the target language.")] = "",
    limit: Annotated[int, typer.Option(min=1, help="The most pairs to show.")] = 20,
    memory: MemoryFile = None,
    parser_command: ParserCommand = None,
    engines: InstalledEngines = "{}",
    tokeniser_command: TokeniserCommand = None,
    scorer_commands: ScorerCommands = None,
) -> None:
    """Print the pairs that hold a phrase, each with its file."""
    if not (source + target).strip():
        raise InputError("there is nothing to look for", "Give a phrase, or --target.")
    opener = model_opener(parser_command, engines, tokeniser_command, None, scorer_commands)
    for pair in opener(model, memory=memory).concordance(source, target, limit):
        _print_row(pair.source, pair.target, pair.origin)


@memory_app.command("list")
def list_entries(
    file: Corrections,
    search: Annotated[str, typer.Option(help="Show only the entries that hold this text.")] = "",
) -> None:
    """Print each entry's number, languages, source, translation, context and origin."""
    from smtflow.files.memory.store import Store

    for number, pair, languages, _ in Store(file, "rw").entries():
        if any(search.casefold() in text.casefold() for text in (pair.source, pair.target)):
            _print_row(number, "-".join(languages), *vars(pair).values())


@memory_app.command()
def remove(file: Corrections, numbers: list[int]) -> None:
    """Remove the entries with these numbers. A model that is running forgets them at once."""
    from smtflow.files.memory.store import Store

    Store(file, "rw").remove(numbers)


@memory_app.command()
def export(file: Corrections, output: Output) -> None:
    """Write all entries as TMX."""
    from smtflow.base.io.files import atomic_output
    from smtflow.files.memory.store import Store
    from smtflow.files.memory.tmx import as_tmx

    entries = Store(file, "rw").entries()
    if output.exists() and (output.is_dir() or output.samefile(file)):
        raise InputError("is the memory itself, or a folder", "Name another file.", output)
    with atomic_output(output) as partial:
        partial.write_bytes(as_tmx(entries))
