"""Which system to point a reader to. Test scores must not decide that."""

from collections.abc import Collection
from pathlib import Path

from smtflow.base.formats.rows import read_rows
from smtflow.stages.tune.results import best_index


def best_on_dev(tables: Path, direction: str, among: Collection[str] | None = None) -> str | None:
    """A system named `best` is the config's own recommendation. Without one, this chooses as
    `choose` does."""
    if not (path := tables / "tuning.tsv").is_file():
        return None
    rows = [row for row in read_rows(path) if row["direction"] == direction]
    rows = [row for row in rows if among is None or row["system"] in among]
    if any(row["system"] == "best" for row in rows):
        return "best"
    return rows[best_index(rows)]["system"] if rows else None
