from pathlib import Path
from typing import Annotated

import typer

from smtflow.base.errors import InputError
from smtflow.base.io.files import write_counts
from smtflow.cli.options import (
    InstalledEngines,
    MemoryLimit,
    ModelDir,
    Output,
    ParserCommand,
    ScorerCommands,
    SettingsText,
    Threads,
    TokeniserCommand,
    model_opener,
)

app = typer.Typer()


@app.command()
def pack(
    model: ModelDir,
    output: Output,
    dev: Annotated[
        Path | None, typer.Option(help="Raw source text to score on, in place of the model's own.")
    ] = None,
    references: Annotated[
        list[Path] | None,
        typer.Option("--reference", help="A translation of --dev; repeat it for several."),
    ] = None,
    settings: SettingsText = "{}",
    threads: Threads = 1,
    memory_mb: MemoryLimit = None,
    parser_command: ParserCommand = None,
    engines: InstalledEngines = "{}",
    tokeniser_command: TokeniserCommand = None,
    scorer_commands: ScorerCommands = None,
    keeps_memory: Annotated[
        bool,
        typer.Option(" /--no-memory", help="Leave out its translation memory.", show_default=False),
    ] = True,
    megabytes: Annotated[
        float | None, typer.Option(help="Prune until the model has at most this size.")
    ] = None,
) -> None:
    """Write a small copy of a model, to hand to others, and print its size and dev BLEU."""
    import logging
    from dataclasses import asdict

    from smtflow.base.config.pack import PackSettings
    from smtflow.base.formats.model_folder import ModelFolder
    from smtflow.runtime.pack.dev_set import DevSet
    from smtflow.runtime.pack.folder import pack_model
    from smtflow.systems.components.interface import Packer

    if bool(dev) != bool(references):
        raise InputError("--dev and --reference go together", "Give both, or neither.")
    chosen = PackSettings.parse(settings, megabytes=megabytes).model_copy(
        update={} if keeps_memory else {"memory": False}
    )
    packer, folder = Packer(chosen, threads, memory_mb), ModelFolder(model)
    dev_set = DevSet.read(folder, dev, references or []) if dev else DevSet.stored_in(folder)
    if dev_set is None or dev_set.is_learnt_by(folder):
        logging.getLogger(__name__).warning(
            "%s: %s, so it is neither scored nor tuned again; for that, give --dev and --reference "
            "with text that it has not learnt",
            model,
            "was trained with this dev set" if dev_set else "holds no dev set",
        )
        dev_set = None
    opener = model_opener(parser_command, engines, tokeniser_command, None, scorer_commands)
    report = pack_model(folder, output, packer, dev_set, opener)
    write_counts(output, asdict(report))
    print(report)
