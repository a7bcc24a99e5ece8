"""`smtflow run`: Snakemake, after the recovery that must come before it starts."""

import os
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from smtflow.base.running.locks import recover_from_kill
from smtflow.systems.config.loading import with_readable_configs
from smtflow.workflow.location import snakemake_command


def launch(arguments: Sequence[str]) -> NoReturn:
    state = _working_folder(arguments) / ".snakemake"
    recover_from_kill(state, _is_local, lambda: shutil.rmtree(state / "locks"))
    os.execv(sys.executable, snakemake_command(with_readable_configs(arguments)))


def _working_folder(arguments: Sequence[str]) -> Path:
    words = [part for word in arguments for part in word.split("=", 1)]
    folders = [words[at + 1] for at, word in enumerate(words[:-1]) if word in ("-d", "--directory")]
    return Path(folders[-1] if folders else ".")


def _is_local(arguments: list[str]) -> bool:
    """A profile can name the executor too, so only Snakemake's parser can tell."""
    with suppress(Exception, SystemExit):
        from snakemake.cli import parse_args

        return parse_args(arguments)[1].executor in (None, "local")
    return False
