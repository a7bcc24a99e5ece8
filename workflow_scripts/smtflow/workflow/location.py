"""Where the workflow and smtflow's own source are, in a checkout or an installed package."""

import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from smtflow.base.io.files import atomic_output

PACKAGE = Path(__file__).resolve().parents[1]
# What decides how a job's command behaves, beside the package itself.
CORE_SOURCE = (
    "CMakeLists.txt",
    "LICENSE",
    "pyproject.toml",
    "requirements.lock",
    "workflow_scripts/native",
)
WORKFLOW_SOURCE = ("README.md", "Snakefile", "config", "envs", "profiles", "resources", "rules")


def workflow_folder() -> Path:
    installed = PACKAGE / "share"
    return installed if installed.is_dir() else PACKAGE.parents[1]


def located(argument: str) -> str:
    """A shipped config or profile may be named as in a checkout: config/ted.yaml."""
    if argument.startswith("--") and "=" in argument:
        option, _, value = argument.partition("=")
        return f"{option}={located(value)}"
    shipped = workflow_folder() / argument
    is_shipped = argument.startswith(("config/", "profiles/")) and shipped.exists()
    return str(shipped) if is_shipped and not Path(argument).exists() else argument


def snakemake_command(arguments: Sequence[str]) -> list[str]:
    snakefile = ["--snakefile", str(workflow_folder() / "Snakefile")]
    return [
        sys.executable,
        "-m",
        "smtflow.workflow.running.launched",
        *snakefile,
        *map(located, arguments),
    ]


def source_files(parts: Sequence[str] = CORE_SOURCE + WORKFLOW_SOURCE) -> dict[Path, Path]:
    """Maps each path in a checkout to where the file is now. The Python package is always
    included."""
    folder = workflow_folder()
    files = {file.relative_to(folder): file for part in parts for file in _files(folder / part)}
    for file in _files(PACKAGE):
        if not file.is_relative_to(PACKAGE / "share"):
            files["workflow_scripts/smtflow" / file.relative_to(PACKAGE)] = file
    for file in _files(PACKAGE.with_name("snakemake_logger_plugin_smtflow")):
        files["workflow_scripts" / file.relative_to(PACKAGE.parent)] = file
    return files


def write_source(folder: Path) -> None:
    """All that pip needs to build this smtflow again."""
    copy_files(source_files(), folder)


def copy_files(files: Mapping[Path, Path], folder: Path) -> None:
    with atomic_output(folder) as partial:
        for name, file in files.items():
            (partial / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, partial / name)


def _files(path: Path) -> Iterator[Path]:
    for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
        if file.is_file() and file.suffix != ".so" and "__pycache__" not in file.parts:
            yield file
