import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError, explain_os_error
from smtflow.cli.options import (
    GlossaryFile,
    InstalledEngines,
    MemoryFile,
    ModelDir,
    ParserCommand,
    ScorerCommands,
    Threads,
    TokeniserCommand,
    model_opener,
)

app = typer.Typer()


@app.command()
def translate_file(
    model: ModelDir,
    files: Annotated[list[Path], typer.Argument(help="Documents, or folders of them.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The file to write, or a folder for several.")
    ],
    glossary: GlossaryFile = None,
    memory: MemoryFile = None,
    kind: Annotated[
        str | None, typer.Option("--format", help="Such as po or text; by default from the name.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Detected by default.")] = None,
    threads: Threads = 1,
    parser_command: ParserCommand = None,
    engines: InstalledEngines = "{}",
    tokeniser_command: TokeniserCommand = None,
    scorer_commands: ScorerCommands = None,
) -> None:
    """Translate documents and catalogues, and write each in its own format.

    It takes PO, XLIFF, HTML, Markdown, text, DOCX, ODT, subtitles, Android strings, JSON and USFM.
    """
    from smtflow.runtime.documents import planned_outputs

    planned, failures = planned_outputs(files, output), 0
    opener = model_opener(parser_command, engines, tokeniser_command, True, scorer_commands)
    translator = opener(model, glossary=glossary, memory=memory)
    for path, place in planned.items():
        try:
            with _progress_bar(path.name) as progress:
                count = translator.translate_file(
                    path, place, threads, kind=kind, encoding=encoding, progress=progress
                )
            print(f"{path} -> {place}: {count:,} segment{'s' * (count != 1)}", file=sys.stderr)
        except (InputError, OSError) as error:
            is_of_the_file = isinstance(error, OSError) or type(error) is InputError
            if len(planned) == 1 or not is_of_the_file:
                raise
            failures += 1
            message = explain_os_error(error) if isinstance(error, OSError) else error
            print(f"error: {message}", file=sys.stderr)
    if failures:
        sys.exit(f"error: {failures} of {len(planned)} files were not translated; see above.")


@contextmanager
def _progress_bar(name: str) -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(escape(name))
        yield lambda done, total: bar.update(task, completed=done, total=total)
