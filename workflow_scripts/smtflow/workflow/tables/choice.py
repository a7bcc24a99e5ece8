"""Which system to point a reader to. Test scores must not decide that."""

from collections.abc import Collection
from pathlib import Path

from smtflow.base.formats.rows import read_rows
from smtflow.stages.tune.results import best_index


def best_on_dev(tables: Path, direction: str, among: Collection[str] | None = None) -> str | None:
    """It chooses as `choose` does, so that such a system and the run's advice agree."""
    if not (path := tables / "tuning.tsv").is_file():
        return None
    rows = [row for row in read_rows(path) if row["direction"] == direction]
    rows = [row for row in rows if among is None or row["system"] in among]
    return rows[best_index(rows)]["system"] if rows else None
