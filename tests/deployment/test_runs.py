"""smtflow in each kind of environment. The Makefile has a target for each of these tests, and
docs/clusters.md says what they need."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from support.workflow import ROOT, snakemake

pytestmark = pytest.mark.skipif(
    not os.environ.get("SMTFLOW_TEST_DEPLOYMENT"),
    reason="installs software; run `make conda`, `make apptainer` or `make snakemake-versions`",
)
ARGUMENTS = ["--cores", "2"]


def run(folder, *command):
    subprocess.run(list(map(str, command)), cwd=folder, check=True)


def scores(folder):
    return (folder / "results/demo/scores.tsv").read_text()


def require(*programs):
    for program in programs:
        if not shutil.which(program, path=f"{os.environ['PATH']}:/usr/sbin"):
            pytest.fail(f"needs {program}; see docs/clusters.md")


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    snakemake(folder := tmp_path_factory.mktemp("plain"), *ARGUMENTS)
    return scores(folder)


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    require("apptainer")
    if given := os.environ.get("SMTFLOW_IMAGE"):
        return Path(given).absolute()
    require("debootstrap")
    folder = tmp_path_factory.mktemp("image")
    run(folder, "debootstrap", "--variant=minbase", "bookworm", "base")
    run(folder, ROOT / "tests/deployment/image_in_chroot.sh", "base", "smtflow.sif")
    return folder / "smtflow.sif"


def in_image(image):
    return ["--sdm", "apptainer", "--apptainer-args=--userns", "--config", f"container={image}"]


def assert_every_job_says(words, folder, printed):
    jobs = int(re.search(r"Finished (\d+) jobs", printed)[1])
    log = "".join(path.read_text() for path in folder.glob(".snakemake/log/*"))
    assert log.count(words) == jobs - 1  # The rule `all` runs no command.


def test_conda(plain, tmp_path):
    require("conda")
    printed = snakemake(tmp_path, *ARGUMENTS, "--sdm", "conda")
    assert_every_job_says("Activating conda environment", tmp_path, printed)
    assert scores(tmp_path) == plain


def test_apptainer(plain, image, tmp_path):
    printed = snakemake(tmp_path, *ARGUMENTS, *in_image(image))
    assert_every_job_says("Activating singularity image", tmp_path, printed)
    assert scores(tmp_path) == plain


def test_apptainer_under_slurm(plain, image, tmp_path):
    cluster = [ROOT / "tests/slurm/cluster.sh", tmp_path / "state"]
    workflow = [sys.executable, "-m", "smtflow", "run", "--profile", "profiles/slurm"]
    run(tmp_path, *cluster, *workflow, *in_image(image))
    assert scores(tmp_path) == plain


@pytest.mark.parametrize("age", ["oldest", "newest"])
def test_snakemake_versions(plain, tmp_path, monkeypatch, age):
    allowed = re.search(r'"(snakemake>=([\d.]+),<\d+)"', (ROOT / "pyproject.toml").read_text())
    wanted = f"snakemake=={allowed[2]}" if age == "oldest" else allowed[1]
    run(tmp_path, sys.executable, "-m", "pip", "install", "--target", "packages", wanted)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "packages"))
    version = next(tmp_path.glob("packages/snakemake-[0-9]*")).stem.partition("-")[2]
    assert f"Snakemake version: {version}" in snakemake(tmp_path, *ARGUMENTS)
    assert scores(tmp_path) == plain


def test_oldest_versions(tmp_path):
    """Every library that smtflow names, at the lowest version that it allows, runs the tests."""
    require("uv")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [re.sub(r">=([\d.]+)(,<\d+)?", r"==\1", each) for each in project["dependencies"]]
    run(tmp_path, "uv", "pip", "install", "--python", sys.executable, "--target", "old", *wanted)
    # The stored schema and the demo's fingerprints are those of the locked versions.
    tests = ["-n", "2", "--dist", "loadfile", "-k", "not (schema or new_version or pinned)"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "old"), "SMTFLOW_TEST_DEPLOYMENT": ""}
    subprocess.run([sys.executable, "-m", "pytest", *tests], cwd=ROOT, env=environment, check=True)
