"""Where the jobs' `smtflow` comes from: this installation, a conda environment or an image."""

import hashlib
import os
import re
import shlex
import sys
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from smtflow import _native
from smtflow.base.errors import InputError
from smtflow.base.io.files import write_lines
from smtflow.systems.steps.kinds import VERSIONS_VARIABLE, versions
from smtflow.systems.steps.steps import Steps
from smtflow.workflow import location

ENVIRONMENT = Path("envs", "smtflow.yaml")
SOURCE_COPIES = Path(".snakemake", "smtflow")
STRICT_SHELL = "set -euo pipefail; "


@dataclass(frozen=True)
class Software:
    environment: str | None = None
    """The value of the rules' `conda`."""
    image: str | None = None
    """The value of the workflow's `container`."""
    shell_prefix: str = STRICT_SHELL


def prepare_software(methods: Collection[str], image: str, steps: Steps) -> Software:
    """`methods` are those of `--sdm`. The image holds the environment's packages, so it wins."""
    if "apptainer" in methods:
        software = Software(image=_checked_image(image))
        _mount_outside(_paths_of_jobs(steps))
        os.environ[VERSIONS_VARIABLE] = versions()
        return software
    if "conda" in methods:
        # A function, since the planner's own script may come first in PATH.
        command = f'PYTHONPATH={shlex.quote(str(_package_copy()))} "$CONDA_PREFIX/bin/python"'
        prefix = f'{STRICT_SHELL}smtflow() {{{{ {command} -P -m smtflow "$@"; }}}}; '
        return Software(environment=str(_environment_file()), shell_prefix=prefix)
    return Software(environment=str(location.workflow_folder() / ENVIRONMENT))


def _package_copy() -> Path:
    """A folder that holds nothing but this smtflow, with its compiled core.

    The environment has only the libraries, so nothing is compiled for it, and changing smtflow
    does not change it. The copy is named after its content, since jobs may be running from it.
    """
    files = {
        name.relative_to("workflow_scripts"): file
        for name, file in location.source_files(()).items()
    }
    core = Path(_native.__file__)
    files[Path("smtflow", core.name)] = core
    digest = hashlib.sha256()
    for name, file in files.items():
        digest.update(os.fsencode(name) + hashlib.sha256(file.read_bytes()).digest())
    folder = SOURCE_COPIES / digest.hexdigest()[:16]
    if not folder.exists():
        location.copy_files(files, folder)
    return folder


def _environment_file() -> Path:
    """The shipped one, unless the core was compiled for another version of Python than it has."""
    shipped = location.workflow_folder() / ENVIRONMENT
    version = f"{sys.version_info.major}.{sys.version_info.minor}"
    text = re.sub(r"(?<=- python =)\S+", version, shipped.read_text())
    if text == shipped.read_text():
        return shipped
    file = (SOURCE_COPIES / f"python-{version}.yaml").absolute()
    # Jobs on other hosts come this way too, and must find nothing to write.
    if not file.exists() or file.read_text() != text:
        write_lines(file, text.splitlines())
    return file


def _checked_image(image: str) -> str:
    if "://" in image:
        return image
    path = Path(image).expanduser()
    if not path.exists():
        remedy = "Build it as docs/clusters.md says, or name yours with `--config container=PATH`."
        raise InputError("is no container image", remedy, path)
    if " " in str(path):
        remedy = "Link it into this folder as smtflow.sif."
        raise InputError("has a space in its path, which Snakemake refuses", remedy, path)
    return str(path)


def _paths_of_jobs(steps: Steps) -> list[Path]:
    """The folders that jobs write to, and the user's own files and engines."""
    folders = [steps.folder, steps.work_dir]
    for folder in folders:
        folder.mkdir(parents=True, exist_ok=True)
    inputs = (path for step in steps.by_output.values() for path in step.inputs)
    given = [path for path in inputs if not any(map(path.is_relative_to, folders))]
    places = (step.values.get("installation") for step in steps.by_output.values())
    programs = [Path(place.folder) for place in places if place and not place.image]
    return folders + given + programs


def _mount_outside(paths: Iterable[Path]) -> None:
    """Snakemake shows a container the working folder; the user's files may lie elsewhere."""
    here = Path.cwd()
    outside = []
    for path in dict.fromkeys(path.absolute() for path in paths if path.exists()):
        # A link in the working folder is seen as a link, so its target has to be there.
        mount = path.resolve() if path.is_relative_to(here) else path
        if mount.is_relative_to(here):
            continue
        if ":" in str(mount) or "," in str(mount):
            remedy = "Move it to a path without ':' or ','."
            raise InputError("cannot be mounted in a container", remedy, mount)
        outside.append(str(mount))
    variables = ("APPTAINER_BIND", "SINGULARITY_BIND")
    given = [mount for name in variables for mount in os.environ.get(name, "").split(",") if mount]
    if outside:
        os.environ.update(dict.fromkeys(variables, ",".join(dict.fromkeys(given + outside))))
