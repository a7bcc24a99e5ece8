"""Where the Snakefile and the shipped configs are, in a checkout or an installed package."""

import sys
from collections.abc import Sequence
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def workflow_folder() -> Path:
    installed = PACKAGE / "workflow"
    return installed if installed.is_dir() else PACKAGE.parents[1]


def snakemake_command(arguments: Sequence[str]) -> list[str]:
    """A shipped config or profile may be named as in a checkout: config/ted.yaml."""
    folder = workflow_folder()

    def located(argument: str) -> str:
        shipped = argument.startswith(("config/", "profiles/")) and (folder / argument).exists()
        return str(folder / argument) if shipped and not Path(argument).exists() else argument

    snakefile = ["--snakefile", str(folder / "Snakefile")]
    return [sys.executable, "-m", "snakemake", *snakefile, *map(located, arguments)]
