import shlex
from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError

app = typer.Typer()

Corpus = Annotated[
    list[Path] | None,
    typer.Option(
        help="A TSV, CSV or TMX file, or the PREFIX of PREFIX.SOURCE and PREFIX.TARGET. Given "
        "twice: the source file, then the target file. By default it is expected in FOLDER/data."
    ),
]


@app.command()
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
) -> None:
    """Write a commented config for your own corpus and language pair. Overwrites nothing."""
    from smtflow.workflow.project.create import create_project

    corpora = {"train": train or [], "dev": dev or [], "test": test or []}
    project = create_project(folder, (source_lang, target_lang), corpora, treebank or [], hold_out)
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
