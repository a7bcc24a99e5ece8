import os
import re
import subprocess
import sysconfig
import tomllib
import venv
from dataclasses import replace
from importlib.metadata import requires
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from smtflow.base.errors import InputError
from smtflow.systems.steps.kinds import KINDS, VERSIONS_VARIABLE, versions
from smtflow.systems.steps.step import File
from smtflow.systems.steps.steps import Steps
from smtflow.workflow import location
from smtflow.workflow.running.software import prepare_software
from support.workflow import ROOT

ENVIRONMENT = ROOT / "envs/smtflow.yaml"
DEFINITION = (ROOT / "envs/smtflow.def").read_text()
NOT_FOR_JOBS = ("snakemake", "starlette", "uvicorn", "python-multipart")


def pip_packages(file):
    return yaml.safe_load(Path(file).read_bytes())["dependencies"][-1]["pip"]


@pytest.fixture
def steps(tmp_path, monkeypatch):
    (tmp_path / "my project").mkdir()
    monkeypatch.chdir(tmp_path / "my project")
    monkeypatch.setenv("APPTAINER_BIND", "/site")
    monkeypatch.setenv("SINGULARITY_BIND", "")
    monkeypatch.setenv(VERSIONS_VARIABLE, versions())
    return Steps(Path("results/mine"))


def needed_by(requirements, extras=()):
    for requirement in map(Requirement, requirements or []):
        marker = requirement.marker
        if not marker or any(marker.evaluate({"extra": extra}) for extra in ("", *extras)):
            yield canonicalize_name(requirement.name)
            yield from needed_by(requires(requirement.name), requirement.extras)


def test_all_that_jobs_import_is_pinned_as_in_the_lock_file():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needed = project["dependencies"] + project["optional-dependencies"]["mecab"]
    names = set(needed_by([each for each in needed if not each.startswith(NOT_FOR_JOBS)]))
    locked = (ROOT / "requirements.lock").read_text().splitlines()
    assert pip_packages(ENVIRONMENT) == [pin for pin in locked if pin.partition("==")[0] in names]
    assert yaml.safe_load(ENVIRONMENT.read_bytes())["channels"] == ["conda-forge"]


def test_the_image_is_built_from_the_whole_source():
    copied = set(re.findall(r"^    (\S+) /source/\1$", DEFINITION, re.MULTILINE))
    parts = location.CORE_SOURCE + location.WORKFLOW_SOURCE
    assert copied == {Path(part).parts[0] for part in parts}


def test_the_source_is_written_whole_and_clean(tmp_path, smtflow):
    smtflow("source", tmp_path / "source")
    written = {str(file.relative_to(tmp_path / "source")) for file in tmp_path.rglob("source/**/*")}
    package = "workflow_scripts/smtflow"
    assert {"envs/smtflow.def", "CMakeLists.txt", f"{package}/py.typed"} <= written
    assert not [name for name in written if name.endswith((".so", ".pyc"))]
    assert "exists already" in smtflow("source", tmp_path / "source", fails=True).stderr


def test_conda_jobs_run_the_edited_code_in_the_same_environment(steps, tmp_path, monkeypatch):
    location.write_source(tmp_path / "checkout")
    monkeypatch.setattr(location, "PACKAGE", tmp_path / "checkout/workflow_scripts/smtflow")
    venv.create(tmp_path / "conda")
    first = prepare_software(["conda"], "", steps)

    program = "import sys, smtflow._native; print(sys.prefix, *sys.argv[1:])"
    (location.PACKAGE / "__init__.py").write_text("")
    (location.PACKAGE / "__main__.py").write_text(program)
    edited = prepare_software(["conda"], "", steps)
    assert edited.environment == first.environment
    # The planner's own script comes first in PATH.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    variables = {"PATH": path, "CONDA_PREFIX": f"{tmp_path}/conda"}
    command = ["bash", "-c", edited.shell_prefix.format() + "smtflow 'a  b'"]
    assert subprocess.check_output(command, env=variables, text=True) == f"{tmp_path}/conda a  b\n"


def test_an_image_of_other_step_versions_refuses_its_jobs(steps, smtflow, monkeypatch):
    Path("smtflow.sif").touch()
    prepare_software(["apptainer"], "smtflow.sif", steps)
    smtflow("schema")
    monkeypatch.setitem(KINDS, "tune", replace(KINDS["tune"], version=KINDS["tune"].version + 1))
    prepare_software(["apptainer"], "smtflow.sif", steps)
    assert "Build the image again" in smtflow("schema", fails=True).stderr


def test_a_container_sees_the_files_outside_the_working_folder(steps, tmp_path):
    for name in ("far.de", "linked.de", "my project/near.de", "my project/smtflow.sif"):
        (tmp_path / name).touch()
    Path("link.de").symlink_to(tmp_path / "linked.de")
    files = [tmp_path / "far.de", Path("link.de").absolute(), Path("near.de").absolute()]
    steps.add("read_corpus", "train", *map(File.at, files))
    for _ in range(2):  # A job on a cluster inherits the variables, and prepares again.
        software = prepare_software(["conda", "apptainer"], "smtflow.sif", steps)
    assert (software.image, software.environment) == ("smtflow.sif", None)
    assert os.environ["APPTAINER_BIND"] == f"/site,{tmp_path}/far.de,{tmp_path}/linked.de"


def test_only_apptainer_needs_the_image(steps):
    assert prepare_software([], "smtflow.sif", steps).image is None
    with pytest.raises(InputError, match=r"smtflow\.sif: is no container image"):
        prepare_software(["apptainer"], "smtflow.sif", steps)


def test_shipped_files_are_found_from_any_folder(steps):
    command = location.snakemake_command(["--profile=profiles/slurm", "config/ted.yaml", "a=b"])
    assert command[-3:] == [f"--profile={ROOT}/profiles/slurm", f"{ROOT}/config/ted.yaml", "a=b"]
