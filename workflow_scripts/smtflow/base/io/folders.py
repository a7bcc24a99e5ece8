"""Writing the folders of models, whose files never change in place."""

import os
import shutil
from pathlib import Path

from smtflow.base.errors import InputError


def require_replaceable(output: Path, own_file: str, kind: str) -> None:
    """Only an empty folder may be written over, or one that its `own_file` shows to be a `kind`."""
    if output.is_file() or (any(output.glob("*")) and not (output / own_file).is_file()):
        raise InputError(f"exists and is not a {kind}", "Name a new folder.", output)


def link_or_copy(source: str | Path, destination: str | Path) -> None:
    """A hard link costs no space, and unlike a symbolic one survives moving either folder."""
    if Path(source).is_dir():
        shutil.copytree(
            source, destination, copy_function=link_or_copy, ignore=shutil.ignore_patterns(".*")
        )
        return
    try:
        os.link(Path(source).resolve(), destination)
    except OSError:
        shutil.copyfile(source, destination)
