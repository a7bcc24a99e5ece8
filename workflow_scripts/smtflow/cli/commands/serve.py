from itertools import zip_longest
from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.config.serve import ServerSettings
from smtflow.base.errors import InputError
from smtflow.cli.options import (
    InstalledEngines,
    MemoryFile,
    ParserCommand,
    Protect,
    ScorerCommands,
    TokeniserCommand,
    model_opener,
)

app = typer.Typer()


@app.command()
def serve(
    models: Annotated[list[Path], typer.Argument(help="A model folder for each direction.")],
    host: Annotated[str, typer.Option(help="0.0.0.0 lets other machines in.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 5000,
    glossary: Annotated[
        list[Path] | None, typer.Option(help="Terms for the first model; repeat it for the next.")
    ] = None,
    api_key: Annotated[
        str | None, typer.Option(envvar="SMTFLOW_API_KEY", help="Demand this key.")
    ] = None,
    threads: Annotated[
        int | None, typer.Option(min=1, help="Requests that run at once; by default the cores.")
    ] = None,
    max_bytes: Annotated[
        int, typer.Option(min=1, help="The largest request.")
    ] = ServerSettings.body_bytes,
    max_batch: Annotated[
        int, typer.Option(min=1, help="The most texts in a request.")
    ] = ServerSettings.batch,
    max_queue: Annotated[
        int, typer.Option(min=1, help="The most requests that run or wait.")
    ] = ServerSettings.queue,
    allow_origin: Annotated[
        list[str] | None, typer.Option(help="A site whose pages may call the server, or *.")
    ] = None,
    protect: Protect = None,
    parser_command: ParserCommand = None,
    tokeniser_command: TokeniserCommand = None,
    scorer_commands: ScorerCommands = None,
    engines: InstalledEngines = "{}",
    memory: MemoryFile = None,
) -> None:
    """Serve models to a browser, and to clients of LibreTranslate and of Moses's server."""
    import os

    from smtflow.serve import app as server
    from smtflow.serve.models import Models
    from smtflow.serve.service import Service

    if len(glossary or []) > len(models):
        raise InputError("there are more glossaries than models", "Give one for each at most.")
    if api_key == "":
        raise InputError("is empty", "Give a key, or leave it out.", "--api-key")
    open_model = model_opener(parser_command, engines, tokeniser_command, protect, scorer_commands)
    translators = [
        open_model(model, glossary=terms, memory=memory)
        for model, terms in zip_longest(models, glossary or [])
    ]
    for translator in translators:
        translator.translate(["Ready: 1 km?"])  # Loads what is loaded on first use.
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    settings = ServerSettings(
        threads or cores or 1,
        api_key,
        max_bytes,
        max_batch,
        max_queue,
        origins=(*(allow_origin or ()),),
    )
    server.serve(Service(Models(translators), settings), server.listen(host, port))
