"""Copying files that never change in place."""

import os
import shutil
from pathlib import Path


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
