import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """The real corpora, which cannot be part of the repository."""
    folder = Path(os.environ.get("SMTFLOW_TEST_DATA", "")).absolute()
    if not (folder / "ted").is_dir():
        pytest.skip("needs the real corpora: set SMTFLOW_TEST_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def smtflow():
    """Runs the command as a user would, and checks its exit status."""

    def run(*arguments, stdin=b"", fails=False, cwd=None):
        command = [sys.executable, "-m", "smtflow", *map(str, arguments)]
        done = subprocess.run(command, input=stdin, capture_output=True, cwd=cwd)
        stdout, stderr = done.stdout.decode(), done.stderr.decode()
        assert (done.returncode != 0) == fails, stdout + stderr
        assert "Traceback" not in stderr, stderr
        return subprocess.CompletedProcess(command, done.returncode, stdout, stderr)

    return run


@pytest.fixture(scope="session")
def toy_model(smtflow, tmp_path_factory):
    from support.toy_model import build

    return build(smtflow, tmp_path_factory.mktemp("toy"))


@pytest.fixture(scope="session")
def toy_hiero_model(smtflow, tmp_path_factory):
    from support.toy_model import build

    return build(smtflow, tmp_path_factory.mktemp("toy"), "hiero")


@pytest.fixture(scope="session")
def stored_model(tmp_path_factory):
    """Of format version 1: a combination of every kind of system, German to English."""
    from support.stored import unpack

    unpack(folder := tmp_path_factory.mktemp("stored"))
    return folder / "model"
