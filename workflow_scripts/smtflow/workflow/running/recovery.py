"""What Snakemake leaves unsaid on a full disk."""

import shutil
import sys
from pathlib import Path

from smtflow.base.errors import InputError

_NEARLY_FULL_BYTES = 1 << 20


def report_full_disk(*folders: Path) -> None:
    """On a full disk, jobs cannot write their errors to their logs, nor Snakemake its own."""
    for folder in folders:
        if folder.is_dir() and shutil.disk_usage(folder).free < _NEARLY_FULL_BYTES:
            remedy = "Free some disk space, then run the command again."
            print(f"error: {InputError('is on a full disk', remedy, folder)}", file=sys.stderr)
            return
