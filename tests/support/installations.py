"""The real outside programs, which tests find through the environment."""

import os
from pathlib import Path

import pytest

from smtflow.base.config.engines import Installation


def installed(name):
    """The installation that SMTFLOW_<NAME> names. Without one, the test is skipped."""
    variable = f"SMTFLOW_{name.upper()}"
    if not os.environ.get(variable):
        pytest.skip(f"needs a build of {name}, with its folder in {variable}")
    return Installation(folder=str(Path(os.environ[variable]).absolute()))


def with_wrapped_program(installation, folder, program, script):
    """A copy, of links, in which a shell script runs in place of `program`; $REAL is its path."""
    real = Path(installation.folder)
    path = next(path for path in real.rglob(program) if path.is_file() and os.access(path, os.X_OK))
    place = folder
    for part in path.relative_to(real).parts:
        place.mkdir()
        for entry in real.iterdir():
            if entry.name != part:
                (place / entry.name).symlink_to(entry)
        real, place = real / part, place / part
    place.write_text(f"#!/bin/sh\nREAL='{path}'\n{script}\n")
    place.chmod(0o755)
    return Installation(folder=str(folder))
