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
    documents: Annotated[
        Path | None,
        typer.Option(help="The file for the editor's work; by default beside --memory."),
    ] = None,
    max_upload: Annotated[
        int, typer.Option(min=1, help="The largest uploaded file, in bytes.")
    ] = ServerSettings.upload_bytes,
    allow_host: Annotated[
        list[str] | None, typer.Option(help="A name by which a proxy calls the server, or *.")
    ] = None,
) -> None:
    """Serve an editor to a browser, and models to clients of LibreTranslate, DeepL and Moses."""
    import os

    from smtflow import _native
    from smtflow.serve import app as server
    from smtflow.serve import watching
    from smtflow.serve.access import is_loopback
    from smtflow.serve.models import Models
    from smtflow.serve.service import Service

    if len(glossary or []) > len(models):
        raise InputError("there are more glossaries than models", "Give one for each at most.")
    if api_key == "":
        raise InputError("is empty", "Give a key, or leave it out.", "--api-key")
    open_model = model_opener(parser_command, engines, tokeniser_command, protect, scorer_commands)
    pairs = zip_longest(models, glossary or [])
    sources = [watching.Source(model, terms, memory, open_model) for model, terms in pairs]
    _native.support.explain_bus_errors(
        "error: a model was written over while it was served. Start the server again.\n"
    )
    states = [each.state() for each in sources]
    with server.holding_notes() as notes:
        served = Models([each.open() for each in sources])
    watching.watch(served, sources, states)
    listener = server.listen(host, port)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    settings = ServerSettings(
        threads or cores or 1,
        api_key,
        max_bytes,
        max_batch,
        max_queue,
        origins=(*(allow_origin or ()),),
        hosts=(*(allow_host or ()),),
        is_loopback=is_loopback(listener.getsockname()[0]),
        upload_bytes=max_upload,
        documents=documents or (memory.with_name(f"{memory.name}.documents") if memory else None),
        learns=memory is not None,
    )
    server.serve(Service(served, settings), listener, notes)
