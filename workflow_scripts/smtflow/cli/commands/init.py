import shlex
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from smtflow.base.errors import InputError

app = typer.Typer()

Corpus = Annotated[
    list[Path] | None,
    typer.Option(
        help="Files with both languages, such as PO, TMX or CSV, or folders or globs of them. Or "
        "two plain files, the source first, or the PREFIX of PREFIX.SOURCE and PREFIX.TARGET. By "
        "default it is expected in FOLDER/data."
    ),
]
_LISTS = frozenset(["--train", "--dev", "--test", "--words", "--monolingual"])


class _TakingLists(TyperCommand):
    """A shell turns `--train *.po` into one option that many files follow."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words: list[str] = []
        for word in args:
            goes_on = not _LISTS.isdisjoint(words[-2:-1]) and Path(word).is_file()
            words += [words[-2], word] if goes_on else [word]
        return super().parse_args(ctx, words)


@app.command(cls=_TakingLists)
def init(
    folder: Annotated[Path, typer.Argument(help="Made if it does not exist.")],
    source_lang: Annotated[str, typer.Option(help="The language to translate from.")] = "de",
    target_lang: Annotated[str, typer.Option(help="The language to translate into.")] = "en",
    train: Corpus = None,
    dev: Corpus = None,
    test: Corpus = None,
    treebank: Annotated[
        list[Path] | None,
        typer.Option(help="Trees of the source language, for the systems that need a parser."),
    ] = None,
    hold_out: Annotated[
        int | None,
        typer.Option(min=1, help="Take a dev and a test set of so many pairs each from --train."),
    ] = None,
    whole_files: Annotated[
        bool, typer.Option("--whole-files/--single-pairs", help="What to hold out, of many files.")
    ] = True,
    words: Annotated[
        list[Path] | None, typer.Option(help="A word list: a term and one translation a row.")
    ] = None,
    monolingual: Annotated[
        list[Path] | None, typer.Option(help="More text in the target language, a sentence a line.")
    ] = None,
    pretrained: Annotated[
        str | None,
        typer.Option(
            help="A translator on the Hugging Face hub, as NAME or NAME@REVISION, or a folder."
        ),
    ] = None,
) -> None:
    """Write a commented config for your own corpus and language pair. Overwrites nothing."""
    from smtflow.workflow.project.create import Extras, create_project

    corpora = {"train": train or [], "dev": dev or [], "test": test or []}
    languages = source_lang, target_lang
    more = Extras(words or [], monolingual or [], pretrained)
    project = create_project(
        folder, languages, corpora, treebank or [], hold_out, whole_files, more
    )
    print(f"Wrote {project.config} for {source_lang}-{target_lang}: {', '.join(project.systems)}.")
    if project.missing:
        print("Supply these files, or correct their paths in it:", *project.missing, sep="\n    ")
    print("Then run:")
    print(f"    cd {shlex.quote(str(folder))}")
    print(f"    smtflow run --cores 4 --configfile {project.config.name}")


@app.command()
def source(folder: Annotated[Path, typer.Argument(help="A new folder.")]) -> None:
    """Write the source of this smtflow, to build its container image from."""
    from smtflow.workflow.location import write_source

    if folder.exists():
        raise InputError("exists already", "Name a new folder.", folder)
    write_source(folder)
