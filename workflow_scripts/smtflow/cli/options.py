"""Options that many commands share."""

import shlex
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from smtflow.base.errors import InputError

if TYPE_CHECKING:
    from smtflow.language.tokens.tokenisers import Tokeniser
    from smtflow.runtime.translator import Translator

Output = Annotated[Path, typer.Option("--output", "-o", help="Where to write the result.")]
Threads = Annotated[int, typer.Option(min=1, help="Threads to use; the result is the same.")]
MemoryMb = Annotated[int, typer.Option(min=1, help="Memory to stay within, in megabytes.")]
MemoryLimit = Annotated[
    int | None,
    typer.Option(min=1, help="Memory to stay within, in megabytes; by default no limit."),
]
Seed = Annotated[int, typer.Option(min=0, help="Seed of all random choices.")]
Language = Annotated[str, typer.Option("--lang", help="Language code, such as de or en.")]
SettingsText = Annotated[
    str,
    typer.Option(
        "--settings", help="This step's section of the config, as YAML or JSON: '{key: value}'."
    ),
]
References = Annotated[
    list[Path], typer.Option("--reference", help="A reference translation; repeat it for several.")
]
InputFormat = Annotated[
    str, typer.Option("--format", help="Such as text, csv or tmx; guessed by default.")
]
ArchiveMember = Annotated[str | None, typer.Option(help="The file inside an archive.")]
Column = Annotated[str | None, typer.Option(help="A table column's heading, or its number from 1.")]
DiscardCheckpoints = Annotated[
    bool, typer.Option("--discard-checkpoints", help="Delete them once the model is written.")
]
PackedTrie = Annotated[
    bool, typer.Option("--packed", help="Write a quantised trie: small, but slower to search.")
]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--config", help="KEY=VALUE, as given to `smtflow run`; repeat it for several."),
]
ModelDir = Annotated[Path, typer.Argument(help="Such as results/demo/de-en/pbmt/model.")]
ParserCommand = Annotated[
    str | None, typer.Option(help="For a model trained on another parser's trees: how to run it.")
]
InstalledEngines = Annotated[
    str, typer.Option(help="For a model of an outside engine: '{moses: FOLDER}'.")
]


TokeniserName = Annotated[str, typer.Option("--tokeniser", help="moses or reversible.")]
TokeniserCommand = Annotated[
    str | None, typer.Option(help="A tokeniser of your own: how to run it.")
]
TokenisersText = Annotated[
    str, typer.Option(help="Other than Moses's: '{by_language: {de: reversible}}'.")
]
ScorerCommands = Annotated[
    list[str] | None,
    typer.Option("--scorer-command", help="For a model that your program rescores; one for each."),
]
Protect = Annotated[
    bool | None,
    typer.Option(help="Keep addresses, numbers and the like. By default as the model was built."),
]
GlossaryFile = Annotated[
    Path | None, typer.Option(help="Source terms and their translations: a table, or TBX.")
]
MemoryFile = Annotated[
    Path | None, typer.Option("--memory", help="The file of your corrections; see `smtflow learn`.")
]
SpellingFile = Annotated[Path | None, typer.Option(hidden=True)]


def tokeniser_of(language: str, method: str, command: str | None = None) -> "Tokeniser":
    from smtflow.base.config.text import TokeniserSettings
    from smtflow.language.tokens.tokenisers import Tokeniser

    given = {"command": command_words(command, "--tokeniser-command")} if command else method
    return Tokeniser(language, TokeniserSettings.check(given, "--tokeniser"))


def model_opener(
    parser_command: str | None,
    engines: str,
    tokeniser_command: str | None = None,
    protect: bool | None = None,
    scorer_commands: list[str] | None = None,
) -> Callable[..., "Translator"]:
    from smtflow.base.config.base import load_option
    from smtflow.base.config.engines import Engines
    from smtflow.runtime.translator import Translator

    return partial(
        Translator,
        parser_command=command_words(parser_command, "--parser-command"),
        engines=Engines.check(load_option(engines, "--engines"), "--engines"),
        tokeniser_command=command_words(tokeniser_command, "--tokeniser-command"),
        protect=protect,
        scorer_commands=[command_words(each, "--scorer-command") for each in scorer_commands or []],
    )


def command_words(command: str | None, option: str) -> list[str]:
    try:
        return shlex.split(command or "")
    except ValueError as error:
        raise InputError(str(error).lower(), "Check its quotes.", option) from None
