"""What a job may use, estimated from the size of what it reads."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

MOST_THREADS = 16
# Below this much input for each thread, jobs side by side use the cores better than threads do.
MEGABYTES_PER_THREAD = 4


def megabytes(paths: Iterable[Path]) -> float:
    """Files that are not made yet count as empty; Snakemake asks again before the job starts."""
    files = (file for path in paths for file in (path.rglob("*") if path.is_dir() else [path]))
    return sum(file.stat().st_size for file in files if file.is_file()) / 2**20


def threads(input_megabytes: float, limit: int = MOST_THREADS) -> int:
    return min(limit, 1 + int(input_megabytes / MEGABYTES_PER_THREAD))


@dataclass(frozen=True)
class Growth:
    """A need that is linear in the input, and that each retry raises by its first value."""

    base: float
    per_megabyte: float = 0
    limit: float = float("inf")

    def at(self, input_megabytes: float, attempt: int) -> int:
        return round(min(self.limit, self.base + self.per_megabyte * input_megabytes) * attempt)
