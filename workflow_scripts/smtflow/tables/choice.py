"""Which system to point a reader to. Test scores must not decide that."""

from collections.abc import Collection
from pathlib import Path

from smtflow.formats.rows import read_rows


def best_on_dev(tables: Path, direction: str, among: Collection[str] | None = None) -> str | None:
    """As `tune.results.best_of` chooses, so that a system with `choose` and its hint agree."""
    if not (path := tables / "tuning.tsv").is_file():
        return None
    rows = [row for row in read_rows(path) if row["direction"] == direction]
    rows = [row for row in rows if among is None or row["system"] in among]
    key = "dev_objective" if all(row.get("dev_objective") for row in rows) else "dev_bleu"
    return max(rows, key=lambda row: float(row[key]))["system"] if rows else None
